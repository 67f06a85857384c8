"""What must hold of strengthened members under both codes."""

import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from frpopt.codes.clause import recording
from frpopt.codes.evaluate import evaluate, limit_action
from frpopt.core.columns import COLUMNS
from frpopt.core.member import Member, impossible
from frpopt.files.codes import load_code
from tests.support import verdict

CODES = ("icc-ac125", "csa-s806-12")
BEAM = {"member": "bonded-beam", "b": 300, "h": 600, "d": 550, "fc": 30, "a_s": 1200, "fy": 400}
FRP = {"plies": 2, "tf": 0.33, "ef": 230_000, "ffu": 3450, "fibre": "carbon"}
LOADS = {"m_ed": 100, "v_ed": 60, "m_ser": 70, "v_ser": 40, "fm": 15, "v_m": 60}
UPRIGHT = BEAM | {"n_ed": 500, "n_ser": 400, "ductility_class": "ductile", "length": 3000}
COLUMN = UPRIGHT | {"b": 450, "db": 20, "n_bars": 8, "cover": 40, "lap_length": 600}
ROUND = COLUMN | {"b": np.nan, "h": np.nan, "d": np.nan, "diameter": 500, "jacket_length": 900}
BEAMS = [
    BEAM | FRP | {"wf": 200, "m_bond": 40, "anchorage_length": 400},
    BEAM | FRP | {"wf": 80, "sf": 200, "wrap": "u", "plies_long": 1, "wf_long": 100},
    BEAM | {"bf": 900, "hf": 100, "a_sc": 300, "rho_sv": 0.002, "fyv": 400},
    BEAM | {"a_nsm": 80, "df": 590, "ef": 150_000, "ffu": 2000, "cover": 30},
]
PIERS = [COLUMN | FRP, ROUND | FRP | {"plies_long": 1}, ROUND, COLUMN | FRP | {"wrap": "u"}]
WALLS = [
    UPRIGHT | FRP | {"b": 200, "h": 2000, "d": 1900, "a_s_web": 800, "wrap": "full"},
    UPRIGHT | FRP | {"b": 200, "h": 2000, "d": 1900, "wf": 500, "n_ed": np.nan},
    UPRIGHT | FRP | {"b": 1000, "h": 200, "d": 160},
    UPRIGHT | {"b": 1000, "h": 200, "d": 160},
]
I_SECTION = {"h": 600, "flange_width": 200, "flange_thickness": 15, "web_thickness": 10, "fy": 350}
ROWS = {
    "bonded-beam": BEAMS,
    "bonded-slab": BEAMS,
    "masonry-beam": BEAMS,
    "wrapped-column": PIERS,
    "masonry-column": PIERS,
    "bonded-wall": WALLS,
    "masonry-wall": WALLS,
    "steel-beam": [I_SECTION, I_SECTION | FRP | {"wf": 150, "bf": 1500, "hf": 150, "fc": 30}],
}
CASES = [
    pytest.param(code, check, kind, id=f"{code.id}-{kind}-{check.name}")
    for code in map(load_code, CODES)
    for check in code.checks
    for kind in check.members
    if kind in ROWS
]


def table(rows, kind):
    names = {name for row in rows for name in row} - {"member"}
    gap = {name: np.nan if COLUMNS[name].is_number else "" for name in names}
    columns = {name: [row.get(name, gap[name]) for row in rows] for name in names}
    return Member.of(member=kind, **LOADS | columns)


@pytest.mark.parametrize(("code", "check", "kind"), CASES)
def test_a_mixed_table_equals_its_rows(code, check, kind):
    rows = [*ROWS[kind], {}]
    together = evaluate(code, check, table(rows, kind), code.values())
    with recording([]):
        alone = [evaluate(code, check, table([row], kind), code.values()) for row in rows]
    for field in ("capacity", "demand"):
        expected = [np.ravel(getattr(one, field))[0] for one in alone]
        found = np.broadcast_to(getattr(together, field), len(rows))
        assert found == approx(expected, rel=1e-6, nan_ok=True)
    assert np.ravel(together.status)[-1] != "pass"
    assert not any("do not determine" in text for _, text in alone[0].remarks)


@pytest.mark.parametrize(("code", "check", "kind"), [c for c in CASES if c.values[1].action])
def test_a_member_can_be_loaded_to_its_limit(code, check, kind):
    m = table(ROWS[kind][:1], kind)
    limit = limit_action(code, check, m, code.values())
    found = evaluate(code, check, m.replace(**{check.action: limit}), code.values())
    assert found.utilisation == approx(1)


@pytest.mark.parametrize("code", CODES)
def test_no_ply_counts_twice(code):
    def capacities(**frp):
        return [verdict(code, name, **BEAM | frp).capacity for name in ("flexure", "shear")]

    bare, wrap = capacities(), FRP | {"wrap": "u", "wf": 100, "sf": 200}
    along, across = capacities(**FRP, wf=100), capacities(**wrap)
    assert along[0] > bare[0] and along[1] == approx(bare[1])
    assert across[0] == approx(bare[0]) and across[1] > bare[1]
    assert capacities(**wrap, plies_long=2, wf_long=100) == approx([along[0], across[1]])
    assert capacities(**wrap | {"plies": 0}) == approx(bare)


@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize(
    ("name", "frp", "missing"),
    [
        ("flexure", FRP, "wf"),
        ("flexure", {"plies": 1, "wf": 100, "ef": 2e5, "ffu": 3000}, "tf"),
        ("flexure", {"tf": 1, "wf": 100, "ffu": 3000}, "ef"),
        ("shear", FRP | {"wf": 100, "sf": 200}, "wrap"),
        ("shear", FRP | {"wf": 100, "wrap": "u"}, "sf"),
        ("shear", {"rho_sv": 0.002}, "fyv"),
    ],
)
def test_half_described_frp_is_skipped(code, name, frp, missing):
    found = verdict(code, name, **BEAM | frp)
    assert (found.status, found.note) == ("skipped", f"needs {missing}")


@pytest.mark.parametrize("code", CODES)
def test_nominal_moment_is_bounded_and_grows_with_the_frp(code):
    draw = np.random.default_rng(1).uniform
    beams = BEAM | FRP | {"fc": draw(8, 70, 500), "a_s": draw(200, 3000, 500)}
    beams |= {"tf": draw(0.05, 0.5, 500), "wf": [[100], [200], [300]]}
    found = verdict(code, "flexure", nominal=True, **beams)
    moment, same_mode = found.capacity, found.mode[1:] == found.mode[:-1]
    # The concrete's law changes with the mode, which leaves a small step.
    assert (moment[1:] > np.where(same_mode, 1, 0.95) * moment[:-1]).all()
    assert (moment < (beams["a_s"] * 400 * 550 + 2 * beams["tf"] * 300 * 3450 * 600) / 1e6).all()


@pytest.mark.parametrize(
    ("code", "equations"),
    [
        ("icc-ac125", [str(n) for n in range(1, 26)]),
        ("csa-s806-12", [*(f"11-{n}" for n in range(1, 41)), "12-1", "12-2", "12-3"]),
    ],
)
def test_every_equation_has_a_coverage_row(code, equations):
    cited = " ".join(row.reference.partition("Eq.")[2] for row in load_code(code).clauses)
    assert set(equations) <= set(re.findall(r"\d+(?:-\d+)?", cited))


def test_steel_ratio_and_impossible_rows():
    assert Member.of(member="bonded-beam", b=300, d=500, rho_s=0.01).a_s == approx(1500)
    assert Member.of(member="wrapped-column", b=300, h=400, rho_s=0.01).a_s == approx(1200)
    assert [rule.column for rule, _ in impossible(wf=200, sf=100)] == ["sf"]


@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize(("name", "measured"), [("flexure", "m_test"), ("shear", "v_test")])
def test_every_published_test_is_predicted(shared, code, name, measured):
    tests = pd.read_csv(
        shared / "data" / f"bonded-{name}.csv", true_values=["yes"], false_values=["no"]
    )
    columns = {column: tests[column].tolist() for column in tests}
    ratio = tests[measured] / verdict(code, name, nominal=True, **columns).capacity
    assert not impossible(**columns)
    assert np.isfinite(ratio).all()
    assert 1 < ratio.median() < (1.2 if name == "flexure" else 1.7)
