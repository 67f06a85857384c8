"""CNR-DT 203 against hand calculations.

For BEAM: fcd = 17, fctm = 2.8965, fctd = 1.3517, Ecm = 32837, and Ec,eff = 10946.
Uncracked: I = 4.1985e9, with its axis 274.0 from the soffit, so Mcr = 44.38 kN·m.
Cracked: x = 79.97 and I = 4.541e8 at first; x = 129.95 and I = 1.1578e9 after creep.
"""

from functools import partial

import numpy as np
import pytest
from pytest import approx

from tests.support import verdict

BEAM = {
    "b": 300,
    "h": 550,
    "d": 500,
    "fc": 30,
    "fibre": "glass",
    "ffu": 1000,
    "ef": 50_000,
    "af": 1500,
    "db": 20,
}
STIRRUPS = {"afv": 142, "s": 200, "ffv": 900, "efv": 45_000}
SLAB = {"member": "slab", "b": 1000, "h": 200, "d": 160, "af": 1005.3, "db": 16}
COLUMN = {"member": "column", "b": 300, "h": 480, "fc": 30, "fibre": "glass", "af": 2500, "db": 14}
cnr = partial(verdict, "cnr-dt-203")


def beam(name, **changes):
    return cnr(name, **BEAM | changes)


def test_crushing():
    # (17/21)·17·300·x² = 1500·175·(500 − x) gives x = 149.32; the resultant is at 0.41597 x.
    found = beam("flexure")
    assert found.mode == "crushing"
    assert found.capacity == approx(17 / 21 * 17 * 300 * 149.32 * (500 - 62.11) / 1e6, rel=2e-4)


def test_rupture():
    # εfd = 0.9·0.8·0.02/1.5 = 0.0096, or 480 MPa. With εc = 0.002: x = 86.207, C = 293.1 kN.
    found = beam("flexure", af=293_103 / 480)
    assert found.mode == "rupture"
    assert found.capacity == approx(293.103 * (500 - 3 / 8 * 86.207) / 1e3, rel=1e-4)


def test_high_strength_concrete_has_its_own_law():
    # C90: n = 1.4 and εcu = εc2 = 0.0026, so C = (7/12)·51·300·x, at 0.35294 x.
    found = beam("flexure", fc=90, af=3000, fibre="carbon", ffu=2000, ef=51_500)
    x = np.roots([7 / 12 * 51 * 300, 401_700, -401_700 * 500]).max()
    assert found.capacity == approx(7 / 12 * 51 * 300 * x * (500 - 0.35294 * x) / 1e6, rel=1e-3)


@pytest.mark.parametrize(
    ("fibre", "inside", "outside", "lasting"),
    [("glass", 0.8, 0.7, 0.3), ("aramid", 0.9, 0.8, 0.5), ("carbon", 1.0, 0.9, 0.9)],
)
def test_conversion_factors_and_temporary_structures(fibre, inside, outside, lasting):
    cases = {"exposure": ["interior", "exterior"] * 2, "temporary": [False, False, True, True]}
    found = beam("sustained-stress", fibre=fibre, m_sus=80, **cases)
    assert found.capacity == approx(1000 * lasting * np.array([inside, outside, 1, 1]))
    assert found.demand == approx(80e6 / (1500 * (500 - 129.95 / 3)), rel=1e-4)


def test_least_bars():
    assert beam("min-flexure").demand == approx(1.5 * 44.38, rel=1e-3)
    found = beam("min-flexure-area", af=[1400, 1600, 1400], afv=[0, 0, 142], s=200)
    assert list(found.status) == ["fail", "pass", "no-demand"]


def test_shear_without_stirrups():
    # 0.65 · 0.25·1.3517 · k · 1.6 · 150000, with k = 1.1, or 1 where bars stop short.
    assert beam("shear", curtailed=[False, True]).capacity == approx([57.99, 52.72], rel=1e-3)
    capped = beam("shear", ef=150_000, af=4500).capacity
    assert capped == approx(0.25 * 1.3517 * 1.1 * 2.0 * 150, rel=1e-3)


def test_stirrups_and_their_bends():
    # ffd = 0.8·900/1.5 = 480: halved, or times 540/900 where the bend was tested.
    found = beam("shear", **STIRRUPS, bend_ratio=[6, 3, 3], ffb=[np.nan, 540, np.nan])
    assert found.capacity[:2] - 57.99 == approx([0.355 * 240, 0.355 * 288], rel=1e-3)
    assert found.status[2] == "skipped"
    assert "needs ffb" in found.note
    bends = beam("stirrup-bend", bend_ratio=[6, 3, 3], ffb=[np.nan, 540, np.nan])
    assert list(bends.status) == ["pass", "no-demand", "fail"]


def test_web_crushing_caps_shear():
    crushing = 0.5 * 0.528 * 17 * 300 * 450 / 1e3
    assert beam("web-crushing").capacity == approx(crushing)
    assert beam("shear", **STIRRUPS | {"afv": 2000}).capacity == approx(crushing)


def test_least_stirrups():
    found = beam("min-stirrups", **STIRRUPS, fc=[30, 49])
    assert found.utilisation == approx(np.array([0.35, 0.42]) * 300 * 200 / 180 / 142)
    assert beam("min-stirrups", v_ed=1).status == "fail"
    assert list(beam("min-stirrups", **SLAB, v_ed=[10, 200]).status) == ["no-demand", "fail"]


def test_stirrup_spacing():
    assert beam("stirrup-spacing", **STIRRUPS, d=[500, 300]).capacity == approx([1000 / 3, 240])
    ends = beam("end-stirrup-spacing", s_end=100, h=900, d=[500, 800, 800], db=[20, 10, 20])
    assert ends.capacity == approx([125, 120, 150])
    assert beam("end-zone", end_zone=400).utilisation == approx(500 / 400)


def test_concrete_stresses():
    stress = 2 * 80e6 / (300 * 79.97 * (500 - 79.97 / 3))
    assert beam("concrete-stress", m_ser=80).utilisation == approx(stress / 18, rel=1e-3)
    lasting = beam("sustained-concrete-stress", m_sus=80)
    assert lasting.utilisation == approx(stress / 13.5, rel=1e-3)


def test_crack_width():
    # ρr = 1500/(300·125) = 0.04, so srm = 150; σf = 116.78 at 80 kN·m.
    strain = 116.78 / 50_000 * (1 - 0.25 * (44.38 / 80) ** 2)
    found = beam("crack-control", m_sus=[80, 40, 40], m_ser=[100, 42, 100])
    reopened = 1.7 * 150 * 58.39 / 50_000 * 0.75
    assert found.demand == approx([1.7 * 150 * strain, 0, reopened], rel=1e-3)
    assert found.capacity == approx(0.5)


def test_immediate_deflection():
    def elastic(moment, inertia):
        return 5 / 48 * moment * 1e6 * 6000**2 / (32_837 * inertia)

    weight = 0.5 * (44.38 / 100) ** 2
    cracked = weight * elastic(100, 4.1985e9) + (1 - weight) * elastic(100, 4.541e8)
    found = beam("deflection", span=6000, m_ser=[100, 40])
    assert found.demand == approx([cracked, elastic(40, 4.1985e9)], rel=2e-3)
    assert found.capacity == approx(24)


def test_long_term_deflection_with_creep_and_shrinkage():
    # Uncracked after creep: the axis is 282.07 deep, and I = 4.4218e9.
    def sag(axis, inertia):
        load = 5 / 48 * 80e6 * 6000**2
        shrinkage = 0.0004 * 50_000 * 1500 * (500 - axis) * 6000**2 / 8
        return (load + shrinkage) / (10_946 * inertia)

    weight = 0.25 * (44.38 / 80) ** 2
    total = weight * sag(282.07, 4.4218e9) + (1 - weight) * sag(129.95, 1.1578e9)
    dead = 5 / 48 * 40e6 * 6000**2 / (32_837 * 4.1985e9)
    loads = {"span": 6000, "m_ser": 100, "m_sus": 80, "m_dead": 40}
    found = beam("long-term-deflection", **loads, partitions=["none", "fragile"])
    assert found.demand == approx([total, total - dead], rel=2e-3)
    assert found.capacity == approx([24, 12])


def test_development():
    # At the resistance of 269.95 kN·m, σf = 175·(500 − 149.32)/149.32 = 411.0.
    found = beam("development", embedment=900, m_ed=[np.nan, 150, 20], v_ed=[np.nan, 100, 0])
    assert found.demand == approx([822.0, 822.0 * 200 / 269.95, 400], rel=1e-3)


def test_cover():
    kinds = ["beam", "beam", "slab", "slab", "column", "flat-slab"]
    exposure = ["interior", "exterior", *["interior"] * 4]
    found = cnr(
        "cover", member=kinds, exposure=exposure, fc=[30, 30, 30, 16, 30, 16], db=12, cover=30
    )
    assert found.demand == approx([25, 40, 30, 36, 35, 30])


def test_spacing_of_bars_and_secondary_bars():
    gap = beam("bar-spacing", n_bars=5)
    assert (gap.capacity, gap.demand) == approx(((300 - 80 - 100) / 4, 25))
    assert beam("max-bar-spacing", **SLAB).utilisation == approx(200 / 250, rel=1e-4)
    assert beam("secondary-bars", **SLAB, af_secondary=150).demand == approx(201.06)


def test_material_limits():
    assert list(beam("bar-strength", ffu=[399, 400]).status) == ["fail", "pass"]
    assert beam("bar-strength", **STIRRUPS | {"ffv": 350}).status == "fail"
    moduli = beam("bar-modulus", fibre=["glass", "aramid", "carbon"])
    assert moduli.demand == approx([35_000, 65_000, 100_000])
    assert beam("bar-modulus", **STIRRUPS, stirrup_fibre="aramid").status == "fail"
    assert "3.2.2" in beam("flexure", ef=30_000).note


def test_column_detailing():
    bars = cnr("min-column-bars", **COLUMN | {"fibre": ["glass", "aramid", "carbon"]})
    assert bars.demand == approx([2160, 1152, 432])
    assert cnr("tie-spacing", **COLUMN | {"db": [14, 20]}, s=200).capacity == approx([210, 250])
    ends = cnr("end-tie-spacing", **COLUMN, s=200, s_end=[50, np.nan])
    assert ends.utilisation == approx([1, 4])
    zone = cnr("end-zone", **COLUMN, end_zone=500, length=[2400, 3600, 3600], isostatic=[0, 0, 1])
    assert zone.demand == approx([480, 600, 1200])


def test_round_column():
    column = {"member": "column", "diameter": 1200, "fibre": "carbon", "af": 4000, "s": 100}
    assert cnr("min-column-bars", **column).demand == approx(0.003 * np.pi * 600**2)
    assert cnr("end-tie-spacing", **column).capacity == approx(150)
