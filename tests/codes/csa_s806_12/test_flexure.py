"""Bending and service checks against hand calculations."""

from functools import partial
from math import sqrt

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

from frpopt.codes.common import a23_3
from tests.support import verdict

csa = partial(verdict, "csa-s806-12")
BEAM = {
    "b": 300,
    "h": 500,
    "d": 440,
    "fc": 36,
    "fibre": "glass",
    "ffu": 1000,
    "ef": 50000,
    "af": 2000,
}
EC, IG = 4500 * 6, 300 * 500**3 / 12
MCR = 0.6 * 6 * IG / 250


def crushing_by_hand(compression=0.0):
    """α1 = 0.796 and β1 = 0.88; the moment is taken about mid-depth."""
    block, bars = 0.796 * 0.65 * 36 * 300 * 0.88, 0.75 * 2000 * 50000 * 0.0035
    c = max(np.roots([block, bars - compression, -bars * 440]))
    return (block * c * (250 - 0.44 * c) + bars * (440 - c) / c * 190) / 1e6


def cracked_by_hand(af=2000):
    n_rho = 50000 / EC * af / (300 * 440)
    kd = 440 * (sqrt(n_rho**2 + 2 * n_rho) - n_rho)
    return kd, 100 * kd**3 + 50000 / EC * af * (440 - kd) ** 2


def test_rules_of_the_parent_code():
    assert a23_3.alpha1(np.array([40, 130])) == approx([0.79, 0.67])
    assert a23_3.beta1(np.array([40, 130])) == approx([0.87, 0.67])
    assert a23_3.modulus_at_any_strength(np.array([25, 64])) == approx([22500, 33300])
    assert a23_3.shear_depth(400, np.array([450, 600, np.nan])) == approx([360, 432, 360])


def test_crushing_keeps_the_demand():
    found = csa("flexure", **BEAM, m_ed=100)
    assert (found.capacity, found.demand) == approx((crushing_by_hand(), 100))
    assert found.mode == "crushing"


def test_rupture_follows_thorenfeldt_and_raises_the_demand():
    n, k = 0.8 + 36 / 17, 0.67 + 36 / 62
    peak, force = 36 / (3320 * 6 + 6900) * n / (n - 1), 0.75 * 400 * 1000

    def stress(y, c):
        x = 0.02 * y / (440 - c) / peak
        return 0.65 * 36 * 300 * n * x / (n - 1 + x ** (n * k if x > 1 else n))

    c = brentq(lambda c: quad(stress, 0, c, (c,))[0] - force, 10, 65)
    moment = force * (440 - c) + quad(lambda y: y * stress(y, c), 0, c)[0]
    found = csa("flexure", **BEAM | {"af": 400}, m_ed=50)
    assert (found.capacity, found.demand) == approx((moment / 1e6, 80), rel=1e-4)
    assert found.mode == "rupture"
    assert csa("flexure", **BEAM | {"af": 400}, m_ed=50, nominal=True).demand == approx(80)


def test_the_mode_turns_at_the_factored_balanced_ratio():
    c = 440 * 7 / (7 + 2000 * 0.02)
    balanced = 0.796 * 0.65 * 36 * 300 * 0.88 * c / (0.75 * 1000)
    found = csa("flexure", **BEAM | {"af": balanced * np.array([0.999, 1.001])})
    assert list(found.mode) == ["rupture", "crushing"]


def test_axial_force_enters_equilibrium():
    found = csa("flexure", **BEAM, n_ed=[300, -300, np.nan, -1600, 5000])
    expected = [crushing_by_hand(3e5), crushing_by_hand(-3e5), crushing_by_hand(), 0]
    assert found.capacity[:4] == approx(expected)
    assert found.status[4] == "not-covered"


def test_concrete_counts_up_to_80_mpa():
    weaker, stronger = csa("flexure", **BEAM | {"fc": [80, 110]}).capacity
    assert weaker == stronger


def test_brittle_bars_are_flagged():
    assert "1.2%" in csa("flexure", **BEAM | {"ffu": 550}).note


def test_minimum_reinforcement():
    found = csa("min-flexure", **BEAM)
    assert (found.capacity, found.demand) == approx((crushing_by_hand(), 1.5 * MCR / 1e6))
    slab = {"member": "slab", "h": 200, "ef": [40000, 200000], "af": 1000}
    assert csa("min-flexure-area", **slab).demand == approx([2000, 500])
    assert list(csa("secondary-bars", **slab, af_secondary=600).status) == ["fail", "pass"]


def test_service_and_sustained_stress():
    stress = 100e6 / (2000 * (440 - cracked_by_hand()[0] / 3))
    bars = BEAM | {"fibre": ["glass", "aramid", "carbon", "basalt"], "m_ser": 100, "m_sus": 50}
    found = csa("service-stress", **bars)
    assert found.capacity == approx([250, 350, 650, 250])
    assert found.demand == approx(stress)
    found = csa("sustained-stress", **bars)
    assert found.utilisation[0] == approx(stress / 2 / 50000 / 0.002)
    assert list(found.status) == ["pass", "no-demand", "no-demand", "pass"]


@pytest.mark.parametrize("name", ["service-stress", "sustained-stress", "crack-control"])
def test_axial_tension_is_not_passed_over_in_service(name):
    found = csa(name, **BEAM, db=25, m_ser=80, m_sus=50, n_ed=[np.nan, -300])
    assert list(found.status) == ["pass", "not-covered"]


def test_crack_control():
    stress = 100e6 / (2000 * (440 - cracked_by_hand()[0] / 3))
    z = 1.2 * 4 * stress * (60 * 2 * 60 * 300 / 4) ** (1 / 3)
    bars = BEAM | {"n_bars": 4, "db": 25}
    found = csa("crack-control", **bars, m_ser=100, exposure=["interior", "exterior"])
    assert found.demand == approx(z)
    assert found.capacity == approx([45000, 38000])
    assert csa("crack-control", **bars, m_ser=100, kb=0.6).demand == approx(z / 2)
    deep_cover = csa("crack-control", **bars | {"h": 600}, m_ser=100)
    assert deep_cover.demand == approx(z * (62.5 / 60) ** (2 / 3))
    assert "0.0015" in csa("crack-control", **bars, m_ser=40).note


def table_7(case, span):
    """The columns of a row, and its formula."""
    icr = cracked_by_hand()[1]
    eta, stiffness, p, q = 1 - icr / IG, EC * icr, 60e3, 25.0
    if case == "central load":
        g = 2 * MCR / p / span
        return {"p_live": 60}, p * span**3 / (48 * stiffness) * (1 - 8 * eta * g**3)
    if case == "two loads":
        shape = 3 * 0.3 - 4 * 0.3**3 - 8 * eta * (MCR / p / span) ** 3
        columns = {"p_live": 60, "points": 2, "point_position": 0.3}
        return columns, p * span**3 / (24 * stiffness) * shape
    if case == "uniform load":
        g = (1 - sqrt(1 - 8 * MCR / (q * span**2))) / 2
        shape = 1 - 192 / 5 * eta * (g**3 / 3 - g**4 / 4)
        return {"w_live": 25}, 5 * q * span**4 / (384 * stiffness) * shape
    if case == "tip load":
        columns = {"support": "cantilever", "p_live": 60, "point_position": 1}
        return columns, p * span**3 / (3 * stiffness) * (1 - eta * (MCR / p / span) ** 3)
    shape = 1 - eta * (sqrt(2 * MCR / q) / span) ** 4
    return {"support": "cantilever", "w_live": 25}, q * span**4 / (8 * stiffness) * shape


@pytest.mark.parametrize("span", [4000, 6000])
@pytest.mark.parametrize(
    "case", ["central load", "two loads", "uniform load", "tip load", "uniform cantilever"]
)
def test_integrated_curvature_equals_table_7(case, span):
    columns, expected = table_7(case, span)
    found = csa("deflection", **BEAM, **columns, span=span, self_weight=False)
    assert (found.demand, found.capacity) == approx((expected, span / 360), rel=1e-3)


def test_limits_of_table_6_and_long_term_growth():
    total = table_7("uniform load", 6000)[1]
    dead = 5 * 5 * 6000**4 / (384 * EC * IG)  # 22.5 kN·m leaves it uncracked
    beam = BEAM | {
        "span": 6000,
        "self_weight": False,
        "w_dead": 5,
        "w_live": 20,
        "sustained_share": 0,
    }
    found = csa("deflection", **beam, roof=True)
    assert (found.demand, found.capacity) == approx((total - dead, 6000 / 180), rel=1e-3)
    found = csa(
        "long-term-deflection",
        **beam,
        partitions=["fragile", "robust", "none"],
        load_months=[60, 6, 60],
    )
    assert found.demand[:2] == approx([total + dead, total + 0.3 * dead], rel=1e-3)
    assert found.capacity[:2] == approx([12.5, 25])
    assert found.status[2] == "no-demand"


def test_a_lone_service_moment_is_all_live_load():
    found = csa("deflection", **BEAM, span=6000, m_ser=25 * 36 / 8)
    assert found.demand == approx(table_7("uniform load", 6000)[1], rel=1e-3)
