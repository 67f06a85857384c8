"""CNR-DT 203 and ISIS against figures computed apart from the project."""

import pandas as pd
import pytest

from frpopt.core.columns import COLUMNS
from tests.support import verdict


def columns_of(table):
    return {name: table[name].to_numpy() for name in table if name in COLUMNS and name != "source"}


@pytest.mark.parametrize(
    ("code", "name"),
    [("cnr-dt-203", "flexure"), ("cnr-dt-203", "shear"), ("isis-canada", "flexure")],
)
def test_reference_capacities(shared, code, name):
    table = pd.read_csv(shared / "reference" / "capacities.csv")
    rows = table[(table.code == code) & (table.check == name)]
    found = verdict(code, name, **columns_of(rows))
    assert len(rows) == 12
    assert (abs(found.capacity / rows.capacity - 1) <= rows.tolerance).all()
    if name == "flexure":
        assert list(found.mode) == list(rows["mode"])


def test_cnr_on_slender_beams_without_stirrups(shared):
    rows = pd.read_csv(shared / "data" / "shear-no-stirrups.csv").query("a_d >= 2.5")
    ratio = rows.v_test / verdict("cnr-dt-203", "shear", nominal=True, **columns_of(rows)).capacity
    assert ratio.count() == 443
    assert ratio.mean() == pytest.approx(0.916, abs=0.001)
    assert ratio.std() / ratio.mean() == pytest.approx(0.324, abs=0.001)
