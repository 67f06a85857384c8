"""Cover, spacing, development and splices against hand calculations."""

from functools import partial

import numpy as np
from pytest import approx

from tests.support import verdict

csa = partial(verdict, "csa-s806-12")
# The bars rupture, so fF = 1000 MPa. Ab = 200, k3 = 0.8, dcs = 2.5 db = 40 and √f'c counts as 5.
BEAM = {
    "b": 300,
    "h": 500,
    "d": 440,
    "fc": 36,
    "fibre": "glass",
    "ffu": 1000,
    "ef": 50000,
    "af": 400,
    "n_bars": 2,
    "db": 16,
}
LD = 1.15 * 0.8 / 40 * 1000 / 5 * 200


def length(**changes):
    return csa("development", **BEAM | changes, embedment=1000).demand


def test_cover_to_bars_bundles_and_stirrups():
    found = csa(
        "cover",
        cover=[35, 35, 25, 35],
        db=[12, 25, 12, 16],
        dbv=[np.nan, 10, 10, np.nan],
        bundle=[1, 1, 1, 2],
    )
    assert found.capacity == approx([35, 45, 25, 35])
    assert found.demand == approx([30, 50, 30, 32 * 2**0.5])


def test_stirrups_with_no_diameter_still_need_cover():
    # The bars have 500 − 458 − 8 = 34 mm, of which legs of 10 mm leave 24 mm.
    beam, stirrups = BEAM | {"d": 458}, {"afv": 2 * np.pi * 25, "s": 150}
    assert csa("cover", **beam).status == "pass"
    found = csa("cover", **beam, **stirrups)
    assert (found.capacity, found.demand, found.status) == (approx(24), 30, "fail")
    assert csa("cover", **BEAM, **stirrups, cover=35).capacity == 35
    unsized = csa("cover", **beam | {"d": [458, 465]}, rho_v=0.004)
    assert list(unsized.status) == ["skipped", "fail"] and "needs dbv" in unsized.note
    column = {"member": "column", "diameter": 500, "d": 458, "db": 16}
    assert csa("cover", **column, **stirrups).capacity == approx(24)
    assert csa("cover", **column, s=150).status == "skipped"


def test_the_strip_of_a_flat_slab_is_developed_and_lapped():
    strip = BEAM | {"member": "flat-slab"}
    assert csa("development", **strip, embedment=1000).demand == approx(LD)
    assert csa("lap-splice", **strip, lap_length=1000).demand == approx(1.3 * LD)
    assert csa("secondary-bars", **strip, af_secondary=900).demand == approx(0.008 * 300 * 500)


def test_spacing_of_bars():
    found = csa("bar-spacing", **BEAM, aggregate=[20, 40])
    assert found.capacity == approx(300 - 2 * 52 - 2 * 16)
    assert found.demand == approx([30, 56])
    found = csa("max-bar-spacing", member="slab", h=[90, 200], d=60, af=500, n_bars=4)
    assert found.capacity == approx([270, 300])
    assert found.demand == approx(250)


def test_straight_bars_and_their_five_factors():
    assert length() == approx(LD)
    assert length(top_bar=True, fibre="aramid") == approx(LD * 1.3 * 1.25)
    assert length(density_factor=[0.75, 0.85]) == approx([LD * 1.3, LD * 1.2])
    assert length(bar_surface=["braided", "ribbed", "spiral", "indented"]) == approx(
        LD * np.array([1, 1.05, 1.05, 1.8])
    )
    assert length(bar_surface="indented", surface_factor=0.6) == approx(LD * 0.6)
    assert length(n_bars=1, db=22.6) == approx(1.15 / 56.5 * 200 * 400)
    assert length(force_ratio=[0.5, 0.1]) == approx([LD / 2, 300])
    assert length(ld=[250, 700]) == approx([300, 700])


def test_close_bars_at_their_stress_when_the_concrete_crushes():
    block, bars = 0.796 * 0.65 * 36 * 300 * 0.88, 0.75 * 1200 * 50000 * 0.0035
    c = max(np.roots([block, bars, -bars * 440]))
    dcs = 2 / 3 * (300 - 120) / 5
    assert length(af=1200, n_bars=6) == approx(1.15 * 0.8 / dcs * 175 * (440 - c) / c / 5 * 200)


def test_hooks():
    found = length(af=200, hook_tail=200, ffu=[500, 800, 1100])
    assert found == approx(np.array([165, 800 / 3.1, 330]) * 16 / 6)
    assert length(af=100, db=8, hook_tail=200, ffu=500) == approx(230)
    found = csa("hook-shape", db=16, hook_tail=[150, 200], hook_radius=[60, 40])
    assert found.demand == approx([192, 48])
    assert list(csa("stirrup-bend", bend_ratio=[2.9, 3]).status) == ["fail", "pass"]
    found = csa("stirrup-anchorage", fc=36, dbv=12, ffv=1000, stirrup_embedment=200)
    assert found.demand == approx(165 * 12 / 6)


def test_grids():
    assert length(grid_spacing=[100, 300]) == approx([3.3 * 2 * 1000 / 6, 650])


def test_bundles():
    assert "needs ld" in csa("development", **BEAM, embedment=900, bundle=2).note
    assert list(csa("bundle-size", bundle=[3, 4]).status) == ["pass", "fail"]
    found = csa(
        "bundled-bars",
        bundle=2,
        db=22,
        fibre=["glass", "carbon", "glass"],
        bundle_stagger=[np.nan, np.nan, 900],
    )
    assert found.utilisation == approx([22 / 25, 22 / 20, 990 / 900])


def test_splices_and_anchors():
    found = csa("lap-splice", **BEAM, lap_length=1000, bundle=[1, 2])
    assert found.demand == approx([1.3 * LD, 1.3 * 1.2 * LD])
    found = csa("lap-splice", **BEAM | {"n_bars": 3}, lap_length=1000, bundle=3, ld=500)
    assert found.demand == approx(1.3 * 1.3 * 500)
    found = csa("lap-layout", **BEAM | {"db": [16, 16, 32]}, splice_spacing=100, ld=[300, 900, 900])
    assert found.utilisation == approx([100 / 78, 100 / 130, 32 / 30])
    assert csa("mechanical-anchorage", **BEAM, anchor_strength=300).demand == approx(334)


def test_where_bars_may_end():
    assert csa("continuing-bars", **BEAM, continuing_embedment=900).demand == approx(LD + 440)
    found = csa("bars-into-support", support_share=0.3, support=["simple", "continuous"])
    assert list(found.status) == ["fail", "pass"]
    found = csa("top-bar-extension", **BEAM, span=[6000, 8000], top_embedment=450)
    assert found.demand == approx([440, 500])


def test_bottom_bars_at_supports_and_points_of_inflection():
    ratio = float(csa("flexure", **BEAM).capacity) / 100 * 1000
    found = csa(
        "bottom-bar-development",
        **BEAM,
        v_ed=100,
        support_embedment=[150, np.nan],
        inflection_embedment=[np.nan, 900],
    )
    assert found.capacity == approx([1.15 * ratio + 150, ratio + 440])
    assert found.demand == approx(LD)
