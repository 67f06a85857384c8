"""Where bars lie, and their stress in service, against hand calculations."""

import numpy as np
from pytest import approx

from frpopt.codes.common import detailing
from frpopt.codes.common.service import in_service
from frpopt.core.member import Member

BEAM = {"b": 300, "h": 500, "d": 420, "db": 20, "dbv": 10}


def test_two_equal_layers():
    m = Member.of(**BEAM, n_bars=6, layers=2, layer_spacing=50)
    # The outer layer lies at 445: 55 from the face to its centre, 45 clear.
    assert detailing.outer_bars(m) == approx(3)
    assert detailing.centre_cover(m) == approx(55)
    assert detailing.bar_cover(m) == approx(45)
    assert detailing.centre_spacing(m) == approx((300 - 2 * 55) / 2)
    assert detailing.clear_gap(m) == approx(75)
    assert detailing.layer_gap(m) == approx(30)
    assert detailing.bond_cover(m) == approx(47.5)


def test_the_fullest_layer_sets_the_gap_and_the_outer_one_the_spacing():
    m = Member.of(b=300, h=500, db=20, af1=628.3, d1=450, af2=1256.6, d2=400)
    assert detailing.centre_spacing(m) == approx(200)
    assert detailing.clear_gap(m) == approx(200 / 3 - 20)


def test_a_nominal_area_counts_whole_bars_in_a_beam_but_not_in_a_slab():
    m = Member.of(member=["beam", "slab"], b=1000, h=200, d=160, af=8 * 129, db=12.7)
    assert detailing.bar_count(m) == approx([8, 1032 / 126.677], rel=1e-4)
    assert detailing.centre_spacing(m)[1] == approx(122.75, rel=1e-4)


def test_a_lone_bar_serves_the_whole_width_and_an_unknown_count_gives_nothing():
    m = Member.of(b=120, h=300, d=260, af=314, n_bars=[1, np.nan], cover=30)
    assert detailing.centre_spacing(m) == approx([120, np.nan], nan_ok=True)


def test_stress_in_the_cracked_section():
    # ρn = 0.02, so k = √0.0404 − 0.02 = 0.18100.
    m = Member.of(b=300, d=500, af=1500, ef=50_000)
    stress = 100e6 / (1500 * 500 * (1 - 0.181 / 3))
    assert in_service(m, 100e6, 25_000).stress == approx(stress, rel=1e-5)
