"""Stirrups that are closer at the ends, and a flange in tension over a support."""

import pandas as pd
import pytest

import frpopt

BARS = {"fc": 36, "fibre": "glass", "ffu": 800, "ef": 50000, "af": 2000, "db": 25}
BEAM = BARS | {"b": 300, "h": 600, "d": 540, "span": 6000, "w_dead": 20, "w_live": 20}
STIRRUPS = {"afv": 142, "dbv": 9.5, "ffv": 900, "efv": 50000, "self_weight": "no"}


def checked(code, name, **columns):
    return frpopt.check(pd.DataFrame([BEAM | columns]), [code], [name]).iloc[0]


def test_the_cracking_moment_over_a_support_counts_the_flange():
    # A web of 300 × 600 and overhangs of 900 × 150, with depths from the top face.
    centroid = (180_000 * 300 + 135_000 * 75) / 315_000
    inertia = 300 * 600**3 / 12 + 180_000 * (300 - centroid) ** 2
    inertia += 900 * 150**3 / 12 + 135_000 * (centroid - 75) ** 2
    cracking = 0.6 * 36**0.5 * inertia / centroid / 1e6
    tee = {"bf": 1200, "hf": 150, "af_top": 1000}
    for support in ("continuous", "cantilever"):
        found = checked("csa-s806-12", "min-flexure", support=support, **tee)
        assert found["demand"] == pytest.approx(1.5 * cracking)


def test_a_flange_in_tension_adds_no_strength():
    plain = {"support": "cantilever", "self_weight": "no"}
    web, tee = (
        checked("csa-s806-12", "flexure", **plain, **f) for f in ({}, {"bf": 900, "hf": 150})
    )
    assert tee["capacity"] == pytest.approx(web["capacity"])


def test_the_wider_stirrups_are_checked_where_the_end_zone_stops():
    wide, close = (checked("cnr-dt-203", "shear", s=s, **STIRRUPS) for s in (300, 100))
    short, long = (
        checked("cnr-dt-203", "shear", s=300, s_end=100, end_zone=zone, **STIRRUPS)
        for zone in (700, 2900)
    )
    assert short["capacity"] == pytest.approx(wide["capacity"])
    assert short["demand"] == pytest.approx(wide["demand"] * (3000 - 700) / (3000 - 540), rel=1e-4)
    assert long["utilisation"] == pytest.approx(close["utilisation"])
