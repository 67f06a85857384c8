"""The public collections of tests."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.analyses.validation.specimens import each_test, quietly

MAPS = Path(__file__).parents[2] / "files" / "tables" / "maps"
# Mean and COV, computed apart from this project.
SLENDER = {
    "csa-s806-12": (1.129, 0.305),
    "cnr-dt-203": (0.916, 0.324),
    "istructe-bs8110": (1.163, 0.355),
}
BONDED = ["csa-s806-12", "icc-ac125"]


@pytest.mark.parametrize("codes", [list(SLENDER), None])
def test_slender_beams_give_the_independent_figures(shared, codes):
    found = quietly(shared / "data/shear-no-stirrups.csv", codes=codes, where="a_d >= 2.5")
    for code, figures in SLENDER.items():
        line = found.set_index("code").loc[code]
        assert line["n"] == 443
        assert (line["mean"], line["cov"]) == pytest.approx(figures, abs=0.0006)


def test_known_mistakes_are_flagged_and_the_weak_test_is_kept(shared):
    rows = each_test(shared / "data/shear-no-stirrups.csv", codes="csa-s806-12").set_index("id")
    assert rows.loc["S236", "suspect"]
    assert rows.loc["S81", "large_residual"]
    assert rows.loc["S81", "fitted"]


@pytest.mark.parametrize(
    ("name", "check", "codes"),
    [
        ("shear-no-stirrups", "shear", ["csa-s806-12", "isis-canada", "reference"]),
        ("shear-frp-stirrups", "shear", ["csa-s806-12", "cnr-dt-203", "reference"]),
        ("punching", "punching", ["csa-s806-12", "istructe-bs8110", "reference"]),
        ("columns", "axial", ["csa-s806-12", "istructe-bs8110"]),
        ("bonded-flexure", "flexure", BONDED),
        ("bonded-shear", "shear", BONDED),
    ],
)
def test_nine_rows_in_ten_get_a_prediction(shared, name, check, codes):
    file = shared / "data" / f"{name}.csv"
    found, count = quietly(file, check, codes), len(pd.read_csv(file))
    assert (found["n"] + found["no_prediction"] == count).all()
    assert (found["n"] >= 0.9 * count).all()
    assert found["mean"].between(0.7, 2.5).all()


@pytest.mark.parametrize(
    ("name", "check", "codes"),
    [("shear-no-stirrups.xls", "shear", list(SLENDER)), ("bonded-flexure.xlsx", "flexure", BONDED)],
)
def test_a_published_file_gives_the_ratios_of_the_tidy_one(shared, name, check, codes):
    stem, file = Path(name).stem, shared / "data/as-published" / name
    published = each_test(file, check, codes, column_map=MAPS / f"{stem}.toml")
    tidy = each_test(shared / "data" / f"{stem}.csv", check, codes)
    # The number in a tidy id counts the published rows below the header.
    places = list(zip(tidy["code"], tidy["id"].str[1:].astype(int) + 1, strict=True))
    found = published.set_index(["code", "row"]).loc[places, "ratio"]
    np.testing.assert_allclose(found, tidy["ratio"], rtol=2e-5, equal_nan=False)
