"""Both ACI 440 codes against their closed forms, worked here apart from the solver."""

import numpy as np
import pytest
from pytest import approx

from frpopt.codes.factors import Factors
from frpopt.core.member import Member
from frpopt.files.codes import load_code
from tests.support import verdict

GUIDE, CODE = "aci-440-1r-15", "aci-440-11-22"
CE = {GUIDE: 0.8, CODE: 0.85}
BEAM = {
    "b": 300,
    "h": 550,
    "d": 500,
    "fc": 25,
    "fibre": "glass",
    "ffu": 800,
    "ef": 47_000,
    "af": 1500,
    "db": 20,
}
STIRRUPS = {"afv": 150, "s": 200, "ffv": 900, "efv": 45_000}
K = 0.0404**0.5 - 0.02  # Ec = 23500, so n = 2 and ρn = 0.02
E = 141  # Ef·εcu
both = pytest.mark.parametrize("code", [GUIDE, CODE])


def beam(code, name, **changes):
    return verdict(code, name, **BEAM | changes)


def balanced_ratio(ffu):
    return 0.85 * 0.85 * 25 / ffu * E / (E + ffu)


def stress_at_crushing(rho):
    return np.sqrt(E**2 / 4 + 0.85 * 0.85 * 25 * E / rho) - E / 2


def crushing_moment(af):
    force = af * stress_at_crushing(af / 150_000)
    return force * (500 - force / (0.85 * 25 * 300) / 2) / 1e6


def rupture_moment(af, ffu):
    return af * ffu * (500 - 0.85 * 500 * E / (E + ffu) / 2) / 1e6


@both
def test_flexure_through_the_transition(code):
    ffu, times = 800 * CE[code], np.array([0.5, 0.99, 1.01, 1.2, 1.39, 2.0])
    af = times * balanced_ratio(ffu) * 150_000
    nominal = np.where(times < 1, rupture_moment(af, ffu), crushing_moment(af))
    by_strain = 1.05 - 0.5 * stress_at_crushing(af / 150_000) / ffu
    phi = np.clip(0.3 + 0.25 * times if code == GUIDE else by_strain, 0.55, 0.65)
    found = beam(code, "flexure", af=af)
    assert found.capacity == approx(phi * nominal)
    assert list(found.mode) == ["rupture"] * 2 + ["crushing"] * 4
    assert "not checked against the standard" in found.note


@both
def test_nominal_flexure_and_its_modes(code):
    af = np.array([300.0, 1500.0])
    expected = {"crushing": crushing_moment(af), "rupture": rupture_moment(af, 800)}
    least = np.minimum(*expected.values())
    assert beam(code, "flexure", af=af, nominal=True).capacity == approx(least)
    rules, m = load_code(code), Member.of(**BEAM | {"af": af})
    modes = rules.find("flexure", "beam").modes
    for name, moment in expected.items():
        assert modes[name](m, Factors(rules.values(nominal=True), m)) / 1e6 == approx(moment)
    factored = [mode(m, Factors(rules.values(), m)) / 1e6 for mode in modes.values()]
    assert np.minimum(*factored) == approx(beam(code, "flexure", af=af).capacity)


@both
def test_a_thick_flange_acts_as_a_wide_rectangle(code):
    af = np.linspace(500, 5000, 10)
    tee = beam(code, "flexure", af=af, bf=900, hf=200).capacity
    assert tee == approx(beam(code, "flexure", af=af, b=900).capacity)


def test_two_layers_at_rupture():
    # cb = 525·141/781 = 94.78: the inner layer has 380.22/430.22 of 640 MPa.
    arm = 0.85 * 94.78 / 2
    moment = 200 * 640 * ((525 - arm) + 380.22 / 430.22 * (475 - arm)) / 1e6
    found = beam(GUIDE, "flexure", af=400, layers=2, layer_spacing=50)
    assert found.capacity == approx(0.55 * moment, rel=1e-4)


def test_the_2022_code_covers_glass_alone():
    found = beam(CODE, "flexure", fibre=["glass", "carbon", "aramid"], m_ed=10)
    assert list(found.status) == ["pass", "not-covered", "not-covered"]
    assert beam(CODE, "shear", **STIRRUPS, stirrup_fibre="carbon").status == "not-covered"


@both
def test_least_bars(code):
    found = beam(code, "min-flexure", fc=[25, 49])
    assert found.demand == approx(np.array([2.3, 2.87]) * 150_000 / (800 * CE[code]))


def test_shear_by_the_guide():
    concrete = 0.4 * 5 * 150 * K
    assert beam(GUIDE, "shear").capacity == approx(0.75 * concrete)
    # 0.004·45000 = 180; the bend holds 0.8·0.45·ffv, or 0.8·0.55·ffv at five diameters.
    found = beam(
        GUIDE, "shear", **STIRRUPS | {"ffv": [900, 400, 400]}, bend_ratio=[np.nan, np.nan, 5]
    )
    assert found.capacity == approx(0.75 * (concrete + 0.375 * np.array([180, 144, 176])))
    crushing = 0.75 * (concrete + 0.66 * 5 * 150)
    assert beam(GUIDE, "web-crushing").capacity == approx(crushing)
    assert beam(GUIDE, "shear", **STIRRUPS | {"afv": 3000}).capacity == approx(crushing)


def test_shear_by_the_2022_code():
    size = (2 / 3) ** 0.5
    found = beam(CODE, "shear", af=[1500, 300])
    assert found.capacity == approx(0.75 * size * np.array([0.42 * K, 0.066]) * 750)
    # 0.005·45000 = 225; the bend holds 0.85·200. The last has too few stirrups to lift λs.
    stirrups = STIRRUPS | {"afv": [150, 150, 50], "ffb": [500, 200, 500]}
    concrete = 0.42 * K * 750 * np.array([1, 1, size])
    by_stirrups = np.array([0.375 * 225, 0.375 * 170, 0.125 * 225])
    assert beam(CODE, "shear", **stirrups).capacity == approx(0.75 * (concrete + by_stirrups))


def test_least_stirrups_and_their_spacing():
    # φVc = 40.7 kN.
    assert list(beam(GUIDE, "min-stirrups", v_ed=[20, 21]).status) == ["no-demand", "fail"]
    found = beam(GUIDE, "min-stirrups", **STIRRUPS, v_ed=100)
    assert found.utilisation == approx(0.35 * 300 * 200 / 180 / 150)
    found = beam(CODE, "min-stirrups", **STIRRUPS, v_ed=100, fc=49)
    assert found.utilisation == approx(0.434 * 300 * 200 / 225 / 150)
    spacing = beam(CODE, "stirrup-spacing", **STIRRUPS, h=1500, d=[500, 1400])
    assert spacing.capacity == approx([250, 600])


def test_sustained_stress():
    fibres = {"fibre": ["glass", "aramid", "carbon"], "exposure": "exterior"}
    found = beam(GUIDE, "sustained-stress", m_sus=60, **fibres)
    assert found.capacity == approx(800 * np.array([0.2 * 0.7, 0.3 * 0.8, 0.55 * 0.9]))
    assert found.demand == approx(60e6 / (750_000 * (1 - K / 3)))
    assert beam(CODE, "sustained-stress").capacity == approx(0.3 * 0.85 * 800)


def test_crack_control():
    moments = np.array([30, 90, 400])
    reach = 47_000 * 750_000 * (1 - K / 3) / (moments * 1e6)
    for code, scale, first, second in ((GUIDE, 0.5, 1.15, 0.92), (CODE, 1 / 1.2, 0.81, 0.66)):
        found = beam(code, "crack-control", n_bars=5, m_ser=moments)
        widest = np.minimum(first * scale * reach - 100, second * scale * reach)
        assert found.capacity == approx(widest)
        assert found.demand == approx(50)
        assert list(found.status) == ["pass", "pass", "fail"]


@pytest.mark.parametrize(("code", "share"), [(GUIDE, 1.0), (CODE, 0.8)])
def test_deflections(code, share):
    gross, x = 300 * 550**3 / 12, 500 * K
    cracked = 100 * x**3 + 3000 * (500 - x) ** 2
    r = share * 3.1 * gross / 275 / 100e6
    effective = cracked / (1 - (1.72 - 0.72 * r) * r**2 * (1 - cracked / gross))
    per_moment = 5 / 48 * 1e6 * 6000**2 / 23_500
    live = per_moment * (100 / effective - 30 / gross)
    loads = {"span": 6000, "m_ser": 100, "m_sus": 50, "m_dead": 30}
    now = beam(code, "deflection", **loads, roof=[False, True])
    assert now.utilisation == approx(live * np.array([360, 180]) / 6000, rel=1e-3)
    later = beam(code, "long-term-deflection", **loads, partitions=["robust", "fragile"])
    total = live + 1.2 * per_moment * 50 / effective
    assert later.utilisation == approx(total * np.array([240, 480]) / 6000, rel=1e-3)


@both
def test_development_and_laps(code):
    # Five bars at 50 mm centres, so C = 25.
    def length(alpha):
        return 20 * (alpha * stress_at_crushing(0.01) / 0.415 - 340) / (13.6 + 1.25)

    found = beam(code, "development", n_bars=5, embedment=900, top_bar=[False, True])
    assert found.demand == approx([length(1), length(1.5)])
    assert beam(code, "lap-splice", n_bars=5, lap_length=900).demand == approx(1.3 * length(1))
    assert beam(code, "bar-spacing", n_bars=5).utilisation == approx(80 / 3 / 30)
