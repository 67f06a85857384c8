"""ISIS Canada against its two worked examples and hand calculations."""

from functools import partial

import numpy as np
from pytest import approx

from tests.support import verdict

PRECAST = {"fc": 35, "precast": True}
EXAMPLE_1 = dict(b=350, h=600, d=554, fibre="glass", ffu=617, ef=42_000, af=8 * 129, **PRECAST)
EXAMPLE_2 = dict(b=300, h=500, d=455, fibre="carbon", ffu=1596, ef=111_000, af=6 * 71, **PRECAST)
BEAM = {
    "b": 300,
    "h": 550,
    "d": 500,
    "fc": 25,
    "fibre": "glass",
    "ffu": 1000,
    "ef": 50_000,
    "af": 1500,
    "db": 20,
}
STIRRUPS = {"afv": 150, "s": 100, "ffv": 900, "efv": 50_000}
isis = partial(verdict, "isis-canada")


def beam(name, **changes):
    return isis(name, **BEAM | changes)


def test_example_1():
    found = isis("flexure", **EXAMPLE_1)
    assert (found.capacity, found.mode) == (approx(136.1, rel=0.01), "rupture")
    # The example has Mcr = 74.0, though the gross section alone gives 74.5.
    assert isis("min-flexure", **EXAMPLE_1).demand == approx(111, rel=0.02)


def test_example_2():
    found = isis("flexure", **EXAMPLE_2)
    assert (found.capacity, found.mode) == (approx(196, rel=0.01), "crushing")
    assert isis("min-flexure", **EXAMPLE_2).demand == approx(68.7, rel=0.01)


def test_least_bars():
    assert beam("min-flexure-area").demand == approx(5 * 5 / 12_000 * 150_000)


def test_shear_without_stirrups_falls_with_depth():
    # φc·√fc·√(Ef/Es)·b = 0.6·5·0.5·300 = 450 N/mm.
    found = beam("shear", h=2100, d=[250, 500, 2000])
    assert found.capacity == approx([0.2 * 112.5, 260 / 1500 * 225, 0.1 * 900])
    assert "secondary source" in found.note


def test_stirrups():
    # Strain: 0.0001·√(25·0.01/0.005) = 0.000707, or 35.36 MPa.
    # ρv·125 = 0.625 passes the least 0.3, so the concrete's coefficient is 0.2.
    found = beam("shear", **STIRRUPS)
    assert found.capacity == approx(45 + 0.4 * 1.5 * 35.355 * 0.45, rel=1e-4)
    # Four times the stirrups halve σv.
    found = beam("shear", **STIRRUPS | {"afv": 600})
    assert found.capacity == approx(45 + 0.4 * 6 * 17.678 * 0.45, rel=1e-4)


def test_few_stirrups_are_limited_by_strain_or_by_their_bends():
    few = STIRRUPS | {"afv": 10, "ffv": [900, 300]}
    stress = np.array([0.0025 * 50_000, 0.45 * 300 / 1.5])
    assert beam("shear", **few).capacity == approx(39 + 0.4 * 0.1 * stress * 0.45)


def test_web_crushing_and_stirrup_rules():
    assert beam("web-crushing").capacity == approx(39 + 0.8 * 0.6 * 5 * 150)
    least = beam("min-stirrups", **STIRRUPS, v_ed=[19, 20])
    assert least.utilisation == approx([np.nan, 0.3 / 0.625], rel=1e-4, nan_ok=True)
    assert beam("stirrup-spacing", **STIRRUPS, v_ed=[224, 226]).capacity == approx([350, 175])


def test_strain_in_service():
    # n = 2.2222, k = 0.18976; Mcr is about 46 kN·m.
    at_a_crack = 1e6 / (1500 * 500 * (1 - 0.18976 / 3) * 50_000)
    found = beam("crack-control", m_sus=[60, 30], m_ser=90)
    assert found.demand == approx([60 * at_a_crack, 30 * at_a_crack], rel=1e-4)
    assert found.capacity == approx(0.002)
    full = beam("crack-control", m_sus=60, m_ser=90, factors={"cracks_under_full_load": 1})
    assert full.demand == approx(90 * at_a_crack, rel=1e-4)
    # Uncracked, the axis is 277.5 deep and I = 4.2512e9.
    whole = beam("crack-control", m_sus=30, m_ser=40).demand
    assert whole == approx(30e6 * 222.5 / (22_500 * 4.2512e9), rel=1e-3)


def test_deformability_of_example_2():
    # Failure: c = 87/0.88 and Mr = 196. Service: ρn = 0.013012, so k = 0.14883.
    at_failure = 0.0035 / (87 / 0.8825) * 196e6
    in_service = 0.002 / (455 * (1 - 0.14883)) * 426 * 222 * 455 * (1 - 0.14883 / 3)
    found = isis("deformability", **EXAMPLE_2)
    assert (found.capacity, found.demand) == approx((at_failure / in_service, 4), rel=0.015)


def test_span_over_depth():
    supports = ["simple", "continuous", "cantilever"]
    for kind, ratios in (("beam", [16, 18.5, 8]), ("slab", [20, 24, 10])):
        found = beam("span-depth", member=kind, span=5500, support=supports)
        assert found.capacity == approx(np.array(ratios) * 0.6**0.5)
        assert found.demand == approx(10)


def test_cover_is_to_the_main_bars():
    cases = {"member": ["beam", "beam", "slab", "slab", "beam"], "db": [6, 6, 6, 6, 24]}
    exposure = ["interior", "exterior", "interior", "exterior", "interior"]
    found = isis("cover", **cases, exposure=exposure, cover=30, dbv=10)
    assert found.demand == approx([40, 50, 20, 30, 60])
    assert found.capacity == approx(40)


def test_spacing():
    found = beam("bar-spacing", member=["beam", "slab", "slab"], db=10, aggregate=[20, 20, 40])
    assert found.demand == approx([40, 30, 56])
    slab = {"member": "slab", "h": [80, 200], "d": 60, "n_bars": 4, "db": 12}
    assert isis("max-bar-spacing", **slab).utilisation == approx([250 / 400, 250 / 500])


def test_development_length_is_the_makers():
    assert beam("development", embedment=500, ld=600).utilisation == approx(1.2)
    assert beam("development", embedment=500).status == "skipped"
