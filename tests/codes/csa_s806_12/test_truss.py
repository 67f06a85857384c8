"""Struts, ties, nodes, deep beams and corbels against hand calculations."""

from functools import partial
from math import atan, cos, sin, sqrt

import numpy as np
from pytest import approx
from scipy.optimize import brentq

from frpopt.codes.factors import Factors
from frpopt.core.member import Member
from frpopt.files.codes import load_code
from tests.support import verdict

csa = partial(verdict, "csa-s806-12")
SECTION = {
    "b": 300,
    "h": 1000,
    "d": 900,
    "fc": 40,
    "fibre": "glass",
    "ffu": 1000,
    "ef": 50000,
    "af": 3000,
    "bearing": 250,
}
DEEP = SECTION | {"member": "deep-beam", "a_d": 1.0}
CORBEL = SECTION | {"member": "corbel", "a_d": 0.5}
NODE = 0.85 * 0.65 * 40 * 300  # N for each mm of the compression zone


def test_strut():
    found = csa(
        "axial",
        member="strut",
        b=300,
        h=200,
        fc=40,
        strut_angle=[45, 90, np.nan],
        tie_strain=[0.004, 0, np.nan],
    )
    assert found.capacity == approx(0.65 * 60 * np.array([40 / (0.8 + 170 * 0.01), 34, 34]))
    assert csa("axial", member="strut", b=300, h=200, fc=40, strut_angle=45).status == "skipped"


def test_tie_with_full_and_short_anchorage():
    found = csa("tension", member="tie", af=1000, ffu=1000, embedment=[np.nan, 400], ld=1000)
    assert found.capacity == approx([487.5, 195])


def test_nodes():
    found = csa("axial", member="node", b=300, h=200, fc=40, node_ties=[0, 1, 2, 3])
    assert found.capacity == approx(0.65 * 40 * 60 * np.array([0.85, 0.75, 0.65, 0.65]))


def spare_strut_force(load, moment, pull=0.0, share=1.0):
    chord = NODE * (900 - sqrt(900**2 - 2 * moment / NODE))
    theta, strain = atan(load / chord), share * (chord + pull) / (50000 * 3000)
    strength = 40 / (0.8 + 170 * (strain + (strain + 0.002) * (chord / load) ** 2))
    return 0.65 * strength * 300 * (250 * sin(theta) + 200 * cos(theta)) - load / sin(theta)


def test_deep_beam_limited_by_its_strut():
    for share in (1.0, 0.5):
        load = brentq(lambda v, s=share: spare_strut_force(v, v * 900, share=s), 1e4, 2e6)
        found = csa("shear", **DEEP, factors={"tie_strain_share": share})
        assert found.capacity == approx(load / 1000)
        assert "the strut governs" in found.note


def test_deep_beam_limited_by_its_tie_or_a_bearing():
    tie = 0.65 * 0.75 * 3000 * 200
    found = csa("shear", **DEEP | {"ffu": 200})
    assert found.capacity == approx(tie * (900 - tie / NODE / 2) / 900e3)
    assert found.mode == "rupture"
    assert csa("shear", **DEEP, embedment=400, ld=2000).capacity == approx(found.capacity)
    assert csa("shear", **DEEP, load_bearing=40).capacity == approx(NODE * 0.040)
    assert csa("shear", **DEEP | {"bearing": 20}).capacity == approx(0.75 * 26 * 300 * 0.020)


def test_corbel_with_its_horizontal_tension():
    def load(pull):
        def spare(v):
            return spare_strut_force(v, v * (450 + v / NODE / 2) + pull(v) * 100, pull(v))

        return brentq(spare, 1e5, 2e6) / 1000

    found = csa("shear", **CORBEL, n_ed=[np.nan, -400, np.nan], sliding=[False, False, True])
    assert found.capacity == approx(
        [load(lambda v: 0.2 * v), load(lambda v: 4e5), load(lambda v: 0)]
    )


def test_a_corbel_whose_tie_cannot_hold_the_tension_carries_nothing():
    found = csa("shear", **CORBEL, n_ed=-1600, v_ed=10)
    assert (found.capacity, found.status) == (0, "fail")


def test_the_resistance_is_the_lesser_of_the_modes_and_grows_with_the_tie():
    rng = np.random.default_rng(2)
    columns = DEEP | {
        "member": rng.choice(["deep-beam", "corbel"], 300),
        "a_d": rng.uniform(0.2, 2.5, 300),
        "fc": rng.uniform(20, 80, 300),
        "ffu": rng.uniform(200, 2000, 300),
        "af": np.linspace(300, 9000, 8)[:, None],
    }
    capacity = csa("shear", **columns).capacity
    code, member = load_code("csa-s806-12"), Member.of(**columns)
    modes = code.find("shear", "corbel").modes.values()
    by_mode = [mode(member, Factors(code.values(), member)) for mode in modes]
    assert capacity == approx(np.minimum(*by_mode) / 1000, rel=1e-6)
    assert np.all(np.diff(capacity, axis=0) > -1e-4)


def test_web_bars_of_a_deep_beam():
    beam = DEEP | {"fibre": ["glass", "carbon"], "rho_v": 0.005, "s": 150, "sh": 250}
    assert csa("min-stirrups", **beam, rho_h=0.0035).utilisation == approx([4 / 3.5, 3 / 3.5])
    assert csa("stirrup-spacing", **beam).utilisation == approx([250 / 200, 250 / 300])
    assert csa("min-stirrups", **DEEP).status == "fail"


def test_details_of_a_corbel():
    found = csa("corbel-shape", **CORBEL | {"a_d": [1.2, 0.5]}, edge_depth=[900, 400])
    assert found.utilisation == approx([1.2, 1.25])
    assert csa("min-stirrups", **CORBEL, afh=1000).demand == approx(1950)
    assert csa("min-flexure", **CORBEL).demand == approx(0.04 * 40 / 500 * 300 * 900)
