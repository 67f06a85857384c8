"""A small study to vary, and a way to run it."""

import warnings

import tomli_w

import frpopt

BEAM = {"b": 300, "d": 500, "fc": 35, "rho": 0.015, "fibre": "glass", "ffu": 1000, "ef": 50000}
LOADS = {
    "dead": {"dist": "normal", "bias": 1.05, "cov": 0.10},
    "live": {"dist": "gumbel", "bias": 1.0, "cov": 0.25},
}


def write_study(folder, **changes):
    study = {
        "analysis": "reliability",
        "codes": ["csa-s806-12"],
        "checks": ["flexure"],
        "seed": 1,
        "members": BEAM,
        "loads": {"live_share": 0.5},
        "reliability": {"method": "form"},
    }
    path = folder / "study.toml"
    path.write_text(tomli_w.dumps(study | changes), encoding="utf-8")
    return path


def run_study(folder, **changes):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", frpopt.FrpoptWarning)
        return frpopt.run(write_study(folder, **changes), workers=1)
