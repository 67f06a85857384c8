"""A code that was not checked against its standard is starred in every report."""

import pandas as pd
import pytest

import frpopt
from tests.studies import BEAM, write_study

pytestmark = pytest.mark.filterwarnings("ignore::frpopt.FrpoptWarning")

CODES = ["aci-440-1r-15", "csa-s806-12"]


def assert_starred(folder, figure, unchecked, checked):
    page = (folder / "report.html").read_text(encoding="utf-8")
    findings = page.partition('class="findings"')[2].partition("</ul>")[0]
    assert f"* {unchecked}: not checked" in findings
    drawing = (folder / "figures" / f"{figure}.svg").read_text(encoding="utf-8")
    assert f"{unchecked}*" in drawing
    assert checked in drawing and f"{checked}*" not in drawing


@pytest.mark.parametrize(
    ("analysis", "figure", "more"),
    [
        ("check", "utilisation", {"members": BEAM | {"m_ed": 100}}),
        ("reliability", "indices", {}),
        pytest.param(
            "calibration",
            "factors",
            {"calibration": {"free": {"phi_crushing": [0.2, 1], "phi_c": [0.2, 1]}}},
            marks=pytest.mark.slow,
        ),
    ],
)
def test_in_a_study(tmp_path, analysis, figure, more):
    study = write_study(tmp_path, analysis=analysis, codes=CODES, **more)
    frpopt.run(study, out=tmp_path / "out", workers=1)
    assert_starred(tmp_path / "out", figure, "ACI 440.1R-15", "CSA S806-12")


def test_in_a_validation(tmp_path):
    frpopt.validate(pd.DataFrame([BEAM | {"m_test": 400}]), "flexure", CODES, out=tmp_path)
    assert_starred(tmp_path, "test-against-prediction", *CODES)
