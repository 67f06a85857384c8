"""Whole studies, beside the drawing of their samples, on more workers, and ten times as large."""

import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
import tomli_w
from scipy import stats

import frpopt
from benchmarks.timing import timed

BEAM = {"b": 300, "d": 500, "fc": 35, "fibre": "glass", "ffu": 1000, "ef": 50_000}
VARIABLES = {
    "fc": {"dist": "lognormal", "bias": 1.2, "cov": 0.15},
    "ffu": {"dist": "weibull", "bias": 1.25, "cov": 0.07},
    "ef": {"dist": "normal", "bias": 1.0, "cov": 0.05},
    "b": {"dist": "normal", "bias": 1.0, "cov": 0.02},
    "d": {"dist": "normal", "bias": 1.0, "cov": 0.02},
    "model_error": {"dist": "lognormal", "bias": 1.04, "cov": 0.14},
    "dead": {"dist": "normal", "bias": 1.05, "cov": 0.10},
    "live": {"dist": "gumbel", "bias": 1.0, "cov": 0.25},
}


@contextmanager
def beam_study(designs: int, **reliability) -> Iterator[Path]:
    """A study of so many beams, from those that rupture to those that crush."""
    study = {
        "analysis": "reliability",
        "codes": ["cnr-dt-203"],
        "checks": ["flexure"],
        "members": BEAM | {"rho": {"from": 0.003, "to": 0.02, "steps": designs}},
        "factors": {"cnr-dt-203": {"gamma_q": 1.0}},  # so that failures can be counted
        "uncertainty": {"model": "none", **VARIABLES},
        "reliability": reliability,
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "beams.toml"
        path.write_text(tomli_w.dumps(study), encoding="utf-8")
        yield path


def beams(designs: int, workers: int = 1, **reliability):
    with beam_study(designs, **reliability) as path:
        return frpopt.run(path, workers=workers)


def draw(designs: int, samples: int) -> None:
    """The same variables for each design, from NumPy's own generators, and nothing else."""
    rng, block = np.random.default_rng(1), 10_000
    samplers = {
        "normal": lambda: rng.normal(1, 0.1, block),
        "lognormal": lambda: rng.lognormal(0, 0.15, block),
        "weibull": lambda: 1.3 * rng.weibull(17.6, block),
        "gumbel": lambda: rng.gumbel(0.9, 0.2, block),
    }
    for _ in range(designs * samples // block):
        for variable in VARIABLES.values():
            samplers[variable["dist"]]()


def shared_samples(designs: int = 100, samples: int = 400_000) -> dict:
    counted, seconds = timed(lambda: beams(designs, method="monte-carlo", samples=samples))
    _, drawing = timed(lambda: draw(designs, samples))
    expected = beams(designs, target_cov=0.01)["pf"].to_numpy()
    chance = stats.poisson.cdf(counted["pf"].to_numpy() * samples, expected * samples)
    assert np.all((chance > 1e-5) & (chance < 1 - 1e-5))
    work = f"Time of a beam's Monte Carlo, {designs} designs sharing {samples:,} samples"
    peer = "drawing its variables for each design"
    return {"work": work, "peer": peer, "ratio": seconds / drawing, "limit": 1.5}


def two_workers(samples: int = 3_000_000) -> dict:
    """By the wall clock. The first repeat starts the workers, and the quicker one counts."""
    (one, alone), (two, together) = (
        timed(
            lambda n=n: beams(100, n, method="monte-carlo", samples=samples), 2, time.perf_counter
        )
        for n in (1, 2)
    )
    np.testing.assert_array_equal(one["pf"], two["pf"])
    work = "Monte Carlo of 100 beams on two workers"
    return {"work": work, "peer": "one worker", "ratio": alone / together, "target": 1.7}


def checked(rows: int) -> pd.DataFrame:
    table = pd.DataFrame(BEAM | {"h": 560, "rho": np.linspace(0.003, 0.02, rows), "m_ed": 150})
    return frpopt.check(table, "csa-s806-12")


def tenfold() -> list[dict]:
    sizes = {
        "1,000 designs": lambda k: beams(1000 * k),
        "100,000 samples of 100 designs": lambda k: beams(
            100, method="monte-carlo", samples=100_000 * k
        ),
        "20,000 table rows": lambda k: checked(20_000 * k),
    }
    rows = []
    for size, work in sizes.items():
        usual, large = (timed(lambda k=k, work=work: work(k), 2)[1] for k in (1, 10))
        name = f"Time of ten times {size}"
        rows.append({"work": name, "peer": "the usual size", "ratio": large / usual, "limit": 11})
    return rows


def start_up() -> dict:
    def launch(*words):
        command = [sys.executable, *words]
        return timed(lambda: subprocess.check_output(command), 5, time.perf_counter)[1]

    seconds = launch("-m", "frpopt", "--help")
    work, ratio = f"Time of frpopt --help, {seconds:.2f} s", seconds / launch("-c", "import numpy")
    return {"work": work, "peer": "importing NumPy", "ratio": ratio, "limit": 1}


def run() -> list[dict]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", frpopt.FrpoptWarning)
        return [shared_samples(), two_workers(), *tenfold(), start_up()]
