"""A code against the figures and the laboratory tests, where those are at hand."""

import pandas as pd

from frpopt.core.columns import COLUMNS
from tests.support import verdict


def _columns_of(table):
    return {name: table[name].to_numpy() for name in table if name in COLUMNS and name != "source"}


def assert_reference_capacities(shared, code, name):
    table = pd.read_csv(shared / "reference" / "capacities.csv")
    rows = table[(table.code == code) & (table.check == name)]
    found = verdict(code, name, **_columns_of(rows))
    assert len(rows) == 12
    assert (abs(found.capacity / rows.capacity - 1) <= rows.tolerance).all()
    if name == "flexure":
        assert list(found.mode) == list(rows["mode"])


def slender_beam_ratios(shared, code):
    """Test over nominal prediction, for the slender beams without stirrups."""
    rows = pd.read_csv(shared / "data" / "shear-no-stirrups.csv").query("a_d >= 2.5")
    return rows.v_test / verdict(code, "shear", nominal=True, **_columns_of(rows)).capacity
