"""CSA S806 8.4.3, against hand calculations and structuralcodes."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import brentq

from frpopt.codes.diagram import interaction_curve
from frpopt.core.member import Member
from frpopt.files.codes import load_code
from tests.support import verdict

CSA = "csa-s806-12"
BARS = {"member": "column", "fc": 40, "fibre": "glass", "ffu": 1000, "ef": 50_000}
SQUARE = dict(BARS, b=400, h=400, d=340, af=2400, n_bars=4)
ROUND = dict(BARS, diameter=400, cover=40, dbv=10, db=20, n_bars=8, ties="spiral", s=50)
BLOCK = 0.79 * 0.65 * 40 * 400  # N for each mm of the block; α1 = 0.79, β1 = 0.87


def csa(name, base, **changes):
    return verdict(CSA, name, **base | changes)


def by_hand(c):
    """Force and moment of SQUARE with the neutral axis between its two rows of bars."""
    concrete, bars = BLOCK * 0.87 * c, 0.75 * 1200 * 50_000 * 0.0035 * (340 - c) / c
    return concrete - bars, concrete * (200 - 0.87 * c / 2) + bars * 140


def curve(code_id, columns):
    code = load_code(code_id)
    return interaction_curve(
        code, code.find("axial", "column"), Member.of(**columns), code.values()
    )


def test_concentric_load_with_ties_a_spiral_and_seismic_hoops():
    squash = 0.79 * 0.65 * 40 * (160_000 - 2400) / 1e3
    assert csa("axial", SQUARE).capacity == approx(0.80 * squash)
    assert csa("axial", SQUARE, ties="spiral").capacity == approx(0.85 * squash)
    assert csa("axial", SQUARE, seismic_hazard=0.5).capacity == approx(0.85 * squash)
    assert csa("axial", SQUARE, seismic_hazard=0).capacity == approx(0.80 * squash)
    # π (200² − 8 × 10²) = 123,150 mm²
    assert csa("axial", ROUND).capacity == approx(0.85 * 0.79 * 0.65 * 40 * 123.150, rel=1e-5)


@pytest.mark.parametrize("c", [100, 200, 300])
def test_eccentric_load(c):
    force, moment = by_hand(c)
    assert csa("axial", SQUARE, eccentricity=moment / force).capacity == approx(force / 1e3)
    assert csa("axial", SQUARE, eccentricity_b=moment / force).capacity == approx(force / 1e3)


@pytest.mark.parametrize("c", [62, 200])
def test_moment_under_a_fixed_tension_or_compression(c):
    force, moment = by_hand(c)  # −132 kN and 1320 kN
    found = csa("flexure", SQUARE, n_ed=force / 1e3, m_ed=50)
    assert (found.capacity, found.demand) == approx((moment / 1e6, 50))


def test_no_moment_is_left_beyond_the_axial_resistances():
    # In tension 0.75 × 2400 × 1000 = 1800 kN; in compression 0.8 × 3237 = 2590 kN.
    found = csa("flexure", SQUARE, n_ed=np.array([-1810, -1500, 2580, 2600]), m_ed=0)
    assert list(found.status) == ["fail", "pass", "pass", "fail"]
    assert csa("flexure", SQUARE, n_ed=500, length=6000).status == "not-covered"
    assert csa("flexure", SQUARE, eccentricity=100).status == "skipped"


def test_few_bars_cut_the_resistance():
    # 0.6% of bars: 0.5 (1 + 0.6) = 0.8
    assert csa("axial", SQUARE, af=960).capacity == approx(0.8 * 0.8 * 0.79 * 0.65 * 40 * 159.04)
    assert "0.5%" in csa("axial", SQUARE, af=700).note


def test_rupture_raises_the_demand():
    found = csa("axial", SQUARE, ffu=620, af=1600, eccentricity=20_000, n_ed=5)
    assert (found.mode, found.demand) == ("rupture", approx(8))


@pytest.mark.parametrize(
    ("ratio", "sway", "limit"), [(1, 0, 22), (0, 0, 34), (-1, 0, 40), (-1, 1, 22)]
)
def test_slenderness(ratio, sway, limit):
    found = csa("slenderness", SQUARE, b=300, length=3000, end_moment_ratio=ratio, sway=sway)
    assert (found.capacity, found.demand) == (limit, approx(3000 / 86.603, rel=1e-4))
    assert csa("slenderness", ROUND, length=3000, length_factor=0.8).demand == approx(24)


@pytest.mark.parametrize(
    ("length", "e", "ratio", "gradient"),
    [(5000, 100, 0.5, 0.8), (9000, 40, 1, 1), (7000, 0, -1, 1)],
)
def test_moment_magnification(length, e, ratio, gradient):
    rigidity = (0.2 * 4500 * 40**0.5 * 400**4 / 12 + 50_000 * 2400 * 140**2) / 1.5
    buckling = 0.75 * np.pi**2 * rigidity / length**2

    def excess(c):
        force, moment = by_hand(c)
        return force * max(e, 27) * gradient - moment * (1 - force / buckling)

    found = csa(
        "axial", SQUARE, length=length, eccentricity=e, end_moment_ratio=ratio, sustained_axial=0.5
    )
    assert found.capacity == approx(by_hand(brentq(excess, 80, 340))[0] / 1e3, rel=1e-6)
    assert "too slender" in found.note


def test_a_slender_column_buckles_about_its_weak_axis():
    one = csa("axial", SQUARE, b=250, h=500, d=440, length=5000).capacity
    assert one == approx(csa("axial", SQUARE, b=500, h=250, d=190, length=5000).capacity)


@pytest.mark.parametrize(
    "changes",
    [{"n_ed": -10}, {"eccentricity": 50, "eccentricity_b": 50}, {"af": np.nan, "a_s": 2400}],
)
def test_what_is_not_covered(changes):
    assert csa("axial", SQUARE, **changes).status == "not-covered"


def test_resistance_falls_with_eccentricity_and_length_and_a_batch_equals_its_members():
    e, length = np.linspace(0, 900, 46), np.array([[1000], [3000], [6000], [12_000]])
    for base in (SQUARE, ROUND):
        found = csa("axial", base, eccentricity=e, length=length).capacity
        assert (np.diff(found, axis=0) <= 1e-3).all() and (np.diff(found, axis=1) <= 1e-3).all()
        assert found[2, 7] == approx(csa("axial", base, eccentricity=e[7], length=6000).capacity)


@pytest.mark.parametrize("base", [SQUARE, ROUND, SQUARE | {"af": 1000}])
def test_the_curve_holds_the_checks_points(base):
    found, e = curve(CSA, base), np.array([60, 150, 500])
    force = csa("axial", base, eccentricity=e).capacity * 1e3
    assert np.interp(force, found.axial, found.moment) == approx(force * e, rel=3e-3)
    assert found.axial.max() == approx(csa("axial", base).capacity * 1e3)


@pytest.mark.parametrize("circular", [False, True])
def test_the_curve_agrees_with_structuralcodes(circular):
    pytest.importorskip("structuralcodes")
    from structuralcodes import geometry, sections
    from structuralcodes.materials.basic import GenericMaterial
    from structuralcodes.materials.constitutive_laws import UserDefined

    stress, onset = 0.79 * 0.65 * 40, 0.13 * 0.0035
    block = UserDefined([-0.0035, -onset - 1e-8, -onset, 0, 1], [-stress, -stress, 0, 0, 0])
    concrete = GenericMaterial(2400, block)
    frp = GenericMaterial(2000, UserDefined([-1, 0, 0.02], [0, 0, 750]))
    if circular:
        shape, db = geometry.CircularGeometry(400, concrete, n_points=120), 20
        bars = [(140 * np.sin(a), 140 * np.cos(a)) for a in np.arange(8) * np.pi / 4]
    else:
        shape, db = geometry.RectangularGeometry(400, 400, concrete), np.sqrt(2400 / np.pi)
        bars = [(x, y) for x in (-140, 140) for y in (-140, 140)]
    for place in bars:
        shape = geometry.add_reinforcement(shape, place, db, frp)
    section = getattr(sections, "BeamSection", sections.GenericSection)(shape)
    found = curve(CSA, ROUND if circular else SQUARE)
    for force in (0, 6e5, 1.2e6, 1.9e6):
        theirs = section.section_calculator.calculate_bending_strength(n=-force).m_y
        assert np.interp(force, found.axial, found.moment) == approx(abs(theirs), rel=0.01)


def test_shear_with_axial_compression():
    # km = √(340/1000), kr = 1 + (50,000 × 1200/136,000)^⅓ = 8.613, ks = 750/790, dv = 306
    stress = min(0.05 * 0.34**0.5 * 8.613 * 40 ** (1 / 3), 0.22 * 40**0.5)
    expected = 0.65 * stress * 400 * 306 * 750 / 790 * (1 + 5 / 14) / 1e3
    assert csa("shear", SQUARE, n_ed=800, m_ed=100, v_ed=100).capacity == approx(expected, rel=1e-4)
    assert csa("shear", SQUARE, v_ed=100).status == "skipped"


def test_shear_of_a_circle():
    # d = 320, dv = 288; so far from a point of no moment the floor holds
    expected = 0.65 * 0.11 * 40**0.5 * 400 * 288 * 750 / 770 * (1 + 5e5 / 125_664 / 14) / 1e3
    found = csa("shear", ROUND, afv_s=0, n_ed=500, m_ed=100, v_ed=10)
    assert found.capacity == approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("name", "base", "changes", "capacity", "demand"),
    [
        ("min-column-bars", SQUARE, {}, 2400, 800),
        ("max-column-bars", SQUARE, {"lap_length": 900}, 12_800, 4800),
        ("column-bar-count", SQUARE, {"ties": "spiral"}, 4, 6),
        ("column-bar-size", ROUND, {"db": 13}, 13, 15),
        ("tie-spacing", SQUARE, {"db": 20, "dbv": 10, "s": 300}, 320, 300),
        ("tie-spacing", SQUARE, {"db": 25, "dbv": 8, "s": 300, "fc": 55}, 0.75 * 384, 300),
        ("tie-spacing", SQUARE, {"db": 25, "dbv": 10, "s": 200, "bundle": 2}, 300, 200),
        ("tie-size", SQUARE, {"db": 25, "dbv": 8}, 8, 7.5),
        ("tie-size", SQUARE, {"db": 35, "dbv": 8}, 8, 10),
        ("tie-size", ROUND, {}, 10, 6),
        ("spiral-pitch", ROUND, {}, 310 / 6, 50),
        ("spiral-pitch", ROUND, {"s": 30}, 20, 25),
        ("spiral-pitch", ROUND, {"diameter": 900, "s": 90}, 75, 80),
        ("cover", ROUND, {}, 50, 40),
        ("bar-spacing", ROUND, {}, 280 * np.sin(np.pi / 8) - 20, 30),
        ("bar-spacing", SQUARE, {"n_bars": 8, "db": 20}, 120, 30),
    ],
)
def test_detailing(name, base, changes, capacity, demand):
    found = csa(name, base, **changes)
    assert (found.capacity, found.demand) == (approx(capacity), approx(demand))


def test_spiral_ratio():
    # Ag/Ac − 1 = (400/310)² − 1 = 0.6649; Po = 0.79 × 40 × 123,150 = 3891.6 kN; fFh = 300 MPa
    found = csa("spiral-ratio", ROUND, ffv=900, efv=50_000, n_ser=np.array([1500, 100]))
    assert found.capacity == approx(4 * 78.54 / (310 * 50), rel=1e-4)
    assert found.demand == approx(40 / 300 * 0.6649 * np.array([1500 / 3891.6, 0.2]), rel=1e-4)
    wide = csa("spiral-ratio", ROUND, diameter=1500, ffv=900, efv=50_000, ffb=250, n_ser=0)
    assert wide.demand == approx(40 / 250 * 0.3 * 0.2)


def test_every_laboratory_column_gets_a_prediction(shared):
    tests = pd.read_csv(shared / "data" / "columns.csv").drop(columns="id").replace("hoops", "ties")
    ratio = tests.n_test / verdict(CSA, "axial", nominal=True, **tests).capacity
    assert ratio.notna().all() and 1.1 < ratio.mean() < 1.5 and ratio.std() / ratio.mean() < 0.3


@pytest.mark.parametrize(("code", "added"), [("istructe-bs8110", 0), ("istructe-bs5400", 20)])
def test_the_british_curves_hold_their_checks_points(code, added):
    found = curve(code, SQUARE)
    force = verdict(code, "axial", **SQUARE, eccentricity=150).capacity * 1e3
    assert np.interp(force, found.axial, found.moment) == approx(force * (150 + added), rel=3e-3)
    assert found.axial.max() == approx(verdict(code, "axial", **SQUARE).capacity * 1e3)
