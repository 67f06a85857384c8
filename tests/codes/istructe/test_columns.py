"""Columns, walls and flat slabs by hand."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from frpopt.codes.common.punching import rectangular_perimeter, similar_perimeter
from frpopt.core.columns import COLUMNS
from frpopt.core.member import Member
from tests.support import verdict

CODES = ("istructe-bs8110", "istructe-bs5400")
BARS = {"fcu": 40, "fibre": "glass", "ffu": 900, "ef": 45_000}
COLUMN = BARS | {"member": "column", "b": 400, "h": 400, "d": 350, "af": 3200, "n_bars": 4}
SLAB = BARS | {"member": "flat-slab", "c1": 300, "c2": 400, "d": 200, "rho": 0.016}
STRESS = 0.67 * 40 / 1.5


def run(code, base, name, **columns):
    return verdict(code, name, **(base | columns))


building, bridge = (partial(run, code, COLUMN) for code in CODES)
building_slab, bridge_slab = (partial(run, code, SLAB, "punching") for code in CODES)


def block(eccentricity):
    """With no bar in tension, the block is centred on the load."""
    return STRESS * 400 * (400 - 2 * eccentricity) / 1e3


def test_short_columns_and_walls_with_no_moment():
    assert building("axial").capacity == approx(0.4 * 40 * 160)
    assert building("axial", nominal=True).capacity == approx(0.6 * 40 * 160)
    assert building("axial", balanced_spans=True).capacity == approx(0.35 * 40 * 160)
    assert building("axial", diameter=400).capacity == approx(16 * np.pi * 40)
    wall = verdict(CODES[0], "axial", member="wall", h=200, rho=0.005, balanced_spans=True, **BARS)
    assert wall.capacity == approx(0.35 * 40 * 200)
    assert bridge("axial").capacity == approx(block(20))
    assert bridge("axial", h=800, d=750).capacity == approx(2 * block(20))


def test_small_eccentricity():
    assert building("axial", m_ed=40, n_ed=1000).capacity == approx(block(40))
    assert bridge("axial", eccentricity=20).capacity == approx(block(40))


def test_bars_in_tension():
    # x = 200: the block is 180 deep, and 1600 mm² are at 0.0035 × 150 / 200 × 25,000 MPa.
    concrete, bars = STRESS * 400 * 180, 1600 * 65.625
    eccentricity = (concrete * 110 + bars * 150) / (concrete - bars)
    assert building("axial", eccentricity=eccentricity).capacity == approx((concrete - bars) / 1e3)
    assert building("axial", eccentricity=5000, af=800).mode == "rupture"


def test_slender_column_of_a_building():
    # x = 250, with the bars at 35 MPa. The deflection is 20² × 400 / 2000 = 80 mm, times K.
    concrete, bars = STRESS * 400 * 225, 1600 * 35
    axial = concrete - bars
    deflection = 80 * (2880e3 - axial) / (2880e3 - 1400e3)
    eccentricity = (concrete * 87.5 + bars * 150) / axial - deflection
    assert building("axial", length=8000, eccentricity=eccentricity).capacity == approx(axial / 1e3)
    # In double curvature the ends govern a column that is only just slender.
    ends = building("axial", length=6000, eccentricity=40, end_moment_ratio=-0.2)
    assert ends.capacity == approx(block(40))
    assert "slender" in building("axial", length=4400, sway=True).note
    assert "slender" not in building("axial", length=4400).note


def test_slender_column_of_a_bridge():
    added = 400 / 1750 * 144 * (1 - 0.042)
    far = {"d": 320}  # keeps every bar out of tension
    assert bridge("axial", length=4800, **far).capacity == approx(block(20 + added))


def test_biaxial_bending_in_a_building():
    # e = 20 + 10 β, with β = 1 − 0.7 / 0.6 × N / 6400.
    axial = block(30) / (1 - STRESS * 0.8 * 10 * 7 / 6 / 6400)
    assert building("axial", eccentricity=20, eccentricity_b=10).capacity == approx(axial)
    assert building("axial", eccentricity=10, eccentricity_b=20).capacity == approx(axial)
    circle = partial(building, "axial", diameter=400)
    both, resultant = circle(eccentricity=30, eccentricity_b=40), circle(eccentricity=50)
    assert both.capacity == approx(resultant.capacity)


def test_biaxial_bending_in_a_bridge():
    # Above 0.8 Nuz the exponent is 2, so two eccentricities of 20 + 5 act as one of 25 √2.
    found = bridge("axial", eccentricity=5, eccentricity_b=5)
    assert found.capacity == approx(block(25 * 2**0.5), rel=1e-5)


@pytest.mark.parametrize("code", [building, bridge])
def test_a_column_never_passes_on_what_it_cannot_judge(code):
    assert code("axial", n_ed=-100).status == "not-covered"
    assert code("axial", n_ed=0, m_ed=500).status == "skipped"
    assert code("axial", n_ed=10, h=np.nan).status == "skipped"


@pytest.mark.parametrize("code", [building, bridge])
def test_eccentricity_and_height_only_weaken(code):
    lengths, eccentricities = np.linspace(1e3, 16e3, 16), np.linspace(0, 900, 60)[:, None]
    capacity = code("axial", length=lengths, eccentricity=eccentricities).capacity
    assert (np.diff(capacity, axis=0) < 1e-3).all() and (np.diff(capacity, axis=1) < 1e-3).all()


def test_detailing_of_columns():
    tall = {"length": 8000, "length_factor": 0.8}
    assert building("slenderness", **tall).utilisation == approx(20 / 60)
    assert bridge("slenderness", **tall).utilisation == approx(16 / 40)
    assert building("slenderness", member="wall", **tall).utilisation == approx(16 / 45)
    assert bridge("min-reinforcement", n_ed=900).demand == approx(0.15 * 900e3 / 112.5)
    assert bridge("min-reinforcement", n_ed=2000).demand == approx(1600)
    assert bridge("min-reinforcement", member="wall").demand == approx(640)
    for code, size in [(building, 6), (bridge, 5)]:
        assert code("max-reinforcement").capacity == approx(9600)
        assert code("tie-spacing", db=20, s=200).capacity == 240
        assert code("tie-size", db=20, dbv=8).demand == size


def test_perimeters():
    position = np.array(["interior", "edge", "corner"])
    m = Member.of(c1=300, c2=400, position=position)
    assert list(rectangular_perimeter(m, 100)) == [2200, 1400, 900]
    m = Member.of(diameter=400, position=position)
    assert similar_perimeter(m, 100) == approx(np.pi * np.array([600, 300, 150]) + [0, 400, 400])
    assert rectangular_perimeter(m, 100)[0] == 2400


VC = 0.27 * (0.2 * 40) ** 0.33 * 2**0.25 / 1.25
LINKS = {"efv": 72_000, "ffv": 900}  # 100 MPa; u d = 3800 × 200, so 7600 mm² carry 1 MPa


@pytest.mark.parametrize(
    ("columns", "force"),
    [
        ({}, VC * 760),
        ({"m_unbalanced": 20, "v_ed": 200}, VC * 760 / (1 + 1.5 * 100 / 1000)),
        ({"position": "edge"}, VC * 2200 * 0.2 / 1.25),
        ({"position": "corner"}, VC * 1300 * 0.2 / 1.25),
        ({"c1": 50, "c2": 50}, 5 * 200 * 0.2),
        ({"c1": np.nan, "c2": np.nan, "diameter": 350}, VC * 760),
        (LINKS | {"afv_punching": 3000}, VC * 760),
        (LINKS | {"afv_punching": 7600}, (VC + 0.2) / 0.7 * 760),
        (LINKS | {"afv_punching": 20_000}, 2 * VC * 760),
        (LINKS | {"afv_punching": 3800, "rho": 0.128}, (VC * 8**0.33 + 0.5) * 760),
    ],
)
def test_punching_in_a_building(columns, force):
    assert building_slab(**columns).capacity == approx(force)


def test_punching_in_a_bridge():
    concrete = VC * 1.25**0.25 * 760
    assert bridge_slab().capacity == approx(concrete)
    assert bridge_slab(afv_punching=3800, **LINKS).capacity == approx(concrete + 380)
    assert bridge_slab(position="edge").status == "not-covered"


def test_a_moment_with_no_shear_is_not_dropped():
    assert building_slab(m_unbalanced=20).status == "skipped"


@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize(("file", "name"), [("punching", "punching"), ("columns", "axial")])
def test_every_laboratory_test_has_a_prediction(shared, code, file, name):
    rows = pd.read_csv(shared / "data" / f"{file}.csv")
    columns = {column: rows[column].to_numpy() for column in rows if column in COLUMNS}
    ratio = rows.iloc[:, -1] / verdict(code, name, nominal=True, **columns).capacity
    assert ratio.count() == len(rows)
    assert 1 < ratio.median() < 1.7
