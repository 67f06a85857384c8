"""What the codes other than CSA S806 do with an action or a detail that a rule cannot count."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import frpopt
from frpopt.files.codes import load_code
from tests.support import verdict

BRITISH = ("istructe-bs8110", "istructe-bs5400")
NO_TORSION = ("cnr-dt-203", "isis-canada", "aci-440-1r-15", "aci-440-11-22")
CODES = (*BRITISH, *NO_TORSION)
BEAM = {
    "b": 300, "h": 500, "d": 450, "fc": 36, "fibre": "glass", "ffu": 900, "ef": 50_000,
    "n_bars": 4, "db": 20,
}  # fmt: skip
ACTIONS = {"m_ed": 50, "v_ed": 20, "m_ser": 30, "m_sus": 20, "span": 4000, "deflection_limit": 250}
STIRRUPS = {"afv": 50 * np.pi, "s": 150}  # two legs of 10 mm


def statuses(code, name, **columns):
    return verdict(code, name, **(BEAM | ACTIONS | columns)).status.tolist()


@pytest.mark.parametrize("code", CODES)
def test_nothing_in_service_passes_under_axial_tension(code):
    checks = load_code(code).checks
    for name in {c.name for c in checks if c.group == "service"} - {"span-depth"}:
        plain, pulled = statuses(code, name, n_ed=[0, -1])
        assert plain in ("pass", "fail") and pulled == "not-covered", name


@pytest.mark.parametrize("code", CODES)
def test_flexure_ignores_only_a_light_thrust(code):
    limit = 675 if code in BRITISH else 540  # 0.1 × 300 × 500 times fcu = 45, or fc = 36
    found = statuses(code, "flexure", n_ed=[-1, 0, limit - 1, limit + 1])
    assert found == ["not-covered", "pass", "pass", "not-covered"]
    assert "ignored" in verdict(code, "flexure", **BEAM, n_ed=100).note


@pytest.mark.parametrize("code", ["cnr-dt-203", "istructe-bs5400"])
def test_a_thrust_would_raise_the_stress_in_the_concrete(code):
    assert statuses(code, "concrete-stress", n_ed=[0, 1]) == ["pass", "not-covered"]


@pytest.mark.parametrize("code", CODES)
def test_shear_with_tension_or_a_torque(code):
    pulled = "pass" if code == "istructe-bs8110" else "not-covered"  # it has 3.4.5.12
    assert statuses(code, "shear", n_ed=[1, -1]) == ["pass", pulled]
    twisted = "pass" if code in BRITISH else "not-covered"  # their `torsion` takes the torque
    assert statuses(code, "shear", t_ed=[0, 1]) == ["pass", twisted]
    assert statuses(code, "shear", t_ed=1, member="slab") == "not-covered"


@pytest.mark.parametrize("code", CODES)
def test_a_bundle_is_not_taken_for_single_bars(code):
    names = {"cover", "bar-spacing", "max-bar-spacing", "development", "lap-splice"}
    names -= {"development"} if code == "isis-canada" else set()  # the maker gives it
    given = {"embedment": 900, "lap_length": 900, "bond_strength": 9, "member": "slab"}
    for name in names & set(load_code(code).check_names):
        single, paired = statuses(code, name, bundle=[1, 2], **given)
        assert single in ("pass", "fail") and paired == "not-covered", name


@pytest.mark.parametrize(
    ("code", "asked"), [("cnr-dt-203", 40), ("istructe-bs8110", 20), ("istructe-bs5400", 25)]
)
def test_stirrups_lie_within_a_cover_that_comes_from_the_depths(code, asked):
    # 500 − 450 − 10 = 40 mm to the main bars, and so 30 mm to the stirrups.
    found = verdict(code, "cover", **BEAM, **STIRRUPS, exposure="exterior")
    assert (found.capacity, found.demand) == approx((30, asked))
    # Stirrups of no known size leave it open, unless the main bars' 10 mm already fail.
    assert statuses(code, "cover", rho_v=0.003, d=[440, 480]) == ["skipped", "fail"]


@pytest.mark.parametrize("code", [*CODES, "csa-s806-12"])
def test_stirrups_with_no_diameter_still_narrow_the_gaps(code):
    # Bars lie 30 + 10 mm from each side, whether the cover was given or comes from the depths.
    found = verdict(code, "bar-spacing", **BEAM, **STIRRUPS, cover=[30, np.nan])
    assert found.capacity == approx([(300 - 2 * 40 - 4 * 20) / 3] * 2)


def test_crack_control_by_aci_uses_the_depth_of_the_bars():
    # ρn = 0.01727 and k = 0.1694 give 156.9 MPa. The bars have 500 − 430 − 10 = 60 mm of cover.
    found = verdict("aci-440-11-22", "crack-control", **(BEAM | {"d": 430}), cover=30, m_ser=80)
    assert found.capacity == approx(0.81 * 50_000 / (156.9 * 1.2) - 2.5 * 60, abs=0.1)


def test_cnr_forbids_stirrups_at_exactly_its_limit():
    assert statuses("cnr-dt-203", "stirrup-spacing", d=400, afv=157, s=[319, 320]) == [
        "pass",
        "fail",
    ]


@pytest.mark.parametrize("code", [*BRITISH, "cnr-dt-203"])
def test_a_flat_slab_is_checked_in_bending_as_a_strip(code):
    slab = BEAM | {"b": 1000, "h": 250, "d": 210, "n_bars": 8, "c1": 400, "m_ed": 900}
    table = pd.DataFrame([slab | {"member": kind} for kind in ("flat-slab", "slab")])
    rows = frpopt.check(table, codes=[code]).query("check == 'flexure'")
    assert rows.status.tolist() == ["fail", "fail"]
    assert rows.capacity.iloc[0] == rows.capacity.iloc[1]


@pytest.mark.parametrize(("kind", "name"), [("column", "axial"), ("flat-slab", "punching")])
def test_detailing_alone_does_not_pass_for_a_whole_check(kind, name):
    rows = frpopt.check(pd.DataFrame([BEAM | {"member": kind}]), codes=["cnr-dt-203"])
    assert rows.set_index("check").status[name] == "not-covered"


@pytest.mark.parametrize("code", BRITISH)
def test_british_ties_and_steel_stirrups(code):
    column = {"member": "column", "db": 20, "s": [0, 240]}
    assert verdict(code, "tie-spacing", **column).status.tolist() == ["fail", "pass"]
    steel = {"asv_s": 0.5, "s": 400, "v_ed": 200}
    assert statuses(code, "stirrup-spacing", **steel) == "fail"  # over 0.75 × 450
    assert statuses(code, "min-stirrups", **steel) == "not-covered"
