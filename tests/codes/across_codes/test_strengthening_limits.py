"""The limits and conditions of both codes on strengthened members, by hand, in N, mm and MPa."""

from math import pi, radians, sqrt, tan

import pytest
from pytest import approx

from frpopt.codes.clause import recording
from tests.support import verdict

AC125, S806 = CODES = ("icc-ac125", "csa-s806-12")
CARBON = {"tf": 0.33, "ef": 230_000, "ffu": 3450}
BEAM = {"member": "bonded-beam", "b": 300, "h": 600, "d": 550, "fc": 30, "a_s": 1200, "fy": 400}
STRIPS = BEAM | CARBON | {"wrap": "u", "wf": 100, "sf": 200}
CIRCLE = {"member": "wrapped-column", "diameter": 500, "fc": 30, "a_s": 4000, "fy": 400} | CARBON
SQUARE = {"member": "wrapped-column", "b": 400, "h": 400, "d": 350, "fc": 30, "a_s": 3000} | CARBON
SQUARE |= {"fy": 400}
WALL = {"member": "bonded-wall", "b": 1000, "h": 200, "d": 160, "fc": 30, "a_s": 800, "fy": 400}
COT = 1 / tan(radians(35))


def test_a_plate_that_lowers_phi_says_so():
    # The plate debonds at 0.0036, with the steel yielded but short of 0.005: φ is about 0.75.
    bare = 0.9 * 480_000 * (550 - 480_000 / (1.7 * 30 * 300)) / 1e6
    plate = BEAM | {"plies": 2, "tf": 1.2, "ef": 165_000, "ffu": 2800}
    narrow, wide = (verdict(AC125, "flexure", **plate, wf=width) for width in (40, 300))
    assert narrow.capacity < bare < wide.capacity
    assert "without its FRP" in narrow.note and "without its FRP" not in wide.note


@pytest.mark.parametrize("code", CODES)
def test_a_jacket_multiplies_the_resistance_at_a_small_eccentricity(code):
    def axial(**changes):
        return verdict(code, "axial", **CIRCLE | changes).capacity

    bare = axial(plies=0, eccentricity=49)
    assert bare < 0.98 * axial(plies=0)
    assert axial(tf=1e-6, eccentricity=49) == approx(bare, rel=1e-4)
    assert axial(plies=3, eccentricity=49) == approx(bare * axial(plies=3) / axial(plies=0))
    assert axial(plies=3, eccentricity=10) == approx(axial(plies=3))


@pytest.mark.parametrize("code", CODES)
def test_fibres_along_a_column_confine_nothing(code):
    found = verdict(code, "confinement", **CIRCLE, plies=3, fibre_angle=0)
    assert found.capacity == 30 and "confine nothing" in found.note


@pytest.mark.parametrize(
    ("code", "cap"),
    [
        (AC125, 0.8 * 0.65 * (0.85 * 30 * 200_000 + 320_000)),
        (S806, 0.8 * (0.805 * 0.65 * 30 * 200_000 + 0.85 * 320_000)),
    ],
)
def test_a_wall_past_the_cap_on_its_axial_force_fails(code, cap):
    found = verdict(code, "flexure", **WALL, m_ed=5, n_ed=[0.99e-3 * cap, 1.01e-3 * cap])
    assert list(found.status) == ["pass", "fail"]


@pytest.mark.parametrize("code", CODES)
def test_a_slender_wall_is_flagged(code):
    # k·l/r = 40 at a height of 40 × 200 / √12 = 2309.
    notes = [verdict(code, "flexure", **WALL, n_ed=500, length=tall).note for tall in (2300, 2320)]
    assert ["second-order" in note for note in notes] == [False, True]


@pytest.mark.parametrize(
    ("code", "force"),
    [(AC125, 0.75 * 0.17 * sqrt(30) * 160), (S806, 0.65 * 230 / 1144 * sqrt(30) * 144)],
)
def test_a_slab_is_checked_in_shear(code, force):
    slab = WALL | CARBON | {"member": "bonded-slab", "wf": 100, "sf": 300, "v_ed": 120}
    found = verdict(code, "shear", **slab)
    assert (found.capacity, found.status) == (approx(force), "fail")


@pytest.mark.parametrize("code", CODES)
def test_sharp_corners_fail(code):
    found = verdict(code, "corner-radius", **SQUARE, corner_radius=[19, 20, 5], plies=[1, 1, 0])
    assert list(found.status) == ["fail", "pass", "no-demand"]


def test_masonry_in_shear_needs_rounder_corners():
    pier = SQUARE | {"member": "masonry-column", "corner_radius": 22}
    assert verdict(S806, "corner-radius", **pier).demand == 20
    assert verdict(S806, "corner-radius", **pier, v_ed=50).demand == 25


def test_a_shallow_beam_needs_a_closed_or_anchored_wrap():
    cases = {"h": [290, 300, 290, 290], "d": 250, "wrap": ["u", "u", "full", "u"]}
    found = verdict(S806, "beam-depth", **STRIPS | cases, anchored=[False, False, False, True])
    assert list(found.status) == ["fail", "pass", "no-demand", "no-demand"]


@pytest.mark.parametrize("code", CODES)
def test_likely_mistakes_in_shear_are_noted(code):
    assert "asv or rho_sv" in verdict(code, "shear", **BEAM, rho_v=0.002).note
    assert "a hoop has 90°" in verdict(code, "shear", **STRIPS, fibre_angle=0).note


def test_ductility_of_a_rectangle_needs_its_shear_span():
    found = verdict(AC125, "ductility", **SQUARE, strain_demand=0.005)
    assert (found.status, found.note) == ("skipped", "needs a_d")


def test_a_long_splice_needs_no_jacket():
    full = 1.3 * 0.6 * 400 / sqrt(30) * 20
    spliced = SQUARE | {"db": 20, "n_ser": 900, "ductility_class": "moderate"}
    found = verdict(S806, "lap-splice", **spliced, lap_length=[full - 1, full + 1])
    assert list(found.status) == ["fail", "no-demand"]


def test_extension_past_a_splice():
    # Past the hinge, 600 + 500; past the splice, its length + 3000/8, or + 500/2 if that is more.
    column = CIRCLE | {"jacket_length": 900, "length": [3000, 3000, 1800]}
    found = verdict(S806, "jacket-extension", **column, lap_length=[600, 900, 900])
    assert found.demand == approx([1100, 1275, 1150])


def test_a_steel_beam_that_buckles_locally():
    # With fy 350, class 3 holds flanges of b/2t from 9.09 to 10.69.
    beam = {"member": "steel-beam", "h": 400, "flange_width": 200, "web_thickness": 10, "fy": 350}
    inertia = (200 * 400**3 - 190 * 380**3) / 12
    found = verdict(S806, "flexure", **beam, flange_thickness=10)
    assert found.capacity == approx(0.9 * 350 * inertia / 200 / 1e6, rel=0.002)
    assert verdict(S806, "flexure", **beam, flange_thickness=9).status == "not-covered"


def gain_in_shear(code, **columns):
    found = verdict(code, "shear", **columns, plies=[0, 1]).capacity
    return 1e3 * (found[1] - found[0])


def test_weak_frp_meets_the_caps_on_its_stress():
    weak = {"ffu": 400}  # κv would be 1.7, and 0.0015 ef is 345 MPa
    assert gain_in_shear(AC125, **STRIPS | weak) == approx(0.75 * 0.85 * 0.33 * 300 * 550)
    assert gain_in_shear(S806, **STRIPS | weak) == approx(0.65 * 0.33 * 300 * 495 * COT)
    assert gain_in_shear(S806, **SQUARE | weak) == approx(2 * 0.65 * 0.33 * 400 * 400)
    wall = WALL | CARBON | weak | {"b": 200, "h": 2000, "d": 1600}
    assert gain_in_shear(S806, **wall, wrap="sides") == approx(2 * 0.65 * 0.33 * 400 * 1600)
    assert gain_in_shear(AC125, **wall, wrap="full") == approx(0.75 * 0.95 * 0.66 * 300 * 2000)
    one_face = gain_in_shear(AC125, **wall, wrap="sides", faces=1)
    assert one_face == approx(0.75 * 0.85 * 0.75 * 0.33 * 300 * 2000)
    spliced = CIRCLE | weak | {"n_bars": 8, "db": 25, "cover": 40, "lap_length": 500}
    needed = 1.4 * pi * 12.5**2 * 400 / (2 * sqrt(2) * 65 * 500 * 300)
    assert verdict(AC125, "lap-splice", **spliced).demand == approx(needed)


def test_strips_on_a_deep_beam_are_at_most_300_apart():
    assert verdict(S806, "strip-spacing", **STRIPS | {"h": 1600, "d": 1500}).capacity == 400


def test_the_sheet_of_a_column_shows_its_forces():
    # c = 200 of 400, with both rows of bars yielded and the FRP at 0.0035.
    concrete, frp = 0.805 * 0.65 * 30 * 400 * 179, 0.65 * 132 * 230_000 * 0.0035
    steps = []
    with recording(steps):
        verdict(S806, "flexure", **SQUARE, n_bars=4, plies_long=1, n_ed=(concrete - frp) / 1e3)
    shown = {step.symbol: step.value for step in steps}
    expected = {"C": concrete, "M_C": concrete * 110.5, "T_FRP": frp, "M_steel": 3000 * 340 * 150}
    assert {symbol: float(shown[symbol]) for symbol in expected} == approx(expected, rel=1e-5)
