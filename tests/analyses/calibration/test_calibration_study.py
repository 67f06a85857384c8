import json

import numpy as np
import pandas as pd
import pytest

import frpopt
from frpopt.files.shipped import STUDIES
from tests.kinds import MEMBERS
from tests.studies import BEAM, LOADS, run_study, write_study

pytestmark = pytest.mark.filterwarnings("ignore::frpopt.FrpoptWarning")

PHI_C = {"free": {"phi_c": [0.2, 1.0]}}
GIVEN = LOADS | {
    "model": "none",
    "resistance": "code",
    "fc": {"dist": "lognormal", "bias": 1.2, "cov": 0.15},
    "model_error": {"dist": "lognormal", "bias": 1.05, "cov": 0.12},
}


def calibrated(folder, calibration=PHI_C, **changes):
    return run_study(folder, analysis="calibration", calibration=calibration, **changes)


def factors_of(result):
    return result["calibrated"].to_series().to_dict()


def warned(result):
    return " ".join(json.loads(result.attrs["warnings"]))


def test_eurocode_calibration_as_published():
    found = frpopt.run(STUDIES / "calibrate-eurocode.toml", workers=1)
    assert found["beta"].size == 810
    assert factors_of(found) == pytest.approx({"gamma_g": 1.215, "gamma_q": 1.750}, abs=0.003)
    stages = found.sel(stage=["before", "calibrated"])
    assert stages["mean_beta"].to_numpy() == pytest.approx([3.741, 3.809], abs=1e-3)
    assert stages["objective"].to_numpy() == pytest.approx([0.189, 0.1366], abs=3e-4)


def test_fresh_monte_carlo_finds_the_indices_claimed(tmp_path):
    study = {
        "members": BEAM | {"rho": [0.01, 0.02]},
        "loads": {"live_share": [0.25, 0.75]},
        "uncertainty": GIVEN,
    }
    found = calibrated(tmp_path, PHI_C | {"target_beta": 2.5}, **study, reliability={})
    sampling = {"method": "monte-carlo", "samples": 200_000}
    factors = {"csa-s806-12": factors_of(found)}
    fresh = run_study(tmp_path, **study, factors=factors, seed=99, reliability=sampling)
    error = np.hypot(fresh["beta_error"], found["beta_error"])
    assert (abs(fresh["beta"] - found["beta"]) < 4 * error).sum() == 4


def test_aged_bars_are_calibrated_and_new_ones_shown(tmp_path):
    study = {"codes": ["cnr-dt-203"], "members": BEAM | {"rho": [0.001, 0.002]}}
    found = calibrated(tmp_path, {"free": {"gamma_f": [0.8, 3]}}, **study)
    both = {"uncertainty": {"bars": ["new", "aged"]}, "factors": {"cnr-dt-203": factors_of(found)}}
    fresh = run_study(tmp_path, **study, **both)["beta"]
    assert abs(found["beta"] - fresh.sel(bars="aged")).max(skipna=False) < 1e-3
    assert abs(found["beta_new"] - fresh.sel(bars="new")).max(skipna=False) < 1e-3
    assert found["calibrated_new"].item() < 0.85 * found["calibrated"].item()


@pytest.mark.slow
def test_optimum_at_a_jump_beats_a_scan_and_survives_printing(tmp_path):
    study = {
        "members": BEAM | {"rho": [0.004, 0.015]},
        "loads": {"live_share": [0.25, 0.75]},
        "uncertainty": {"bars": "aged"},
    }
    found = calibrated(tmp_path, **study, factors={"csa-s806-12": {"phi_f": 0.6}})
    assert found["factor_status"].item() == "at a jump"
    scan = [round(found["calibrated"].item(), 3), *np.linspace(0.205, 0.995, 40).tolist()]
    beta = run_study(tmp_path, **study, factors={"csa-s806-12": {"phi_f": 0.6, "phi_c": scan}})[
        "beta"
    ]
    misses = ((beta - 3.8) ** 2).mean(["code", "check", "rho", "live_share"]).to_numpy()
    assert misses.argmin() == 0
    assert found["objective"].sel(stage="calibrated").item() == pytest.approx(misses[0], abs=1e-3)


@pytest.mark.parametrize(
    ("rho", "free", "statuses", "said"),
    [
        (0.03, {"gamma_c": [2, 3]}, ["on its lower bound"], "gamma_c sits on its lower bound"),
        (0.03, {"gamma_c": [1, 1.2]}, ["on its upper bound"], "gamma_c sits on its upper bound"),
        (0.03, {"gamma_c": [1, 3], "gamma_f": [1, 3]}, ["ok", "no effect"], "gamma_f is not det"),
        (0.001, {"gamma_f": [1, 3], "eta_a": [0.5, 1]}, ["tied to others"] * 2, "as in a product"),
    ],
)
def test_warnings(tmp_path, rho, free, statuses, said):
    found = calibrated(tmp_path, {"free": free}, codes=["cnr-dt-203"], members=BEAM | {"rho": rho})
    assert found["factor_status"].to_numpy().tolist() == statuses
    assert said in warned(found)


def test_one_value_in_place_of_several_is_warned_of(tmp_path):
    members = BEAM | {"fibre": ["glass", "carbon"], "rho": 0.002}
    keys = {"free": {"phi_f": [0.2, 1]}, "weights": {"fibre": {"glass": 1, "carbon": 2}}}
    found = calibrated(tmp_path, keys, codes=["isis-canada"], members=members)
    assert "one value of phi_f replaces 0.4, 0.8" in warned(found)
    assert found["present"].item() == 0.8


def test_report_with_a_code_that_lacks_the_factor(tmp_path):
    keys = PHI_C | {"target_beta": 3.5}
    study = {"codes": ["csa-s806-12", "cnr-dt-203"], "uncertainty": GIVEN, "calibration": keys}
    found = frpopt.run(
        write_study(tmp_path, analysis="calibration", **study), out=tmp_path / "out", workers=1
    )
    phi_c = found["calibrated"].sel(code="csa-s806-12", factor="phi_c").item()
    assert found["calibrated"].sel(code="cnr-dt-203").isnull().all()
    assert pd.read_csv(tmp_path / "out/summary.csv")["calibrated"].item() == pytest.approx(phi_c)
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert f"a target of 3.5 over 50 years calls for phi_c = {phi_c:.3f}" in page
    assert "none of the free factors" in page


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "name the factors"),
        ({"free": {"phi_cc": [0.2, 1]}}, "Did you mean 'phi_c'"),
        ({"free": {"phi_c": [1, 0.2]}}, "first bound must lie below"),
        ({"free": {"phi_c": [0, 1]}}, "cannot be a factor"),
        ({"free": {"phi_c.glas": [0.2, 1]}}, "Did you mean 'glass'"),
        (PHI_C | {"target_beta": {"ruptur": 4}}, "Did you mean 'rupture'"),
        (PHI_C | {"weights": {"rho": [1, 2, 3]}}, "give 2 weights"),
        (PHI_C | {"weights": {"rho": {"0.01": 1}}}, "no weight for 0.02"),
        (PHI_C | {"weights": {"rho": [0, 0]}}, "leave no situation"),
        (PHI_C | {"weights": {"rhoo": [1, 1]}}, "Did you mean 'rho'"),
        (PHI_C | {"tests": "absent.csv"}, "there is no such file"),
    ],
)
def test_bad_input(tmp_path, keys, message):
    with pytest.raises(frpopt.InputError, match=message):
        calibrated(tmp_path, keys, members=BEAM | {"rho": [0.01, 0.02]})


@pytest.mark.slow
def test_steel_twins_as_the_target(tmp_path):
    """One situation meets its target, which depends on the loads as a fixed index does not."""
    targets = []
    for share in (0.1, 0.9):
        found = calibrated(tmp_path, PHI_C | {"target_beta": "steel"}, loads={"live_share": share})
        assert found["beta"].item() == pytest.approx(found["target"].item(), abs=2e-3)
        targets.append(found["target"].item())
    assert abs(targets[0] - targets[1]) > 0.05


@pytest.mark.slow
@pytest.mark.parametrize("kind", MEMBERS)
def test_every_type_of_member(tmp_path, kind):
    code = "istructe-bs8110" if kind == "wall" else "csa-s806-12"
    members = {k: v for k, v in MEMBERS[kind].items() if k != "t_ed"} | {"member": kind}
    study = {"codes": [code], "checks": [], "members": members, "uncertainty": {"bars": "aged"}}
    found = calibrated(tmp_path, {"free": {"gamma_q": [0.2, 12]}}, **study)
    fresh = run_study(tmp_path, **study, factors={code: factors_of(found)})["beta"]
    assert abs(found["beta"] - fresh).max() < 2e-3
    assert ((fresh - 3.8) ** 2).mean() <= ((found["beta_before"] - 3.8) ** 2).mean() + 1e-6
    assert "may not be the best" not in found.attrs["warnings"]


@pytest.mark.slow
def test_a_factor_that_moves_the_shear_beside_a_torque_is_warned_of(tmp_path):
    study = {"checks": [], "members": MEMBERS["beam"], "uncertainty": {"bars": "aged"}}
    found = calibrated(tmp_path, {"free": {"gamma_q": [0.2, 12]}}, **study)
    assert "may not be the best" in found.attrs["warnings"]


@pytest.mark.slow
def test_a_resample_gives_the_factor_of_a_whole_calibration_under_it(tmp_path):
    """For bonded FRP, whose resistance is not in proportion to its model error."""
    members = MEMBERS["bonded-beam"] | {"member": "bonded-beam", "plies": [1, 3]}
    study = {"codes": ["icc-ac125"], "members": members, "loads": {"live_share": [0.25, 0.75]}}
    keys = {"free": {"psi_f": [0.02, 2]}, "target_beta": 3.3}
    pairs = [[1.1, 0.3], [1.05, 0.34], [1.16, 0.26], [1.15, 0.33], [1.06, 0.27]]

    def under(bias, cov, **more):
        error = {"check": "flexure", "where": "plies > 0", "bias": bias, "cov": cov} | more
        return calibrated(tmp_path, keys, **study, uncertainty={"model_error": error})

    found = under(*pairs[0], resamples=pairs)["resampled"].squeeze().to_numpy()
    whole = [under(*pair)["calibrated"].item() for pair in pairs]
    assert np.ptp(whole) > 0.1
    assert found == pytest.approx(whole, abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["shear", "flexure", "strengthening"])
def test_shipped_studies_hold_under_a_new_seed(name):
    path = STUDIES / f"calibrate-{name}.toml"
    found = frpopt.run(path, workers=1)
    settings = {"analysis": "reliability", "seed": 77, "uncertainty.bars": "aged"}
    for (code, factor), value in found["calibrated"].to_series().dropna().items():
        settings[f"factors.{code}.{factor}"] = value
    fresh = frpopt.run(path, settings=settings, workers=1)
    assert abs(fresh["beta"] - found["beta"]).max(skipna=False) < 0.08
    assert abs((fresh["beta"] - found["beta"]).mean()) < 0.03
