"""CSA S806 clauses 11, 12.5 and 12.6 against hand calculations, in N, mm and MPa."""

from math import pi, radians, sqrt, tan

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from tests.support import verdict

BEAM = {"member": "bonded-beam", "b": 300, "h": 600, "d": 550, "fc": 30, "a_s": 1200, "fy": 400}
CARBON = {"tf": 0.33, "ef": 230_000, "ffu": 3450}
CIRCLE = {"member": "wrapped-column", "diameter": 500, "fc": 30, "a_s": 4000, "fy": 400} | CARBON
RECTANGLE = CIRCLE | {"diameter": np.nan, "b": 400, "h": 500, "d": 450, "n_bars": 4}
BLOCK, BETA1 = 0.805 * 0.65 * 30, 0.895
COT = 1 / tan(radians(35))
FIBRES = (np.arange(4000) + 0.5) / 4000


def run(name, base, **changes):
    return verdict("csa-s806-12", name, **base | changes)


def thorenfeldt(strain):
    n = 0.8 + 30 / 17
    x = strain / (30 / (3320 * sqrt(30) + 6900) * n / (n - 1))
    return 0.65 * 30 * n * x / (n - 1 + x ** (n * np.where(x > 1, 0.67 + 30 / 62, 1)))


def moment_at_frp_strain(strain, area, depth=600, initial=0.0):
    """BEAM's resistance by thin slices, with its steel yielded."""
    steel, frp = 0.85 * 1200 * 400, 0.65 * area * 230_000 * strain

    def slices(c):
        return thorenfeldt((strain + initial) * c / (depth - c) * (1 - FIBRES)) * 300 * c / 4000

    c = brentq(lambda c: slices(c).sum() - steel - frp, 1, 190)
    return (steel * 550 + frp * depth - (slices(c) * FIBRES * c).sum()) / 1e6


@pytest.mark.parametrize(
    ("plies", "ffu", "strain", "mode"),
    [
        (1, 3450, 0.007, "debonding"),
        (3, 3450, 0.41 * sqrt(30 / (0.99 * 230_000)), "debonding"),
        (1, 1380, 0.006, "rupture"),
    ],
)
def test_frp_governs(plies, ffu, strain, mode):
    found = run("flexure", BEAM | CARBON, plies=plies, wf=200, ffu=ffu, initial_strain=0.0005)
    assert found.capacity == approx(moment_at_frp_strain(strain, plies * 66, 600, 0.0005), rel=1e-4)
    assert found.mode == mode


def test_near_surface_bars():
    mounted = BEAM | {"a_nsm": 100, "df": 590, "ef": 230_000, "ffu": 3450}
    assert run("flexure", mounted).capacity == approx(moment_at_frp_strain(0.007, 100, 590), 1e-4)
    assert run("cover", mounted, cover=15).status == "fail"
    assert run("development", mounted, anchorage_length=500).status == "not-covered"
    assert verdict("icc-ac125", "flexure", **mounted).status == "not-covered"


def at_crushing(c, b, h, frp_area, phi_f, block=BLOCK, beta=BETA1, strain=0.0035):
    """The forces of the concrete and of FRP on the tension face, and their moment about h/2."""
    concrete, frp = block * b * beta * c, phi_f * frp_area * 230_000 * strain * (h - c) / c
    return concrete - frp, concrete * (h - beta * c) / 2 + frp * h / 2


def test_crushing():
    force, moment = at_crushing(280, 300, 600, 66, 0.65)
    found = run("flexure", BEAM | CARBON, wf=200, a_s=force / 340)
    assert (found.capacity, found.mode) == (approx((moment + force * 250) / 1e6), "crushing")


def test_member_without_its_frp():
    steel = 0.85 * 1200 * 400
    found = run("unstrengthened-flexure", BEAM | CARBON, wf=200, m_ser=230)
    assert found.capacity == approx(steel * (550 - steel / (2 * BLOCK * 300)) / 1e6)
    assert found.status == "fail"
    bare = 0.8 * (BLOCK * (pi * 250**2 - 4000) + 0.85 * 1.6e6) / 1e3
    found = run("unstrengthened-axial", CIRCLE, n_ser=3000)
    assert (found.capacity, found.demand) == approx((bare, 3000))
    found = run("unstrengthened-shear", BEAM | CARBON, wrap="full", v_ser=50)
    assert found.capacity == approx(0.65 * 230 / 1495 * sqrt(30) * 300 * 495 / 1e3)
    assert run("unstrengthened-flexure", CIRCLE, n_ed=900, m_ser=50).note == "needs n_ser"


def test_ductile_beam_must_stay_ductile():
    assert run("ductility", BEAM | CARBON, wf=200).status == "pass"
    # Eq. 11-1 stops 8 mm of carbon at 0.00166, before the steel above it can yield.
    assert run("ductility", BEAM | CARBON, wf=200, tf=8).status == "fail"
    assert "brittle before" in run("ductility", BEAM | CARBON, wf=200, a_s=6000).note


def test_anchorage():
    plate = BEAM | CARBON | {"tf": 4, "wf": 100, "anchorage_length": 350}
    length = sqrt(4 * 230_000 / sqrt(30))
    demands = run("development", plate, force_ratio=[1, 0.8, 0.5]).demand
    assert demands == approx([length, 0.8 * length, 300])
    assert run("development", plate, anchored=True).status == "no-demand"


def test_slab_strips():
    slab = BEAM | CARBON | {"member": "bonded-slab", "b": 1000, "h": 120, "d": 95, "a_s": 400}
    strips = slab | {"wf": 50, "sf": 250}
    assert run("flexure", strips).capacity == approx(run("flexure", slab, wf=200).capacity)
    assert run("strip-spacing", strips, h=[120, 200]).capacity == approx([360, 400])


STRIPS = BEAM | CARBON | {"asv": 150, "s": 300, "fyv": 400, "wf": 100, "sf": 200}
EXISTING = 0.65 * 0.18 * sqrt(30) * 300 * 495 + 0.85 * 0.5 * 400 * 495 * COT
BOND_LENGTH = 23_300 / (0.33 * 230_000) ** 0.58
BOND_STRAIN = (30 / 27) ** (2 / 3) * (1 - BOND_LENGTH / 550) * BOND_LENGTH / 11_900


@pytest.mark.parametrize(
    ("wrap", "strain"),
    [
        ({"wrap": "full"}, 0.006),
        ({"wrap": "full", "ffu": 1380}, 0.0045),
        ({"wrap": "u", "anchored": True}, 0.005),
        ({"wrap": "u"}, BOND_STRAIN),
        ({"wrap": "sides", "anchored": True}, BOND_STRAIN),
    ],
)
def test_beam_shear(wrap, strain):
    vf = 0.65 * 66 * 230_000 * strain * 495 * (COT + 1) * sqrt(0.5) / 200
    found = run("shear", STRIPS | wrap, fibre_angle=45)
    assert found.capacity == approx((EXISTING + vf) / 1e3)


def test_beam_shear_limits():
    most = 0.25 * 0.65 * 30 * 300 * 495 / 1e3
    assert run("shear", STRIPS, wrap="full", plies=9).capacity == approx(most)
    assert run("web-crushing", STRIPS).capacity == approx(most)
    thin = run("shear", STRIPS, wrap="u", tf=0.1, frp_top=150)  # κv·εFu is 0.0051; 400 mm covered
    assert thin.capacity == approx((EXISTING + 0.65 * 0.1 * 920 * 400 * COT) / 1e3)
    assert "300 mm" in run("shear", STRIPS, wrap="u", h=280, d=240).note
    spacing = run("strip-spacing", STRIPS, wrap="u", sf=230, v_ed=[361, 363])  # the limit is 362
    assert spacing.capacity == approx(100 + 495 / 4)
    assert list(spacing.status) == ["no-demand", "fail"]


def confined(fc, kc, thickness, stress, size):
    pressure = 2 * thickness * stress / size
    return 0.85 * fc + 6.7 * (kc * pressure) ** -0.17 * kc * pressure


def test_confinement_and_axial_force():
    fcc = confined(30, 1, 0.66, 1380, 500)
    assert run("confinement", CIRCLE, plies=2).capacity == approx(fcc)
    found = run("confinement", RECTANGLE, plies=4, ffu=2000)
    assert found.capacity == approx(confined(30, 0.4, 1.32, 0.65 * 2000, 500))
    squash = (0.805 * 0.65 * fcc * (pi * 250**2 - 4000) + 0.85 * 1.6e6) / 1e3
    found = run("axial", CIRCLE, plies=2, ties=["ties", "spiral"])
    assert found.capacity == approx([0.80 * squash, 0.85 * squash])
    assert "1.5" in run("axial", RECTANGLE, b=300).note


def test_a_thin_jacket_never_weakens_a_column():
    thin = RECTANGLE | {"tf": 0.1}
    assert run("confinement", thin).capacity == approx(confined(30, 0.4, 0.1, 1380, 500))
    assert run("axial", thin).capacity == approx(run("axial", thin, plies=0).capacity)


def test_column_in_flexure():
    force, moment = at_crushing(250, 400, 500, 132, 0.65)  # both rows of bars yield
    moment += 2 * 0.85 * 2000 * 400 * 200
    column = RECTANGLE | {"plies_long": 1}
    assert run("flexure", column, n_ed=force / 1e3).capacity == approx(moment / 1e6)
    assert run("axial", column, eccentricity=moment / force).capacity == approx(force / 1e3)


def test_frp_all_round_a_circle():
    angles, c = FIBRES * pi, 220
    depths = 250 * (1 - np.cos(angles))
    concrete = BLOCK * 2 * 250**2 * np.sin(angles) ** 2 * pi / 4000 * (depths < BETA1 * c)
    frp = 0.65 * 0.33 * pi * 500 / 4000 * 230_000 * 0.0035 * np.maximum(depths - c, 0) / c
    found = run("flexure", CIRCLE, a_s=0, plies_long=1, n_ed=(concrete - frp).sum() / 1e3)
    assert found.capacity == approx(((concrete - frp) * (250 - depths)).sum() / 1e6, rel=0.01)


def test_a_small_moment_is_left_to_the_axial_check():
    loaded = CIRCLE | {"plies": 3, "n_ed": 5000}
    assert run("axial", loaded, m_ed=[50, 500]).status.tolist() == ["pass", "fail"]
    assert run("flexure", loaded, m_ed=[50, 500]).status.tolist() == ["no-demand", "fail"]


def test_column_in_shear():
    vc = 0.65 * 230 / 1405 * sqrt(30) * 400 * 405
    found = run("shear", RECTANGLE, plies=[1, 4])
    expected = [vc + 2 * 0.65 * 0.33 * 1380 * 500, 0.22 * 0.65 * 30 * 0.8 * 200_000]
    assert found.capacity == approx(np.array(expected) / 1e3)


WALL = {"member": "bonded-wall", "fc": 30, "a_s": 0} | CARBON


def test_wall_out_of_plane_has_phi_twice_and_the_angle():
    wall = WALL | {"b": 1000, "h": 200, "fibre_angle": 30}
    force, moment = at_crushing(90, 1000, 200, 330 * 0.75, 0.65**2)
    assert run("flexure", wall, mirrored=True, n_ed=force / 1e3).capacity == approx(moment / 1e6)
    force, moment = at_crushing(90, 1000, 200, 0, 0)
    assert run("flexure", wall, n_ed=force / 1e3).capacity == approx(moment / 1e6)


def test_wall_in_its_plane():
    # c = 1000 of 2000: a triangle of FRP stress on both faces, and web steel that nets to zero.
    concrete, frp = BLOCK * 200 * 895, 0.65**2 * 0.66 * 1000 * 230_000 * 0.0035 / 2
    steel = 0.85 * 400 * 1000**2 * (1 - (0.002 / 0.0035) ** 2 / 3)
    moment = concrete * (1000 - 447.5) + frp * 2000 / 3 + steel
    wall = WALL | {"b": 200, "h": 2000, "a_s_web": 2000, "fy": 400, "length": 3000}
    found = run("flexure", wall, n_ed=(concrete - frp) / 1e3)
    assert found.capacity == approx(moment / 1e6, rel=0.003)
    assert "squat" in found.note


def test_wall_in_shear():
    wall = WALL | {"b": 200, "h": 2000, "wrap": "sides", "asv": 200, "s": 400, "fyv": 400}
    existing = 0.2 * 0.65 * sqrt(30) * 320_000 + 0.85 * 0.5 * 400 * 1600
    face = 0.65 * 0.33 * 920 * 1600
    found = run("shear", wall, faces=[1, 2, 2], plies=[1, 1, 4])
    expected = [existing + face, existing + 2 * face, 0.22 * 0.65 * 30 * 320_000]
    assert found.capacity == approx(np.array(expected) / 1e3)


def test_ductile_wall_yields_before_it_shears():
    steel = 2000 * 400
    moment = steel * (1900 - steel / (2 * 0.805 * 30 * 200))
    wall = WALL | {"b": 200, "h": 2000, "d": 1900, "a_s": 2000, "fy": 400, "wrap": "sides"}
    found = run("flexure-before-shear", wall, m_ed=900, v_ed=300, plies=[0, 1])
    assert found.demand == approx(moment / 3000 / 1e3)
    assert list(found.status) == ["fail", "pass"]
    of_masonry = wall | {"member": "masonry-wall", "fm": 15, "v_m": 200, "a_d": 2}
    moment = steel * (1900 - steel / (2 * 0.85 * 15 * 200))
    assert run("flexure-before-shear", of_masonry).demand == approx(moment / 3800 / 1e3)


MASONRY = {"fm": 25} | CARBON


def test_masonry_in_flexure():
    stress = 0.85 * 0.6 * 25
    force, moment = at_crushing(250, 190, 600, 33, 0.65, 0.5 * stress, 0.75, 0.003)
    beam = {"member": "masonry-beam", "b": 190, "h": 600, "d": 520, "wf": 100, "fy": 400}
    found = run("flexure", MASONRY | beam, a_s=force / 340)
    assert found.capacity == approx((moment + force * 220) / 1e6)
    force, moment = at_crushing(180, 400, 400, 132, 0.65, stress, 0.75, 0.003)
    upright = MASONRY | {"b": 400, "h": 400, "n_ed": force / 1e3}
    assert run("flexure", upright, member="masonry-wall").capacity == approx(moment / 1e6)
    found = run("flexure", upright, member="masonry-column", plies_long=1)
    assert found.capacity == approx(moment / 1e6)


def test_masonry_debonds_by_its_own_strength():
    strain = 0.41 * sqrt(10 / (0.33 * 230_000))
    force = 0.65 * 33 * 230_000 * strain

    def block(c):
        x = strain * c / (190 - c) / 0.002
        return 0.85 * 0.6 * 10 * 1000 * c * (x - x * x / 3), c * (4 - x) / (12 - 4 * x)

    _, centre = block(brentq(lambda c: block(c)[0] - force, 0.1, 50))
    found = run("flexure", MASONRY, member="masonry-wall", fm=10, b=1000, h=190, wf=100)
    assert found.capacity == approx(force * (190 - centre) / 1e6, rel=1e-5)


def test_masonry_column():
    column = MASONRY | {"member": "masonry-column", "b": 400, "h": 400, "d": 340, "plies": 3}
    fcm = confined(25, 0.4, 0.99, 1380, 400)
    assert run("confinement", column).capacity == approx(fcm)
    assert run("axial", column).capacity == approx(0.8 * 0.85 * 0.6 * fcm * 160)
    found = run("shear", column, v_m=50, v_ms=20, plies=1, tf=[0.1, 1])
    assert found.capacity == approx([47 + 1.3 * 0.1 * 1.38 * 400, 0.4 * 0.6 * 5 * 136])
    found = run("seismic-confinement", column, n_ser=0.1 * 0.85 * 25 * 160, design_drift=0.02)
    assert found.demand == approx(2 * 400 * 25 / (0.65 * 690) * 0.15 * 0.02 / sqrt(0.4))


def test_masonry_in_shear():
    strips = MASONRY | {"wf": 50, "sf": 300, "v_m": 40, "v_ms": 20, "b": 190}
    cases = {"wrap": ["u", "sides", "u"], "plies": [1, 1, 9]}
    per_depth = 0.65 * 33 * 0.920 / 300
    beam = strips | {"member": "masonry-beam", "h": 600, "d": 500}
    most = 24 + 0.36 * 0.6 * 5 * 95
    expected = [41 + per_depth * 500, 41 + per_depth * 250, most]
    assert run("shear", beam | cases).capacity == approx(expected)
    assert run("strip-spacing", beam, wrap="u").capacity == approx(50 + 450 / 4)
    wall = run("shear", strips | cases, member="masonry-wall", h=2000, grout_factor=0.5)
    most = 0.4 * 0.6 * 0.5 * 5 * 304
    assert wall.capacity == approx([41 + per_depth * 1600, 41 + per_depth * 800, most])
    assert "needs v_m" in run("shear", beam, wrap="u", v_m=np.nan).note


STEEL = {"member": "steel-beam", "flange_width": 200, "flange_thickness": 15, "web_thickness": 10}
STEEL |= {"fy": 350, "h": 400}


def test_bare_steel_beam():
    plastic_modulus = 200 * 15 * 385 + 10 * 370**2 / 4
    assert run("flexure", STEEL).capacity == approx(0.9 * 350 * plastic_modulus / 1e6, rel=0.003)


def test_steel_beam_with_frp():
    depths, frp = 400 * FIBRES, 0.65 * 400 * 230_000 * 0.007
    areas = np.where(np.abs(depths - 200) > 185, 200, 10) * 0.1

    def forces(c):
        return 0.9 * areas * np.clip(2e5 * 0.007 * (depths - c) / (400 - c), -350, 350)

    c = brentq(lambda c: forces(c).sum() + frp, 100, 390)
    found = run("flexure", STEEL | CARBON, tf=2, wf=200)
    assert found.capacity == approx(((forces(c) * depths).sum() + frp * 400) / 1e6, rel=0.003)
    assert found.mode == "debonding"


def test_composite_beam():
    steel = 0.9 * 350 * 9700  # all of it yields
    found = run("flexure", STEEL, h=600, hf=200, bf=2000, fc=30)
    assert found.capacity == approx(steel * (400 - steel / (2 * BLOCK * 2000)) / 1e6)


def squash(area):
    return (0.805 * 30 * (area - 4000) + 1.6e6) / 1e3


@pytest.mark.parametrize(
    ("column", "area", "kc", "ratio", "strain"),
    [
        (CIRCLE, pi * 250**2, 1, 0.1, 0.005),
        (CIRCLE, pi * 250**2, 1, 0.225, 0.0075),
        (CIRCLE, pi * 250**2, 1, 0.5, 0.65 * 0.015),
        (RECTANGLE, 200_000, 0.4, 0.15, 0.003),
        (RECTANGLE, 200_000, 0.4, 0.4, 0.006),
    ],
)
def test_jacket_for_a_hinge(column, area, kc, ratio, strain):
    loaded = column | {"n_ser": ratio * squash(area), "ductility_class": ["ductile", "moderate"]}
    base = 500 * 30 / (0.65 * 230_000 * strain)
    by_drift = 2 * base * max(ratio, 0.15) * np.array([0.04, 0.03]) / sqrt(kc)
    assert run("seismic-confinement", loaded, design_drift=0.03).demand == approx(by_drift)
    betas = np.array([0.05, 0.025] if kc == 1 else [0.12, 0.06])
    assert run("seismic-confinement", loaded).demand == approx(betas * (1 + 13 * ratio**5) * base)


def test_lap_splice():
    spliced = {"plies": 9, "db": 25, "lap_length": 500, "ductility_class": "moderate"}
    spliced["n_ser"] = 0.2 * squash(pi * 250**2)
    found = run("lap-splice", CIRCLE | spliced)
    assert found.demand == approx(2 * 500 * 30 / (0.65 * 345) * 0.2 * 0.025)
    assert found.status == "pass"
    assert run("lap-splice", CIRCLE | spliced, lap_length=490).status == "fail"
    assert run("lap-splice", RECTANGLE | spliced).status == "fail"


def test_extent_of_a_jacket():
    column = CIRCLE | {
        "diameter": [400, 600, 500, 500],
        "length": [3000, 3000, 4800, 4800],
        "lap_length": [np.nan, np.nan, np.nan, 900],
        "jacket_length": 750,
    }
    assert run("jacket-length", column).demand == approx([600, 720, 800, 900])
    assert run("jacket-extension", column).demand == approx([1000, 1320, 1300, 1500])
