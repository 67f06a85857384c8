"""What one analysis takes care of, its siblings must too."""

import numpy as np
import pytest
import xarray as xr

import frpopt
from frpopt.analyses.sensitivity import _warn_of_approximation
from frpopt.core.errors import InputError
from frpopt.files.attributes import stored
from tests.studies import BEAM, run_study

pytestmark = pytest.mark.filterwarnings("ignore::frpopt.FrpoptWarning")

CSA = "csa-s806-12"
SHEARS = (41, 47, 52, 58, 66)
COLUMN = {"member": "column", "b": 400, "h": 400, "fc": 35, "rho": 0.02, "n_bars": 8, "db": 22}
COLUMN |= {"cover": 40, "fibre": "glass", "ffu": 1000, "ef": 50000}


def write_tests(path, rows):
    lines = [",".join(rows[0]), *(",".join(map(str, row.values())) for row in rows)]
    path.write_text("\n".join(lines), encoding="utf-8")
    return path.name


def beams(**by_shear):
    """Slender, with a shear span of 4 d = 1 m."""
    section = BEAM | {"b": 200, "d": 250}
    return [section | {"v_test": v} | {k: f(v) for k, f in by_shear.items()} for v in SHEARS]


def calibrated(folder, rows, a_d=4):
    keys = {"free": {"phi_c": [0.05, 2]}, "tests": write_tests(folder / "t.csv", rows)}
    members = BEAM | {"a_d": a_d}
    return run_study(
        folder, analysis="calibration", checks=["shear"], members=members, calibration=keys
    )


def test_a_comparison_takes_the_eccentricity_that_a_measured_moment_implies(tmp_path):
    ratios = []
    for loading in ({"eccentricity": 200}, {"m_test": 300}):  # 1500 kN at 200 mm
        name = write_tests(tmp_path / "t.csv", [COLUMN | {"n_test": 1500} | loading])
        study = {"checks": ["axial"], "members": COLUMN, "comparison": {"tests": name}}
        ratios.append(run_study(tmp_path, analysis="comparison", **study)["test_ratio"].item())
    assert ratios[1] == pytest.approx(ratios[0])


def test_a_refit_takes_the_implied_shear_span_and_says_how_few_its_tests_are(tmp_path):
    stated = calibrated(tmp_path, beams(a_d=lambda _: 4))
    implied = calibrated(tmp_path, beams(m_test=lambda shear: shear * 1.0))
    assert implied["calibrated"].item() == pytest.approx(stated["calibrated"].item())
    warnings = " ".join(stored(stated, "warnings"))
    assert "fewer than 20 tests" in warnings and "keep the shipped" not in warnings


def test_a_refit_warns_of_members_that_its_tests_do_not_reach(tmp_path):
    deep = calibrated(tmp_path, beams(a_d=lambda _: 4), a_d=1.5)
    assert any("keep the shipped model error" in line for line in stored(deep, "warnings"))


def test_an_index_that_did_not_converge_is_no_agreement_with_sampling():
    found = {"beta": [3.5, np.nan], "beta_approximate": [3.5, 3.0], "status": ["ok", "ok"]}
    result = xr.Dataset({k: ("d", v) for k, v in found.items()}, attrs={"index_method": "FORM"})
    with pytest.warns(frpopt.FrpoptWarning, match="could not be checked against sampling"):
        _warn_of_approximation(result)


@pytest.mark.parametrize("name", ["ratios.csv", "tables/ratios.csv"])
def test_validate_does_not_write_over_its_table(tmp_path, name):
    (tmp_path / "tables").mkdir()
    write_tests(tmp_path / name, beams(a_d=lambda _: 4))
    with pytest.raises(InputError, match="would replace the table"):
        frpopt.validate(tmp_path / name, "shear", CSA, out=tmp_path)


def test_an_optimisation_refuses_a_state_that_it_would_ignore(tmp_path):
    members = {"span": 6000, "w_dead": 15, "w_live": 12}
    study = {"members": members, "reliability": {"before": {"plies": 0}}}
    with pytest.raises(InputError, match=r"reliability\.before"):
        run_study(tmp_path, analysis="optimisation", optimisation={"product": "glass-50"}, **study)
