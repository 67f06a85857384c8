"""AC125 7.3.2 against hand calculations, in N, mm and MPa."""

from math import pi, sqrt

import pytest
from pytest import approx
from scipy.optimize import brentq

from frpopt.codes.common import aci318
from frpopt.codes.icc_ac125 import confinement
from tests.support import verdict

BEAM = {"member": "bonded-beam", "b": 305, "h": 610, "d": 546, "fc": 34.5, "a_s": 1935, "fy": 414}
SOFFIT = {"plies": 2, "tf": 1.02, "wf": 305, "ef": 37_000, "ffu": 590, "fibre": "carbon"}
CARBON = {"tf": 0.33, "ef": 230_000, "ffu": 3450}
CIRCLE = {"member": "wrapped-column", "diameter": 500, "fc": 30, "a_s": 4000, "fy": 400} | CARBON
RECTANGLE = {"member": "wrapped-column", "b": 400, "h": 500, "fc": 30, "a_s": 4000, "fy": 400}


def run(name, base, **changes):
    return verdict("icc-ac125", name, **base | changes)


def moment_at_frp_strain(strain, area, ef, initial=0.0):
    """BEAM's nominal moment by the block factors of a parabola, with its steel yielded."""
    peak, tension = 1.7 * 34.5 / (4700 * sqrt(34.5)), 0.85 * area * ef * strain

    def block(c):
        top = (strain + initial) * c / (610 - c)
        beta = (4 * peak - top) / (6 * peak - 2 * top)
        return (3 * peak * top - top**2) / (3 * peak**2) * 34.5 * 305 * c, beta * c / 2

    _, centre = block(brentq(lambda c: block(c)[0] - 1935 * 414 - tension, 1, 200))
    return (1935 * 414 * (546 - centre) + tension * (610 - centre)) / 1e6


def test_parent_rules():
    assert [aci318.beta1(fc) for fc in (20, 35, 70)] == approx([0.85, 0.80, 0.65])
    assert (aci318.modulus(25), aci318.rupture_modulus(25)) == approx((23_500, 3.1))
    phis = [aci318.phi_by_steel_strain(strain, 400) for strain in (0.001, 0.0035, 0.006)]
    assert phis == approx([0.65, 0.775, 0.90])
    assert aci318.concrete_shear(100, 100, 100) == approx(0.17 * 8.3 * 1e4)
    assert [aci318.axial_shear_factor(n, 1) for n in (7, -2, -5)] == approx([1.5, 0.42, 0])


def test_debonding():
    strain = 0.41 * sqrt(34.5 / (2 * 37_000 * 1.02))
    found = run("flexure", BEAM | SOFFIT)
    assert found.capacity == approx(0.9 * moment_at_frp_strain(strain, 622.2, 37_000))
    assert found.capacity == approx(444, rel=0.002)
    assert found.mode == "debonding"


def test_rupture():
    found = run("flexure", BEAM | SOFFIT, ffu=296)  # 0.9 × 0.008 is below the 0.00877 of Eq. 1a
    assert found.capacity == approx(0.9 * moment_at_frp_strain(0.0072, 622.2, 37_000))
    assert found.mode == "rupture"


def test_crushing_with_phi_in_transition():
    # 0.85·28·300·0.85c = 2700·400 + 0.85·100·200000·0.003(500 − c)/c
    k, steel, frp = 0.85 * 28 * 300 * 0.85, 2700 * 400, 0.85 * 100 * 200_000 * 0.003
    c = (steel - frp + sqrt((steel - frp) ** 2 + 4 * k * frp * 500)) / (2 * k)
    nominal = steel * (450 - 0.425 * c) + frp * (500 - c) / c * (500 - 0.425 * c)
    phi = 0.65 + 0.25 * (0.003 * (450 - c) / c - 0.002) / 0.003
    beam = {"b": 300, "h": 500, "d": 450, "fc": 28, "a_s": 2700, "fy": 400}
    found = run("flexure", BEAM | beam, plies=1, tf=0.5, wf=200, ef=200_000, ffu=3000)
    assert 0.7 < phi < 0.89
    assert (found.capacity, found.mode) == (approx(phi * nominal / 1e6), "crushing")


def cracked_beam():
    """k·d and the inertia of BEAM, in units of steel."""
    n = 200_000 / (4700 * sqrt(34.5))
    rho_n = n * 1935 / (305 * 546)
    kd = 546 * (sqrt(2 * rho_n + rho_n**2) - rho_n)
    return kd, 305 * kd**3 / (3 * n) + 1935 * (546 - kd) ** 2


def test_strain_at_bonding():
    kd, inertia = cracked_beam()
    initial = 98e6 * (610 - kd) / (200_000 * inertia)
    expected = 0.9 * moment_at_frp_strain(0.41 * sqrt(34.5 / 75_480), 622.2, 37_000, initial)
    assert run("flexure", BEAM | SOFFIT, m_bond=98).capacity == approx(expected)
    assert run("flexure", BEAM | SOFFIT, initial_strain=initial).capacity == approx(expected)
    assert "yields the steel" in run("flexure", BEAM | SOFFIT, m_bond=420).note


def test_baseline_t_beam_with_compression_steel():
    # Both steels yield: 5000·400 = 0.85·25·(500·60 + 300a) + 400·400
    a = (4600 * 400 / 21.25 - 30_000) / 300
    nominal = 21.25 * (30_000 * 670 + 300 * a * (700 - a / 2)) + 160_000 * 660
    beam = {"b": 300, "bf": 800, "hf": 60, "h": 760, "d": 700, "fc": 25, "a_s": 5000, "fy": 400}
    found = run("flexure", BEAM | beam, a_sc=400, d_sc=40)
    assert found.capacity == approx(0.9 * nominal / 1e6)


def test_service_stresses():
    kd, inertia = cracked_beam()
    initial = 98e6 * (610 - kd) / (200_000 * inertia)
    ec, steel, frp = 4700 * sqrt(34.5), 1935 * 200_000, 622.2 * 37_000
    c = brentq(lambda c: ec * 305 * c * c / 2 - steel * (546 - c) - frp * (610 - c), 1, 500)
    stiffness = steel * (546 - c / 3) * (546 - c) + frp * (610 - c / 3) * (610 - c)
    curvature = (274e6 + initial * frp * (610 - c / 3)) / stiffness
    loaded = BEAM | SOFFIT | {"m_bond": 98, "m_ser": 274}
    in_steel, in_frp = run("service-stress", loaded), run("sustained-stress", loaded)
    assert (in_steel.demand, in_steel.capacity) == approx((2e5 * curvature * (546 - c), 331.2))
    assert in_frp.demand == approx(37_000 * (curvature * (610 - c) - initial))


@pytest.mark.parametrize(
    ("fibre", "share"), [("glass", 0.2), ("basalt", 0.2), ("aramid", 0.3), ("carbon", 0.55)]
)
def test_creep_rupture_limit(fibre, share):
    assert run("sustained-stress", BEAM | SOFFIT, fibre=fibre).capacity == approx(share * 590)


@pytest.mark.parametrize(("tf", "per_width"), [(0.3, 0.45 * 1500 * 0.3), (1.0, 263)])
def test_masonry_flexure(tf, per_width):
    # The top strain stays under 0.002, on the parabola of 0.8 f'm.
    force, strain = per_width * 200, per_width / (tf * 72_000)

    def block(c):
        x = strain * c / (190 - c) / 0.002
        return 0.8 * 15 * 1000 * c * (x - x * x / 3), c * (4 - x) / (12 - 4 * x)

    _, centre = block(brentq(lambda c: block(c)[0] - force, 0.1, 30))
    wall = {"b": 1000, "h": 190, "fm": 15, "tf": tf, "wf": 200, "ef": 72_000, "ffu": 1500}
    for kind in ("masonry-wall", "masonry-beam"):
        found = run("flexure", wall, member=kind)
        assert found.capacity == approx(0.6 * force * (190 - centre) / 1e6, rel=1e-5)
        assert found.mode == "debonding"


def test_wall_under_axial_force_has_phi_at_that_force():
    # At c = 70 the steel's strain is 0.003·90/70.
    phi = 0.65 + 0.25 * (0.003 * 90 / 70 - 0.002) / 0.003
    concrete, steel = 0.85 * 28 * 1000 * 59.5, 1000 * 400
    wall = {"member": "bonded-wall", "b": 1000, "h": 200, "d": 160, "fc": 28, "a_s": 1000}
    found = run("flexure", wall, fy=400, n_ed=phi * (concrete - steel) / 1e3)
    assert found.capacity == approx(phi * (concrete * (100 - 29.75) + steel * 60) / 1e6, rel=1e-5)


def test_eccentric_column():
    # Four bars, c = 300: the near steel yields, and the far steel has 600·150/300 MPa.
    concrete = 0.85 * 28 * 400 * 255
    axial, moment = concrete + 2000 * (400 - 300), concrete * 122.5 + 2000 * 700 * 200
    column = RECTANGLE | {"fc": 28, "d": 450, "n_bars": 4}
    assert run("axial", column, eccentricity=moment / axial).capacity == approx(0.65e-3 * axial)
    assert run("flexure", column, n_ed=0.65e-3 * axial).capacity == approx(0.65e-6 * moment)


def test_circular_confinement_and_axial_force():
    fcc = 30 + 0.95 * 3.3 * (2 * 0.33 * 0.55 * 3450 / 500)  # Eq. 9 gives 0.0068
    squash = 0.85 * fcc * (pi * 250**2 - 4000) + 4000 * 400
    assert run("confinement", CIRCLE, plies=1).capacity == approx(fcc)
    assert run("axial", CIRCLE, plies=1).capacity == approx(0.65 * 0.80 * squash / 1e3)
    assert run("axial", CIRCLE, ties="spiral").capacity == approx(0.75 * 0.85 * squash / 1e3)


def test_confined_strength_is_read_at_a_strain_of_one_percent():
    pressure = 2 * 4 * 0.33 * 0.55 * 3450 / 500
    strain = 0.002 * (1.5 + 12 * pressure / 30 * (0.00825 / 0.002) ** 0.45)
    expected = 30 + 0.95 * 3.3 * pressure * 0.01 / strain
    assert run("confinement", CIRCLE, plies=4).capacity == approx(expected)


def test_rectangular_confinement():
    share = (1 - (0.8 * 440**2 + 1.25 * 340**2) / 600_000 - 0.02) / 0.98
    pressure = 2 * 6 * 0.33 * 0.55 * 3450 / sqrt(400**2 + 500**2)
    strain = 0.002 * (1.5 + 12 * share * sqrt(1.25) * pressure / 30 * 4.125**0.45)
    gain = 0.95 * 3.3 * share * 0.64 * pressure
    column = RECTANGLE | CARBON | {"corner_radius": 30}
    assert run("confinement", column, plies=2).capacity == approx(30 + gain / 3)
    for sides in ({}, {"b": 500, "h": 400}):
        found = run("confinement", column | sides, plies=6)
        assert found.capacity == approx(30 + gain * 0.01 / strain)


def test_stress_strain_curve():
    # Ec 25000, E2 1000, f'c 30: the branches meet at 60/24000.
    assert confinement.transition_strain(30, 25_000, 1000) == approx(0.0025)
    stresses = [confinement.confined_stress(e, 30, 25_000, 1000) for e in (0.001, 0.0025, 0.008)]
    assert stresses == approx([25 - 4.8, 32.5, 38])


def test_a_light_jacket_is_flagged_and_fails_its_own_check():
    light = CIRCLE | {"fc": 40}
    found = run("min-confinement", light)
    assert (found.capacity, found.demand, found.status) == (approx(2.5047), approx(3.2), "fail")
    assert "0.08" in run("axial", light).note


def test_masonry_column():
    fcm = 30 + 0.95 * 3.3 * 2.5047
    nominal = 0.8 * (0.8 * fcm * (pi * 250**2 - 4000) + 1.6e6) * (1 - (24 / 140) ** 2)
    found = run("axial", CIRCLE, member="masonry-column", fm=30, fc=float("nan"), length=3000)
    assert found.capacity == approx(0.9 * nominal / 1e3)
    assert confinement.masonry_slenderness_factor(140) == approx(0.25)


def test_ductility():
    fcc = 30 + 0.95 * 3.3 * 2.5047
    circular = 0.004 + 2.5 * (4 * 0.33 / 500) * 3450 * 0.015 / fcc
    assert run("ductility", CIRCLE).capacity == approx(circular)
    column = RECTANGLE | CARBON | {"plies": 2, "d": 450}
    ratio = 2 * 0.66 * 900 / 200_000
    rectangular = 0.004 + 1.25 * ratio * 3450 * 0.015 / run("confinement", column).capacity
    assert run("ductility", column, a_d=2).capacity == approx(rectangular)
    assert run("ductility", column, a_d=3, strain_demand=0.005).status == "fail"


@pytest.mark.parametrize(("bars", "perimeter"), [(8, 2 * sqrt(2) * 65), (20, pi * 395 / 40 + 130)])
def test_lap_splice(bars, perimeter):
    column = CIRCLE | {"plies": 3, "n_bars": bars, "db": 25, "cover": 40, "lap_length": 500}
    found = run("lap-splice", column)
    assert found.demand == approx(1.4 * pi * 12.5**2 * 400 / (perimeter * 500 * 345))
    assert found.capacity == approx(4 * 0.99 / 500)
    length = run("lap-length", column)
    assert (length.demand, length.status) == (approx(0.3 * 25 * 400 / sqrt(30)), "fail")


WEB = {"member": "bonded-beam", "b": 300, "h": 600, "d": 550, "fc": 25, "asv": 100, "s": 250}
STRIPS = WEB | CARBON | {"fyv": 400, "wf": 100, "sf": 200}
VC, VS = 0.17 * 5 * 300 * 550, 0.4 * 400 * 550
BOND_LENGTH = 23_300 / (0.33 * 230_000) ** 0.58


@pytest.mark.parametrize(("wrap", "free_ends"), [("u", 1), ("sides", 2)])
def test_open_wraps(wrap, free_ends):
    strain = (25 / 27) ** (2 / 3) * (1 - free_ends * BOND_LENGTH / 400) * BOND_LENGTH / 11_900
    vf = 66 * 230_000 * strain * sqrt(2) * 400 / 200
    found = run("shear", STRIPS, wrap=wrap, frp_top=150, fibre_angle=45)
    assert found.capacity == approx(0.75 * (VC + VS + 0.85 * vf) / 1e3)


@pytest.mark.parametrize(("ffu", "stress"), [(3450, 920), (1000, 750)])
def test_full_wrap(ffu, stress):
    found = run("shear", STRIPS, wrap="full", ffu=ffu)
    assert found.capacity == approx(0.75 * (VC + VS + 0.95 * 0.33 * stress * 550) / 1e3)


def test_shear_limits():
    most = 0.66 * 5 * 300 * 550
    heavy = run("shear", STRIPS, wrap="full", plies=10)
    assert heavy.capacity == approx(0.75 * (VC + VS + 0.95 * (most - VS)) / 1e3)
    assert run("web-crushing", STRIPS).capacity == approx(0.75 * (VC + most) / 1e3)
    assert run("shear", WEB, fyv=500).capacity == approx(0.75 * (VC + VS * 1.05) / 1e3)
    wide = STRIPS | {"wrap": "u", "sf": 240}
    spacing = run("strip-spacing", wide)
    assert (spacing.capacity, spacing.status) == (237.5, "fail")
    assert "too far apart" in run("shear", wide).note


def test_circular_column_in_shear():
    vc = 0.17 * sqrt(30) * 500 * 400 * (1 + 1e6 / (14 * pi * 250**2))
    expected = 0.75 * (vc + 0.95 * 0.66 * 920 * 400) / 1e3
    assert run("shear", CIRCLE, n_ed=1000).capacity == approx(expected)


def test_walls_in_shear():
    wall = {"member": "bonded-wall", "b": 250, "h": 2000, "fc": 25} | CARBON
    vc = 0.17 * 5 * 250 * 1600
    wrapped = run("shear", wall, wrap="full", fibre_angle=60)
    assert wrapped.capacity == approx(0.75 * (vc + 0.95 * 0.66 * 920 * 2000 * 0.75) / 1e3)
    one_face = run("shear", wall, wrap="sides", faces=1)
    assert one_face.capacity == approx(0.75 * (vc + 0.85 * 0.75 * 0.33 * 345 * 2000) / 1e3)
    assert run("shear", wall, wrap="full", b=2000, h=250).status == "not-covered"
