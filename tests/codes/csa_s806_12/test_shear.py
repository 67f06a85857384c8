"""Shear, torsion and the bars that they call for, against hand calculations."""

from functools import partial
from math import hypot, radians, tan

import numpy as np
from pytest import approx

from tests.support import verdict

csa = partial(verdict, "csa-s806-12")
BEAM = {
    "b": 300,
    "h": 550,
    "d": 500,
    "fc": 36,
    "fibre": "glass",
    "ffu": 1000,
    "ef": 50000,
    "af": 3000,
}
STIRRUPS = {"afv": 300, "s": 100, "ffv": 900, "efv": 50000}
ACTIONS = {"v_ed": 120, "m_ed": 180}  # M / (V d) = 3

# dv = 450, and EF ρ = 1000, so that kr = 11.
VC = 0.05 * 0.65 * 3**-0.5 * 11 * 36 ** (1 / 3) * 300 * 450 / 1000
KS = 750 / 950
ROOT = 0.65 * 6 * 300 * 450 / 1000


def cot(web_force=120e3, tension=0.0, moment=180e6):
    strain = (moment / 450 + web_force + 0.5 * tension) / (2 * 50000 * 3000)
    return 1 / tan(radians(30 + 7000 * strain))


def stirrup_shear(cotangent, stress=0.4 * 250):
    return 0.75 * 3 * stress * 450 * cotangent / 1000


def test_concrete_alone_with_its_bounds_size_and_arching():
    found = csa("shear", **BEAM, a_d=[3, 30, 0.5, 2, 0.5], indirect_support=[0, 0, 0, 0, 1])
    expected = [VC, 0.11 * ROOT, 0.22 * ROOT * 2.5, VC * 1.5**0.5 * 1.25, 0.22 * ROOT]
    assert found.capacity == approx(KS * np.array(expected))


def test_precast_low_density_and_strong_concrete():
    assert csa("shear", **BEAM, a_d=3, precast=True).capacity == approx(VC * KS * 70 / 65)
    assert csa("shear", **BEAM, a_d=3, density_factor=0.85).capacity == approx(VC * KS * 0.85)
    strong = csa("shear", **BEAM | {"fc": 75}, a_d=3)
    assert strong.capacity == approx(VC * KS * (60 / 36) ** (1 / 3))


def test_frp_stirrups_under_both_readings_of_the_cap():
    beam = BEAM | STIRRUPS | ACTIONS
    assert csa("shear", **beam).capacity == approx(VC + stirrup_shear(cot()))
    after = csa("shear", **beam, factors={"stirrup_cap_after": 1})
    assert after.capacity == approx(VC + stirrup_shear(cot(), 250))


def test_steel_stirrups():
    found = csa("shear", **BEAM, **ACTIONS, asv=200, s=200, fyv=400)
    assert found.capacity == approx(VC + 0.85 * 400 * 0.450 * cot())
    found = csa("min-stirrups", **BEAM, **ACTIONS, asv=200, s=200, fyv=400)
    assert (found.capacity, found.demand) == approx((1, 0.06 * 6 * 300 / 400))


def test_with_no_shear_given_the_resistance_equals_its_own_action():
    v = float(csa("shear", **BEAM, **STIRRUPS, a_d=3).capacity)
    assert v == approx(VC + stirrup_shear(cot(v * 1e3, moment=v * 1.5e6)))


def test_the_web_caps_the_resistance():
    crushing = 0.22 * 0.65 * 36 * 300 * 0.450
    assert csa("shear", **BEAM, **ACTIONS, rho_sv=0.03, fyv=500).capacity == approx(crushing)
    assert csa("web-crushing", **BEAM).capacity == approx(crushing)


def test_axial_force():
    found = csa("shear", **BEAM, **ACTIONS, n_ed=[330, -330, -900, 6000])  # 330 kN is 2 MPa
    assert found.capacity == approx(VC * KS * np.array([1 + 2 / 14, 0.4, 0, 3]))
    found = csa("shear", **BEAM, **STIRRUPS, **ACTIONS, n_ed=-330)
    assert found.capacity == approx(0.4 * VC + stirrup_shear(cot(tension=330e3)))


def test_missing_columns_are_named_and_no_shear_passes():
    assert "needs ffv" in csa("shear", **BEAM, **ACTIONS, rho_v=0.01).note
    assert "needs a_d" in csa("shear", **BEAM, v_ed=50).note
    assert csa("shear", **BEAM, **STIRRUPS, v_ed=0, m_ed=100).status == "pass"


def test_minimum_stirrups():
    found = csa("min-stirrups", **BEAM, **STIRRUPS, **ACTIONS)
    assert (found.capacity, found.demand) == approx((3, 0.07 * 6 * 300 / (0.4 * 250)))
    stiff = csa("min-stirrups", **BEAM, **STIRRUPS | {"ffv": 2500, "efv": 300000}, **ACTIONS)
    assert stiff.demand == approx(0.07 * 6 * 300 / (0.4 * 1200))
    shear = VC * KS * np.array([0.49, 0.51, 0.99, 1.01])
    bare = csa("min-stirrups", **BEAM, a_d=3, v_ed=shear, member=["beam", "beam", "slab", "slab"])
    assert list(bare.status) == ["no-demand", "fail", "no-demand", "fail"]


def test_stirrup_spacing_halves_under_high_shear_or_torsion():
    beam = BEAM | STIRRUPS | {"dbv": 12, "cover": 30}
    assert csa("stirrup-spacing", **beam, **ACTIONS).capacity == approx(270 * cot())
    high = csa("stirrup-spacing", **beam, v_ed=350, m_ed=180)  # above 347.5 kN
    assert high.capacity == approx(135 * cot(350e3))
    twisted = csa("stirrup-spacing", **beam, **ACTIONS, t_ed=20)
    assert twisted.capacity == approx(135 * cot(with_torque(120e3, 20e6, 0.9)))


AOH, PH = 228 * 478, 2 * (228 + 478)
HOOPED = BEAM | STIRRUPS | ACTIONS | {"dbv": 12, "cover": 30}


def with_torque(force, torque, share):
    return hypot(force, share * PH * torque / (2 * 0.85 * AOH))


def test_a_torque_steepens_the_struts_in_shear():
    found = csa("shear", **HOOPED, t_ed=20)
    assert found.capacity == approx(VC + stirrup_shear(cot(with_torque(120e3, 20e6, 0.9))))
    assert "needs cover" in csa("shear", **BEAM, **STIRRUPS, **ACTIONS, t_ed=20).note
    assert csa("shear", **BEAM, **ACTIONS, t_ed=20).capacity == approx(VC * KS)


def test_the_hoop_lies_outside_bars_whose_cover_comes_from_their_depth():
    # Legs of 12 mm round bars of 16 mm at 50 mm from the face leave 30 mm, as in HOOPED.
    beam = BEAM | STIRRUPS | ACTIONS | {"afv": 2 * np.pi * 36, "s": 15, "db": 16, "t_ed": 20}
    limit, stress = 0.2 * 0.65 * 36, 120e3 / (300 * 450)
    expected = 1.7 * AOH * 60 * (limit**2 - stress**2) ** 0.5 / 1e6
    assert csa("torsion", **beam).capacity == approx(expected)


def test_torsion_takes_what_shear_leaves_of_the_stirrups():
    cotangent = cot(with_torque(120e3, 20e6, 0.9))
    leg = (3 - 3 * (120 - VC) / stirrup_shear(cotangent)) / 2
    found = csa("torsion", **HOOPED | {"ffv": 600}, t_ed=20)
    assert found.capacity == approx(2 * 0.85 * AOH * 0.75 * leg * 240 * cotangent / 1e6)


def test_torsion_crushes_solid_and_box_sections():
    limit, stress = 0.2 * 0.65 * 36, 120e3 / (300 * 450)
    strong = HOOPED | {"afv": 1500, "t_ed": 20}
    solid = csa("torsion", **strong)
    assert solid.capacity == approx(1.7 * AOH * 60 * (limit**2 - stress**2) ** 0.5 / 1e6)
    box = csa("torsion", **strong, box_width=600)
    assert box.capacity == approx(1.7 * 528 * 478 * 60 * (limit - stress) / 1e6)
    assert solid.mode == box.mode == "crushing"


def test_a_beam_with_no_stirrups_takes_a_quarter_of_the_cracking_torque():
    expected = 0.25 * 165000**2 / 1700 * 0.38 * 0.65 * 6 / 1e6
    assert csa("torsion", **BEAM, t_ed=3).capacity == approx(expected)
    assert csa("min-stirrups", **BEAM, v_ed=5, a_d=3, t_ed=1.01 * expected).status == "fail"


def couple():
    block, bars = 0.796 * 0.65 * 36 * 300 * 0.88, 0.75 * 3000 * 50000 * 0.0035
    c = max(np.roots([block, bars, -bars * 500]))
    return block * c / 1000, (500 - 0.44 * c) / 1000


def test_tension_that_shear_adds_to_the_main_bars():
    force, arm = couple()
    beam = BEAM | STIRRUPS | ACTIONS
    found = csa("longitudinal-tension", **beam, n_ed=-330)
    stirrups = min(stirrup_shear(cot(tension=330e3)), 120)
    assert found.demand == approx(180 / arm + 165 + 1.3 * (120 - stirrups / 2))
    assert found.capacity == approx(force)
    assert csa("longitudinal-tension", **beam, m_peak=190).demand == approx(190 / arm)
    extended = csa("longitudinal-tension", **beam, bar_extension=[640, 650])
    assert list(extended.status) == ["pass", "no-demand"]


def test_torsion_adds_tension_to_both_faces():
    _, arm = couple()
    stirrups = min(stirrup_shear(cot(with_torque(120e3, 80e6, 0.9))), 120)
    web = 1.3 * with_torque((120 - stirrups / 2) * 1e3, 80e6, 0.45) / 1000
    assert csa("longitudinal-tension", **HOOPED, t_ed=80, m_peak=180).demand == approx(
        180 / arm + web
    )
    found = csa("compression-side-tension", **BEAM, v_ed=120, m_ed=20, n_ed=-100, af_top=400)
    assert (found.capacity, found.demand) == approx((300, 50 + 156 - 20 / arm))
    assert csa("compression-side-tension", **BEAM, **ACTIONS).status == "no-demand"


def test_anchorage_at_an_end_support():
    found = csa("end-anchorage", **BEAM, **ACTIONS, support_embedment=150, bearing=200, ld=2000)
    assert found.demand == approx(120 * cot())
    assert found.capacity == approx(0.75 * 3000 * (150 + 100 + 50 * cot()) / 2000)


def test_more_stirrups_or_bars_never_lower_the_resistance():
    rng = np.random.default_rng(1)
    beams = BEAM | {
        "fc": rng.uniform(20, 90, 200),
        "a_d": rng.uniform(0.5, 8, 200),
        "ffv": 900,
        "efv": 45000,
    }
    by_stirrups = csa("shear", **beams, rho_v=np.linspace(0, 0.03, 20)[:, None]).capacity
    by_bars = csa(
        "shear", **beams | {"af": np.linspace(500, 6000, 20)[:, None]}, rho_v=0.01
    ).capacity
    assert np.all(np.diff(by_stirrups, axis=0) > -1e-6)
    assert np.all(np.diff(by_bars, axis=0) > -1e-6)
