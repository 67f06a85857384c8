import html
import math
import re

import numpy as np
import pandas as pd
import pytest

import frpopt
from frpopt.analyses.working import workings
from frpopt.files.codes import code_ids, load_code
from frpopt.files.tables import read_members
from frpopt.reports.sheet.formula import formula_lines
from tests.kinds import MEMBERS

BEAM = {"b": 300, "h": 550, "d": 500, "fc": 35, "fibre": "glass", "ffu": 1000, "ef": 50000}
BEAM |= {"af": 1800, "m_ed": 200, "v_ed": 50}
EVERY_KIND = pd.DataFrame([{"id": kind, "member": kind} | row for kind, row in MEMBERS.items()])


def sheet(folder, table, code="csa-s806-12", **options):
    frpopt.check(table, code, sheet=folder / "sheet.html", **options)
    return (folder / "sheet.html").read_text(encoding="utf-8")


def value_of(symbol, page):
    return float(re.search(rf"<td>{symbol}</td><td>([\d.]+)", html.unescape(page))[1])


def test_a_sheet_follows_the_hand_calculation(tmp_path):
    page = sheet(tmp_path, pd.DataFrame([BEAM]), checks="flexure")
    # 0.7975 × 0.65 × 35 × 300 × 0.8825 c = 0.75 × 1800 × 50000 × 0.0035 (500 − c) / c
    block, bars = 0.7975 * 0.65 * 35 * 300 * 0.8825, 0.75 * 1800 * 50000 * 0.0035
    c = (-bars + math.sqrt(bars**2 + 4 * block * bars * 500)) / (2 * block)
    expected = {"α_1": 0.7975, "phi_c": 0.65, "af": 1800, "c": c, "y_C": 0.8825 * c / 2}
    expected |= {"C": block * c / 1e3, "F_1": block * c / 1e3}
    expected |= {"M": block * c * (500 - 0.8825 * c / 2) / 1e6}
    assert {name: value_of(name, page) for name in expected} == pytest.approx(expected, rel=1e-4)
    assert "= max(0.85 − 0.0015 × 35, 0.67)" in page


def test_a_sheet_shows_the_factors_that_were_used(tmp_path):
    table = pd.DataFrame([BEAM])
    factors = {"csa-s806-12": {"phi_c.crushing": 0.5}}
    assert value_of("phi_c", sheet(tmp_path, table, checks="flexure", factors=factors)) == 0.5
    page = sheet(tmp_path, table, nominal=True)
    assert value_of("phi_c", page) == 1 and "not design values" in page


def test_a_label_stays_text(tmp_path):
    page = sheet(tmp_path, pd.DataFrame([BEAM | {"id": "<b>x</b>"}]))
    assert "&lt;b&gt;x" in page and "<b>x" not in page


def test_a_column_gets_its_interaction_diagram(tmp_path):
    page = sheet(tmp_path, EVERY_KIND[EVERY_KIND["id"] == "column"], checks="axial")
    assert page.count('alt="Interaction diagram"') == 1


def test_a_sheet_never_replaces_a_table(tmp_path):
    path = tmp_path / "members.csv"
    pd.DataFrame([BEAM]).to_csv(path, index=False)
    with pytest.raises(frpopt.InputError, match="--sheet-name"):
        frpopt.check(path, "csa-s806-12", sheet=path)
    assert len(pd.read_csv(path)) == 1


SIGNS = {"×": "*", "−": "-", "^": "**", "√": "sqrt", "∛": "cbrt", "≤": "<=", "≥": ">=", "π": "pi"}
SIGNS["∞"] = "inf"
CALCULATOR = {"min": min, "max": max, "yes": True, "no": False, "pi": math.pi, "inf": math.inf}
CALCULATOR |= {name: getattr(math, name) for name in ("sqrt", "cbrt", "sin", "cos", "radians")}


@pytest.mark.parametrize("code_id", code_ids())
def test_the_printed_numbers_give_the_printed_result(code_id):
    code, table = load_code(code_id), read_members(EVERY_KIND)
    found = workings(table.member, table.ids, [code], None, {code.id: code.values()})
    steps = [step for member in found for check in member.checks for step in check.steps]
    recomputed = 0
    for step in (step for step in steps if step.formula and step.symbol != "capacity"):
        text = formula_lines(step)[-1].removeprefix("= ").translate(str.maketrans(SIGNS))
        words = set(re.findall(r"(?<![\d.])[^\W\d]\w*", text)) - {"if", "else", "and", "or", "not"}
        if words <= CALCULATOR.keys() and np.isfinite(step.value) and "/ (0 *" not in text:
            assert eval(text, CALCULATOR.copy()) == pytest.approx(step.value, rel=2e-3, abs=1e-9)
            recomputed += 1
    assert recomputed >= 20
