"""Against figures computed apart from the project."""

import pandas as pd
import pytest

from frpopt.codes.evaluate import resistance
from frpopt.core.member import Member
from frpopt.files.codes import load_code
from tests.support import verdict

CODE = "csa-s806-12"


def test_every_reference_capacity_agrees(shared):
    table = pd.read_csv(shared / "reference" / "capacities.csv").query("code == @CODE")
    assert set(table.check) == {"flexure", "shear"}
    for row in table.to_dict("records"):
        keys = ("id", "code", "check", "capacity", "mode", "tolerance")
        name, _, check, capacity, mode, tolerance = (row.pop(key) for key in keys)
        found = verdict(CODE, check, **row)
        assert found.capacity == pytest.approx(capacity, rel=tolerance), (name, check)
        assert check == "shear" or found.mode == mode, name


def test_slender_beams_without_stirrups(shared):
    tests = pd.read_csv(shared / "data" / "shear-no-stirrups.csv").query("a_d >= 2.5")
    member = Member.of(**tests.drop(columns=["id", "source"]).to_dict("list"))
    code = load_code(CODE)
    predicted = resistance(code, code.find("shear", "beam"), member, code.values(nominal=True))
    ratio = member.v_test / predicted
    assert len(ratio) == 443
    assert ratio.mean() == pytest.approx(1.129, abs=6e-4)
    assert ratio.std(ddof=1) / ratio.mean() == pytest.approx(0.305, abs=6e-4)
