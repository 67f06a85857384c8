"""Flat slabs under CSA S806 and ACI 440, against hand calculations."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.support import verdict

CSA, GUIDE, CODE = "csa-s806-12", "aci-440-1r-15", "aci-440-11-22"
SLAB = {"member": "flat-slab", "d": 200, "fc": 40, "ef": 50_000, "rho": 0.01, "c1": 400}
BASIS = 0.65 * 20_000 ** (1 / 3)


def punching(code=CSA, **changes):
    return verdict(code, "punching", **SLAB | changes).capacity


@pytest.mark.parametrize(
    ("changes", "stress", "perimeter"),
    [
        ({}, 0.056 * BASIS, 2400),
        ({"position": "edge"}, 0.056 * BASIS, 1600),
        ({"position": "corner"}, 0.056 * BASIS, 1000),
        ({"c1": np.nan, "diameter": 400}, 0.056 * BASIS, 600 * np.pi),
        ({"c1": 200, "c2": 800}, 0.028 * 1.5 * BASIS, 2800),
        ({"c1": 1800}, 0.147 * (0.1 + 0.19) * BASIS, 8000),
        ({"c1": 1800, "position": "edge"}, 0.147 * (600 / 5800 + 0.19) * BASIS, 5800),
        ({"c1": 1900, "position": "corner"}, 0.147 * (0.1 + 0.19) * BASIS, 4000),
        ({"fc": 90}, 0.056 * 0.65 * 30_000 ** (1 / 3), 2400),
        ({"d": 400}, 0.056 * BASIS * 0.75**0.25, 3200),
        ({"density_factor": 0.8}, 0.8 * 0.056 * BASIS, 2400),
        ({"ef": 150_000, "rho": 0.04}, 0.38 * 0.65 * 40**0.5, 2400),
        ({"ef": 200_000, "rho": 0.06, "fc": 81, "d": 500}, 0.38 * 0.65 * 8 * 1300 / 1500, 3600),
    ],
)
def test_csa(changes, stress, perimeter):
    assert punching(**changes) == approx(stress * perimeter * changes.get("d", 200) / 1e3)


@pytest.mark.parametrize("code", [CSA, GUIDE, CODE])
@pytest.mark.parametrize(
    ("position", "gamma_v", "area", "reach", "polar"),
    [
        # d b1³/6 + b1 d³/6 + d b2 b1²/2
        ("interior", 0.4, 480_000, 300, 2.96e10),
        # b1 = 500, b2 = 600: 2 (2.0833e9 + 0.3333e9 + 1e5 × 93.75²) + 1.2e5 × 156.25²
        ("edge", 0.37833, 320_000, 156.25, 9.5208e9),
        # 2.0833e9 + 0.3333e9 + 2 × 1e5 × 125²
        ("corner", 0.4, 200_000, 125, 5.5417e9),
    ],
)
def test_unbalanced_moment(code, position, gamma_v, area, reach, polar):
    loss = punching(code, position=position) / punching(
        code, position=position, v_ed=300, m_unbalanced=45
    )
    assert loss == approx(1 + gamma_v * 150 * area * reach / polar, rel=1e-4)


def test_aci():
    # ρn = 0.01 × 50,000 / (4700 √40) = 0.016821, so k = 0.16737
    shear = 0.75 * 40**0.5 * 2400 * 200 / 1e3
    assert punching(GUIDE) == approx(0.8 * 0.16737 * shear, rel=1e-4)
    assert punching(CODE) == approx(0.83 * 0.16737 * shear, rel=1e-4)
    deep = 0.75 * (2 / 3) ** 0.5 * 0.13 * 40**0.5 * 3600 * 500 / 1e3
    assert punching(CODE, d=500, rho=0.003) == approx(deep)


@pytest.mark.parametrize("code", [CSA, GUIDE, CODE])
@pytest.mark.parametrize("name", ["flexure", "min-flexure", "bar-spacing", "crack-control"])
def test_a_strip_is_checked_as_a_slab(code, name):
    strip = SLAB | {"h": 240, "db": 16, "fibre": "glass", "ffu": 900, "m_ed": 80, "m_ser": 55}
    flat, one_way = (verdict(code, name, **strip | {"member": k}) for k in ("flat-slab", "slab"))
    assert flat.utilisation == approx(one_way.utilisation)


@pytest.mark.parametrize(
    ("code", "low", "high"), [(CSA, 1, 1.4), (GUIDE, 1.8, 2.4), (CODE, 1.5, 2.1)]
)
def test_every_laboratory_slab_gets_a_prediction(shared, code, low, high):
    tests = pd.read_csv(shared / "data" / "punching.csv").drop(columns="id")
    ratio = tests.v_test / verdict(code, "punching", nominal=True, **tests).capacity
    assert ratio.notna().all() and low < ratio.mean() < high
