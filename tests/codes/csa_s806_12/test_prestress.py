"""CSA S806 clause 10, against hand calculations."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

from tests.support import verdict

# A = 180,000 mm², I = 5.4e9 mm⁴, S = 18e6 mm³, e = 150 mm; Ec = 28,460 and Eci = 24,648 MPa.
# Each MPa in the 600 mm² of tendons gives −1/600 at the top, 7/1200 beside them, 1/120 below.
BEAM = {
    "member": "prestressed-beam",
    "b": 300,
    "h": 600,
    "d": 450,
    "fc": 40,
    "fci": 30,
    "af": 600,
    "db": 12,
}
BEAM |= {"fibre": "carbon", "ffu": 2400, "ef": 150_000, "fpe": 1200}
JACKED = {"fpe": np.nan, "fpj": 1500, "anchor_slip": 6, "tendon_length": 20_000}
LASTING = {"creep_coefficient": 2, "shrinkage_strain": 3e-4, "relaxation": 0.03}
BLOCK = 0.79 * 0.65 * 40 * 300 * 0.87  # N for each mm of c
PRESTRAIN = 0.008 + 7 / 28_460.5


def csa(name, **changes):
    return verdict("csa-s806-12", name, **BEAM | changes)


def crushing_moment(tension, d=450):
    """With all tension at one depth, as a function of c."""
    c = brentq(lambda c: BLOCK * c - tension(c), 10, d)
    return BLOCK * c * (d - 0.87 * c / 2) / 1e6


def bonded(c):
    return 0.85 * 600 * 150_000 * (PRESTRAIN + 0.0035 * (450 - c) / c)


def test_bonded_flexure():
    found = csa("flexure", m_ed=100)
    assert (found.capacity, found.demand) == (approx(crushing_moment(bonded)), 100)
    assert found.mode == "crushing"


def test_passive_bars():
    frp = crushing_moment(lambda c: bonded(c) + 0.75 * 800 * 50_000 * 0.0035 * (450 - c) / c)
    assert csa("flexure", af_passive=800, ffu_passive=900, ef_passive=50_000).capacity == approx(
        frp
    )
    steel = crushing_moment(lambda c: bonded(c) + 0.85 * 400 * 400)
    assert csa("flexure", a_s=400, fy=400).capacity == approx(steel)
    assert csa("flexure", af_passive=800).status == "skipped"


def test_compression_steel_counts_only_far_from_the_axis():
    steel = 0.85 * 400 * 400
    expected = crushing_moment(lambda c: bonded(c) - steel) + steel * 420 / 1e6
    found = csa("flexure", a_sc=400, fy=400, d_sc=np.array([30, 80])).capacity
    assert found == approx([expected, crushing_moment(bonded)])


@pytest.mark.parametrize(("single", "omega"), [(False, 1.5 / 20), (True, 3 / 20)])
def test_unbonded_flexure(single, omega):
    expected = crushing_moment(lambda c: 0.8 * 600 * (1200 + omega * 525 * (450 / c - 1) * 0.5))
    found = csa(
        "flexure", tensioning="unbonded", tendon_length=9000, loaded_share=0.5, single_load=single
    )
    assert found.capacity == approx(expected)


def test_rupture_of_the_tendons():
    n, reserve, force = 0.8 + 40 / 17, 0.008 - 1.75 / 28_460.5, 0.85 * 150 * 2400
    peak = 40 / (3320 * 40**0.5 + 6900) * n / (n - 1)

    def concrete(c, power):
        def stress(y):
            x = reserve * y / (450 - c) / peak
            return 0.65 * 40 * n * x / (n - 1 + x**n) * y**power

        return 300 * quad(stress, 0, c)[0]

    c = brentq(lambda c: concrete(c, 0) - force, 10, 95)
    found = csa("flexure", af=150, m_ed=50)
    assert found.capacity == approx((force * (450 - c) + concrete(c, 1)) / 1e6, rel=1e-4)
    assert (found.mode, found.demand) == ("rupture", 80)


@pytest.mark.parametrize(
    "changes",
    [{"fibre": "glass"}, {"fibre": "basalt"}, {"n_ed": 100}, {"support": "continuous"}],
)
def test_what_is_not_covered(changes):
    assert csa("flexure", **changes).status == "not-covered"


def test_missing_prestress_is_named():
    assert "needs fpe" in csa("flexure", fpe=np.nan).note
    assert "needs relaxation" in csa("flexure", **JACKED).note


def test_losses_of_a_pretensioned_beam():
    anchored = 1500 - 6 * 150_000 / 20_000
    fpi = anchored - 150_000 / 24_647.5 * (anchored * 7 / 1200 - 36e6 * 150 / 5.4e9)
    creep = 2 * (fpi * 7 / 1200 - 3) / 28_460.5 * 150_000
    fpe = 0.97 * fpi - creep - 45 - (-20 * -1e-5 * 150_000)
    given = (
        JACKED
        | LASTING
        | {"m_transfer": 36, "m_sus": 108, "temperature_rise": -20, "expansion_gap": -1e-5}
    )
    assert csa("prestress-losses", **given).capacity == approx(fpe)
    assert csa("flexure", **given).capacity == approx(csa("flexure", fpe=fpe).capacity)


def test_losses_of_a_post_tensioned_beam():
    anchored = 1500 * np.exp(-(0.3 * 0.1 + 0.004 * 10)) - 45
    fpi = anchored * (1 - 0.5 * 0.75 * 150_000 / 24_647.5 * 7 / 1200)
    duct = JACKED | {
        "tensioning": "grouted",
        "jack_distance": 10_000,
        "tendon_turn": np.degrees(0.1),
    }
    still = dict.fromkeys(LASTING, 0)
    assert csa("prestress-losses", **duct, **still, tendon_groups=4).capacity == approx(fpi)
    assert "needs friction" in csa("prestress-losses", **duct, **still, fibre="aramid").note


@pytest.mark.parametrize(
    ("name", "changes", "capacity", "demand"),
    [
        ("transfer-stress", {"fpi": 1440}, 0.25 * 30**0.5, 2.4),
        ("transfer-stress", {"fpi": 1440, "end_section": True}, 0.5 * 30**0.5, 2.4),
        ("transfer-stress", {"fpi": 1440, "m_transfer": 36}, 18, 10),
        # The tension zone is 100 mm deep, and holds 2.4 × 100 × 300 / 2 = 36 kN.
        ("transfer-stress", {"fpi": 1440, "top_resistance": 36.1}, 18, 12),
        ("transfer-stress", {"fpi": 1440, "top_resistance": 35.9}, 0.25 * 30**0.5, 2.4),
        ("concrete-stress", {"m_ser": 216}, 0.25 * 40**0.5, 2),
        ("concrete-stress", {"m_ser": 180}, 24, 8),
        ("concrete-stress", {"m_ser": 180, "m_sus": 162}, 18, 7),
        ("tendon-stress", {"fpj": 1700, "fpi": 1400}, 1680, 1700),
        ("tendon-stress", {"fpj": 1600, "fpi": 1550}, 1560, 1550),
        ("tendon-stress", {"fibre": "aramid", "fpj": 1000, "fpi": 800}, 960, 1000),
        ("tendon-stress", {"fibre": "aramid", "fpi": 800}, 840, 800),
        ("tendon-anchorage", {"n_bars": 6, "anchor_strength": 220}, 220, 216),
        (
            "deflection",
            {"span": 9000, "m_ser": 180, "m_dead": 80},
            25,
            5 / 48 * 1e8 * 81e6 / 28_460.5 / 5.4e9,
        ),
        ("min-bonded-bars", {"m_ser": 250, "af_passive": 300}, 300, 0.0033 * 90_000),
        ("min-bonded-bars", {"m_ser": 250, "tensioning": "unbonded", "fibre": "aramid"}, 0, 540),
        ("min-bonded-bars", {"m_ser": 100, "tensioning": "unbonded"}, 0, 0.0044 * 90_000),
        ("min-bonded-bars", {"m_ser": 250, "member": "prestressed-slab"}, 0, 0.0022 * 90_000),
        ("cover", {"cover": 45}, 45, 42),
        ("cover", {"cover": 45, "tensioning": "grouted"}, 45, 30),
        ("transfer-length", {"embedment": 900, "fpi": 1440}, 900, 1440 * 12 / 1.9 / 30**0.67),
        ("transfer-length", {"embedment": 900, "fpi": 1000, "strand": True}, 900, 26 * 12),
        ("transfer-length", {"embedment": 900, "fibre": "aramid"}, 900, 40 * 12),
        ("development", {"embedment": 900, "fpi": 1440}, 900, 180 * 12),
        (
            "development",
            {"embedment": 900, "fpi": 1440, "strand": True},
            900,
            12 * (1440 / 4.4 / 30**0.67 + 1200 / 2.8 / 40**0.67),
        ),
        ("development", {"embedment": 900, "fibre": "aramid", "db": 10}, 900, 1200),
    ],
)
def test_limits(name, changes, capacity, demand):
    found = csa(name, **changes)
    assert (found.capacity, found.demand) == (approx(capacity), approx(demand, rel=1e-4))


def test_minimum_resistance():
    cracking = (10 + 0.6 * 40**0.5) * 18
    assert csa("min-flexure", m_ed=np.array([np.nan, 100])).demand == approx([1.5 * cracking, 150])


def test_shear():
    # dv = 432, km = 0.5, kr = 1 + (150,000 × 600/135,000)^⅓ = 9.7358, Mdc = 180 kN·m
    concrete, draped = 0.65 * 0.05 * 0.5 * 9.7358 * 40 ** (1 / 3) * 129.6, 720 * np.sin(0.05)
    at = {"v_ed": 240, "m_ed": 432, "tendon_slope": np.degrees(0.05)}
    gain = 0.5 * draped + 180 / 1.8
    assert csa("shear", **at).capacity == approx(concrete * 750 / 900 + gain, rel=1e-4)
    assert csa("web-crushing", **at).capacity == approx(0.22 * 0.65 * 40 * 129.6 + gain)
    assert csa("web-crushing", v_ed=300, m_ed=0).capacity == approx(0.22 * 0.65 * 40 * 129.6 + 300)

    strain = (1000e3 + (240 - draped) * 1e3 - 9e7 * PRESTRAIN) / 1.8e8
    cot = 1 / np.tan(np.radians(30 + 7000 * strain))
    frp = {"afv": 300, "s": 100, "ffv": 900, "efv": 50_000}
    expected = concrete + gain + 0.75 * 3 * 100 * 0.432 * cot
    assert csa("shear", **at, **frp).capacity == approx(expected, rel=1e-4)
    assert csa("stirrup-spacing", **at, **frp).capacity == approx(0.6 * 432 * cot)
    expected = concrete + 0.9 * draped + 0.85 * 400 * 0.432 * cot
    assert csa("shear", **at, asv=200, s=200, fyv=400).capacity == approx(expected, rel=1e-4)


def test_tension_that_shear_adds_to_the_tendons():
    c = brentq(lambda c: BLOCK * c - bonded(c), 10, 450)
    arm, draped = (450 - 0.87 * c / 2) / 1000, 720 * np.sin(0.05)
    at = {"v_ed": 150, "m_ed": 200, "tendon_slope": np.degrees(0.05)}
    found = csa("longitudinal-tension", **at, m_peak=np.array([np.nan, 210]))
    assert found.capacity == approx(BLOCK * c / 1000)
    assert found.demand == approx([200 / arm + 1.3 * (150 - draped), 210 / arm])
    # The prestress leaves no strain at mid-depth, so θ = 30°.
    carried = 0.75 * 1 * 100 * 0.432 * 3**0.5
    found = csa("longitudinal-tension", **at, afv=100, s=100, ffv=900, efv=50_000)
    assert found.demand == approx(200 / arm + 1.3 * (150 - carried / 2 - draped))


def test_a_torque_or_brittle_tendons_are_not_passed_over():
    stirrups = {"v_ed": 150, "m_ed": 200, "afv": 100, "s": 100}
    assert csa("stirrup-spacing", **stirrups, t_ed=30).status == "not-covered"
    assert "1.2%" in csa("flexure", ffu=1700).note


def test_draped_tendons_put_off_the_need_for_stirrups():
    # Half of Vc is 29.2 kN, and φ Vp is 0.85 × 36 = 30.6 kN.
    found = csa("min-stirrups", v_ed=np.array([59, 61]), a_d=4, tendon_slope=np.degrees(0.05))
    assert list(found.status) == ["no-demand", "fail"]


def test_a_mixed_batch_equals_its_members():
    rows = [
        {},
        {"tensioning": "unbonded", "tendon_length": 9000},
        {"af": 150},
        {"a_sc": 400, "fy": 400, "d_sc": 30},
    ]
    blank = {
        "tensioning": "pretensioned",
        "tendon_length": np.nan,
        "af": 600,
        "a_sc": 0,
        "fy": np.nan,
        "d_sc": np.nan,
    }
    batch = {name: [row.get(name, gap) for row in rows] for name, gap in blank.items()}
    for name in ("flexure", "shear"):
        alone = [csa(name, a_d=3, **row).capacity for row in rows]
        assert csa(name, a_d=3, **batch).capacity == approx(np.array(alone))
