"""Beams and slabs by hand. The guidance has no worked examples."""

from functools import partial

import numpy as np
import pytest
from pytest import approx

from frpopt.codes.factors import Factors
from frpopt.core.member import Member
from frpopt.files.codes import load_code
from tests.support import verdict

CODES = ("istructe-bs8110", "istructe-bs5400")
BEAM = {"b": 300, "h": 550, "d": 500, "fcu": 40, "fibre": "glass", "ffu": 900, "ef": 45_000}
LINKS = {"afv": 200, "s": 100, "efv": 54_000, "ffv": 900}  # 0.0025 × 54,000 / 1.8 = 75 MPa
BARS = {"n_bars": 4, "db": 20, "dbv": 10, "afv": 0}  # cover 30; centres 50 in, 66.7 apart


def run(code, name, **columns):
    return verdict(code, name, **(BEAM | {"af": 1200} | columns))


building, bridge = (partial(run, code) for code in CODES)


def pair(found):
    return float(found.capacity), float(found.demand)


def test_crushing():
    # 17.867 × 0.9 × 300 x² = 6000 × 25,000 × 0.0035 (500 − x) gives x = 185.12.
    found = building("flexure", af=6000)
    assert found.capacity == approx(4824 * 185.12 * (500 - 0.45 * 185.12) / 1e6, rel=1e-4)
    assert found.mode == "crushing"


def test_crushing_below_a_flange():
    # 17.867 × 200 × 80 + 4824 x = 525,000 (500 − x) / x gives x = 163.93.
    web = 4824 * 163.93 * (500 - 0.45 * 163.93)
    found = building("flexure", af=6000, bf=500, hf=80)
    assert found.capacity == approx((web + 285_867 * 460) / 1e6, rel=1e-4)


def test_rupture():
    # 300 kN at a strain of 0.01. With ε0 = 0.001239, x = 72.9 gives εc = 0.001707, r = ε0 / εc
    # = 0.726 and 17.867 × 300 x (1 − r / 3) = 296 kN; x = 73.55 balances, with r = 0.7186.
    r = 0.7186
    centre = 73.55 * (1 - (1 / 2 - r * r / 12) / (1 - r / 3))
    found = building("flexure")
    assert found.capacity == approx(0.3 * (500 - centre), rel=5e-4)
    assert found.mode == "rupture"


@pytest.mark.parametrize("af", [1200, 6000])
def test_a_bridge_needs_15_percent_more_even_when_nominal(af):
    found = bridge("flexure", af=af, m_ed=100, nominal=True)
    assert pair(found) == approx((building("flexure", af=af, nominal=True).capacity, 115))


@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize(
    ("fibre", "temporary", "expected"),
    [("glass", False, (3.6, 1.8)), ("aramid", False, (2.2, 1.1)), ("carbon", False, (1.8, 1.1))]
    + [(fibre, True, (1.25, 1.1)) for fibre in ("glass", "aramid", "carbon")],
)
def test_factors(code, fibre, temporary, expected):
    f = Factors(load_code(code).values(), Member.of(fibre=fibre, temporary=temporary))
    assert (f.gamma_f, f.gamma_e) == expected


def test_bridge_loads():
    code = load_code(CODES[1])
    f = Factors(code.values(), Member.of())
    assert code.loads.factored({"dead": 2, "live": 1}, f) == approx(1.1 * (2.3 + 1.5))
    assert code.loads.factored({"dead": 1, "wind": 1}, f) == approx(1.1 * (1.15 + 1.4))


VC = 0.27 * 0.1**0.33 * 40**0.33 / 1.25  # 100 × 1200 × 0.125 / (300 × 500) = 0.1


@pytest.mark.parametrize(
    ("columns", "stress"),
    [
        ({}, VC),
        ({"d": 250, "af": 600}, VC * 1.6**0.25),
        ({"fcu": 80}, VC * 2**0.33),
        ({"fibre": "carbon", "ef": 400_000, "af": 6000}, VC * 30**0.33),
        ({"density_factor": 0.85}, 0.8 * VC),
        (LINKS, VC + 2 * 75 / 300),
        (LINKS | {"ffb": 216}, VC + 2 * 60 / 300),
        (LINKS | {"stirrup_fibre": "carbon", "efv": 300_000}, VC + 2 * 500 / 1.1 / 300),
        (LINKS | {"afv": 4000}, 5),
        ({"a_d": 1}, VC),
        ({"a_d": 1, "factors": {"near_support": 1}}, 2 * VC),
        ({"a_d": 1, "factors": {"near_support": 1}, "indirect_support": True}, VC),
        ({"a_d": 2.2, "n_ed": 165}, VC + 0.6 * 0.5),
        ({"n_ed": 165}, VC),
        ({"n_ed": -16.5}, VC - 0.06),
    ],
)
def test_shear_in_a_building(columns, stress):
    assert building("shear", **columns).capacity == approx(stress * 0.3 * columns.get("d", 500))


@pytest.mark.parametrize(
    ("columns", "stress"),
    [
        ({"fcu": 80}, VC),
        ({"d": 250, "af": 600}, VC * 2**0.25),
        ({"d": 2500, "h": 2600, "af": 6000}, VC * 0.7),
        (LINKS, VC + 0.5 - 0.4),
        (LINKS | {"s": 200}, VC),
        (LINKS | {"afv": 4000}, 0.75 * 40**0.5),
    ],
)
def test_shear_in_a_bridge(columns, stress):
    assert bridge("shear", **columns).capacity == approx(stress * 0.3 * columns.get("d", 500))


def test_the_fibre_is_needed_only_for_its_factors():
    assert "needs fibre" in building("shear", fibre="").note
    assert building("shear", fibre="", nominal=True).status == "no-demand"


def test_web_crushing():
    assert building("web-crushing", fcu=25).capacity == approx(4 * 150)
    assert bridge("web-crushing", fcu=50).capacity == approx(4.75 * 150)


def test_shear_adds_to_the_tension_in_a_bridge():
    found = bridge("shear-tension", af=6000, m_ed=200, v_ed=100, **LINKS)
    assert pair(found) == approx((1500, 200 / (0.5 - 0.45 * 0.18512) + 50), rel=1e-4)


def test_least_links():
    shear = np.array([0.49, 0.51, 1.01]) * VC * 150
    assert list(building("min-stirrups", v_ed=shear).status) == ["no-demand", "fail", "fail"]
    for code in (building, bridge):
        slab = code("min-stirrups", member="slab", v_ed=shear)
        assert list(slab.status) == ["no-demand", "no-demand", "fail"]
        assert pair(code("min-stirrups", v_ed=100, **LINKS)) == approx((0.5, 0.4))
        assert pair(code("stirrup-spacing", **LINKS)) == (375, 100)
    assert bridge("min-stirrups").status == "fail"


def test_least_links_hold_between_the_end_zones_of_a_beam():
    thinned = LINKS | {"s": 200, "s_end": 100, "v_ed": 0.4 * VC * 150}
    assert pair(building("min-stirrups", **thinned)) == approx((0.25, 0.4))


MODULUS = 300**2 * (550 - 100) / 2 / 1e6  # kN·m for each MPa
CAGE = LINKS | {"dbv": 10, "cover": 30, "af_torsion": 4000}  # x1 = 230, y1 = 480
CORE = 0.8 * 230 * 480 / 1e6


@pytest.mark.parametrize(
    ("code", "columns", "torque"),
    [
        (building, {}, 0.4 * MODULUS),
        (building, {"fcu": 25}, 0.335 * MODULUS),
        (bridge, {}, 0.42 * MODULUS),
        (building, CAGE, CORE * 150),
        (building, CAGE | {"legs": 3}, CORE * 100),
        (building, CAGE | {"af_torsion": 1420}, CORE * 1420 * 62.5 / 710),
        (bridge, CAGE | {"af_torsion": 1420, "ffu": 720}, CORE * 1420 * 75 * 0.8 / 710),
        (building, CAGE | {"v_ed": (VC + 0.1) * 150}, CORE * 120),
        (bridge, CAGE | {"afv": 400, "v_ed": (VC + 0.1) * 150}, CORE * 150),
        (building, CAGE | {"afv": 4000, "af_torsion": 1e5}, 5 * 480 / 550 * MODULUS),
        (building, CAGE | {"afv": 4000, "af_torsion": 1e5, "v_ed": 300}, 3 * MODULUS),
    ],
)
def test_torsion(code, columns, torque):
    assert code("torsion", **columns).capacity == approx(torque)


def test_spacing_of_links_for_torsion():
    assert building("torsion-spacing", **CAGE).capacity == 200
    assert bridge("torsion-spacing", **CAGE).capacity == 710 / 4


@pytest.mark.parametrize("code", [building, bridge])
def test_anchorage(code):
    # The fibre's factor cancels in 900 × 20 / (4 × 9), until it falls below 1.4.
    length = partial(code, "development", db=20, bond_strength=9, embedment=600)
    assert pair(length()) == approx((600, 500))
    assert length(temporary=True).demand == approx(500 * 1.4 / 1.25)
    assert length(density_factor=0.8).demand == approx(625)
    assert length(bond_strength=np.nan).status == "skipped"


def test_laps():
    lap = {"db": 20, "bond_strength": 9, "lap_length": 900, "lap_gap": 130, "cover": 40}
    assert building("lap-splice", **lap).demand == approx(500)
    assert building("lap-splice", **(lap | {"lap_gap": 110})).demand == approx(700)
    assert building("lap-splice", **(lap | {"cover": 30}), top_bar=True).demand == approx(1000)
    assert building("lap-splice", **(lap | {"bond_strength": 30})).demand == approx(300)
    assert bridge("lap-splice", **lap).demand == approx(700)
    assert bridge("lap-splice", **(lap | {"lap_gap": 150})).demand == approx(650)


def test_local_bond():
    found = bridge("local-bond", db=20, bond_strength=9, v_ed=120)
    assert pair(found) == approx((0.8 * 2.5, 120e3 / (240 * 500)))


def test_amounts_of_bars():
    assert building("min-flexure").demand == approx(0.0013 * 165_000)
    assert building("min-flexure", bf=800, hf=100).demand == approx(0.0018 * 165_000)
    assert bridge("min-flexure").demand == approx(225)
    assert building("max-reinforcement", bf=800, hf=100).capacity == approx(0.04 * 215_000)


def test_cover_and_gaps():
    assert pair(building("cover", **BARS)) == (30, 20)
    assert building("cover", db=32, dbv=8, cover=30).demand == 24
    assert pair(bridge("cover", **BARS)) == (30, 25)
    assert pair(building("bar-spacing", **BARS)) == approx((200 / 3 - 20, 25))
    close = BARS | {"layers": 2, "layer_spacing": 35, "cover": 30}
    assert pair(building("bar-spacing", **close)) == approx((15, 20))
    assert pair(bridge("bar-spacing", **close, precast=True)) == approx((15, 40 / 3))


def test_greatest_spacing():
    two = BARS | {"n_bars": 2}
    assert pair(building("max-bar-spacing", **two)) == (160, 180)
    assert building("max-bar-spacing", **two, m_ser=50).status == "no-demand"
    assert pair(bridge("max-bar-spacing", **two)) == (300, 200)
    slab = {"member": "slab", "b": 1000, "d": 200, "af": 1000, "n_bars": 5, "db": 16}
    assert pair(building("max-bar-spacing", **slab)) == approx((320, 184))
    assert building("max-bar-spacing", **slab, m_ser=10).capacity == 600


def test_side_bars():
    side = partial(building, "side-bars", h=900, side_db=16)
    assert pair(side(side_spacing=200)) == approx((16, (200 * 300 / 250) ** 0.5))
    assert pair(side(side_spacing=300, side_db=25)) == (250, 300)


def test_joints():
    joint = LINKS | {"interface_strength": 0.3, "interface_stress": 1}
    assert building("interface-shear", **joint).capacity == approx(0.5)
    assert "under nominal" in building("interface-shear", **(joint | {"s": 125})).note  # 0.556%
    assert "under nominal" not in building("interface-shear", **(joint | {"s": 115})).note
    assert bridge("interface-shear", **joint).capacity == approx(0.3 + 0.8 * 250 / 150)
    assert bridge("interface-shear", **(joint | {"s": 20})).capacity == approx(3.6)


def cracked_by_hand(modulus, moment):
    """The neutral axis, and the strain in 1200 mm² of bars with a design modulus of 25 GPa."""
    n_rho = 25_000 / modulus * 0.008
    x = 500 * (np.sqrt(n_rho**2 + 2 * n_rho) - n_rho)
    return x, moment * 1e6 / (500 - x / 3) / (1200 * 25_000)


def test_crack_width_in_a_building():
    x, strain = cracked_by_hand(14_000, 60)
    mean = strain * (550 - x) / (500 - x) - 300 * (550 - x) ** 2 / (3 * 3e7 * (500 - x))
    corner = 50 * 2**0.5 - 10
    width = 3 * corner * mean / (1 + 2 * (corner - 40) / (550 - x))
    assert pair(building("crack-control", m_ser=60, **BARS)) == approx((0.3, width))
    assert building("crack-control", m_ser=5, **BARS).demand == 0


def test_a_bridge_in_service():
    x, strain = cracked_by_hand(30_800 * 0.625, 60)
    service = partial(bridge, m_ser=60, m_sus=45, **(BARS | {"n_bars": 2}))
    assert pair(service("service-stress")) == approx((675, strain * 25_000))
    assert pair(service("concrete-stress")) == approx((20, 2 * strain * 3e7 / (300 * x)))
    mean = strain * (550 - x) / (500 - x) - 3.8 * 165_000 / (strain * 1200) * (1 - 15 / 45) * 1e-9
    midway = np.hypot(100, 50) - 10
    width = 3 * midway * mean / (1 + 2 * (midway - 30) / (550 - x))
    assert service("crack-control").demand == approx(width)


@pytest.mark.parametrize("code", [building, bridge])
@pytest.mark.parametrize("name", ["flexure", "shear"])
def test_more_bars_never_weaken_and_a_batch_equals_its_members(code, name):
    areas = np.geomspace(100, 9000, 60)
    batch = code(name, af=areas).capacity
    assert (np.diff(batch) > 0).all()
    assert batch[::10] == approx([float(code(name, af=af).capacity) for af in areas[::10]])


def test_bars_against_shrinkage():
    slab = bridge("shrinkage-bars", member="slab", b=1000, h=700, af_shrinkage=2000)
    assert pair(slab) == approx((2000, 0.005 * 600_000))
    assert bridge("shrinkage-bars", af_shrinkage=2000).demand == approx(0.005 * 165_000)


def deflection_by_hand(moment, tension=1.0, creep=0, shrinkage=0):
    """A simple span of 6 m under a uniform load, by virtual work on a fine grid."""
    modulus = 28_000 / (1 + creep)
    n, (x, _) = 25_000 / modulus, cracked_by_hand(modulus, 0)
    inertia = 100 * x**3 + n * 1200 * (500 - x) ** 2
    extra = (n - 1) * 1200
    centre = 275 + extra * 225 / (165_000 + extra)
    whole = 300 * 550**3 / 12 + 165_000 * (centre - 275) ** 2 + extra * (500 - centre) ** 2
    z = np.arange(0.5, 3000)
    moments = moment * 1e6 * (1 - (1 - z / 3000) ** 2)
    on_bars = moments - tension * 100 * (550 - x) ** 3 / (500 - x)
    split = (on_bars / modulus + shrinkage * n * 1200 * (500 - x)) / inertia
    plain = (moments / modulus + shrinkage * n * 1200 * (500 - centre)) / whole
    return np.sum(np.maximum(split, plain) * z)


@pytest.mark.parametrize("moment", [10, 40, 90])
def test_immediate_deflection(moment):
    found = building("deflection", span=6000, m_ser=moment)
    assert pair(found) == approx((24, deflection_by_hand(moment)), rel=1e-4)


def test_long_term_deflection():
    total = deflection_by_hand(60) - deflection_by_hand(45) + deflection_by_hand(45, 0.55, 2, 4e-4)
    partitions = np.array(["none", "robust", "fragile"])
    moments = {"m_ser": 60, "m_sus": 45, "m_dead": 20}
    found = building("long-term-deflection", span=6000, partitions=partitions, **moments)
    later = total - deflection_by_hand(20)
    assert found.capacity == approx([24, 6000 / 350, 12])
    assert found.demand == approx([total, later, later], rel=1e-4)


def test_secondary_bars():
    slab = {"member": "slab", "b": 1000, "af_secondary": 700}
    assert pair(building("secondary-bars", **slab)) == approx((700, 715))
    assert pair(bridge("secondary-bars", **slab)) == approx((700, 600))
    wall = slab | {"member": "wall"}
    assert building("secondary-bars", **wall).demand == approx(0.0025 * 550_000)
    assert bridge("secondary-bars", **wall).demand == approx(0.003 * 550_000)


@pytest.mark.parametrize(("check", "multiple"), [(building, 2), (bridge, 1.5)])
def test_bearing_inside_a_bend(check, multiple):
    # 250 MPa on 314.16 mm², over 100 × 20. The corner bar has 40 + 20 mm, less than its spacing.
    found = check("bend-bearing", **BARS, hook_radius=100, density_factor=[1, 0.8])
    limit = multiple * 40 / (1 + 2 * 20 / 60)
    assert found.capacity == approx([limit, 2 / 3 * limit])
    assert found.demand == approx(39.27, abs=0.01)
    in_slab = check("bend-bearing", **BARS, hook_radius=100, member="slab")
    assert in_slab.capacity == approx(multiple * 40 / (1 + 2 * 20 / 75))


def test_torsion_of_a_box():
    # Walls of 150 enclose 650² mm², with a perimeter of 2600. Links and bars work at 75 MPa.
    box = {"box_width": 800, "h": 800, "d": 750, "cover": 30, **LINKS}
    found = bridge("torsion", **box, af_torsion=[0, 2400, 6000])
    flows = [0.42 * 150, 2400 * 75 / 2600, 100 / 100 * 75]
    assert found.capacity == approx([2 * 650**2 * flow / 1e6 for flow in flows])
    assert building("torsion", **box).status == "not-covered"


def test_a_flange_in_tension_doubles_the_least_bars():
    found = building("min-flexure", bf_tension=900, hf_tension=120)
    assert found.demand == approx(0.0026 * 300 * 550)


def test_deflection_of_a_bridge():
    # Ec = 30,800 and Er = 25,000 MPa: x = 53.83 and Icr = 2.095e8, and the cracked concrete
    # carries 300 × 496.17³ / (3 × 446.17) = 27.38 kN·m. Uncracked, I is close to b h³ / 12.
    x = np.linspace(0, 3000, 3001)
    moment = 60e6 * x * (6000 - x) / 3000**2
    curvature = np.maximum(moment / 4.16e9, (moment - 27.38e6) / 2.095e8) / 30_800
    found = bridge("deflection", span=6000, m_ser=60, deflection_limit=300)
    assert pair(found) == approx((20, np.sum(curvature * x)), rel=3e-3)
    assert bridge("deflection", span=6000, m_ser=60).status == "skipped"
