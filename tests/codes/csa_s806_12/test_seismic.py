"""CSA S806 12.7, against hand calculations."""

import numpy as np
import pytest
from pytest import approx

from tests.support import verdict

BARS = {
    "fc": 40,
    "fibre": "glass",
    "ffu": 1000,
    "ef": 50_000,
    "db": 20,
    "dbv": 10,
    "ffv": 900,
    "efv": 50_000,
}
BEAM = dict(BARS, member="beam", b=300, h=550, d=480, af=1500, af_top=3000, span=6000, s=200)
COLUMN = dict(BARS, member="column", b=400, h=400, d=340, af=2400, n_bars=4, s=140, length=3000)


def csa(name, base, **changes):
    return verdict("csa-s806-12", name, **base | {"seismic_hazard": 0.9} | changes)


def beam_moment(af, phi_c=0.65, phi_f=0.75):
    """At crushing: k c² + t c − t d = 0."""
    k, t = 0.79 * 0.87 * phi_c * 40 * 300, phi_f * af * 175
    c = (np.sqrt(t * t + 4 * k * t * 480) - t) / (2 * k)
    return k * c * (480 - 0.87 * c / 2) / 1e6


def column_point(c, phi_c=0.65, phi_f=0.75):
    concrete, bars = 0.79 * phi_c * 40 * 400 * 0.87 * c, phi_f * 1200 * 175 * (340 - c) / c
    return (concrete - bars) / 1e3, (concrete * (200 - 0.87 * c / 2) + bars * 140) / 1e6


@pytest.mark.parametrize(
    ("name", "base", "changes", "capacity", "demand"),
    [
        ("seismic-concrete", BEAM, {}, 80, 40),
        ("seismic-concrete", COLUMN, {"density_factor": 0.85}, 30, 40),
        ("seismic-hoop-spacing", BEAM, {}, 120, 200),
        ("seismic-hoop-spacing", BEAM, {"s_end": 90, "db_top": 12}, 96, 90),
        ("seismic-hoop-spacing", BEAM, {"s_end": 90, "first_hoop": 70}, 50, 70),
        ("seismic-hoop-spacing", COLUMN, {}, 100, 140),
        ("seismic-hoop-spacing", COLUMN, {"s_end": 80}, 150, 140),
        ("seismic-end-zone", BEAM, {"s_end": 90, "end_zone": 900}, 900, 960),
        ("seismic-end-zone", COLUMN, {"s_end": 90, "end_zone": 600}, 600, 500),
        ("seismic-end-zone", COLUMN, {"s_end": 90, "end_zone": 600, "rigid_end": True}, 600, 1500),
        ("seismic-moments", BEAM, {}, beam_moment(1500), beam_moment(3000) / 2),
        (
            "seismic-moments",
            BEAM,
            {"seismic_hazard": 0.75},
            beam_moment(1500),
            beam_moment(3000) / 3,
        ),
        ("seismic-moments", BEAM, {"top_share": 0}, 0, beam_moment(3000) / 4),
        (
            "strong-column",
            COLUMN,
            {"n_ed": column_point(200)[0], "m_beams": 300},
            2 * column_point(200)[1],
            300,
        ),
    ],
)
def test_limits(name, base, changes, capacity, demand):
    found = csa(name, base, **changes)
    assert (found.capacity, found.demand) == (approx(capacity), approx(demand))


def test_confinement_of_a_square():
    # hc = 400 − 80 − 10 = 310; Po = 0.79 × 40 × 157.6 = 4980.2 kN; fFh = 300 MPa
    kc = 0.15 * np.sqrt(310 / 80 * 310 / 155)
    area = 14 * 80 * 310 * 40 / 300 * 0.66493 * 1500 / 4980.2 / np.sqrt(kc)
    found = csa(
        "seismic-confinement",
        COLUMN,
        s_end=80,
        legs=3,
        n_ser=1500,
        seismic_hazard=np.array([0.9, 0.5]),
    )
    assert found.capacity == approx(3 * 78.54, rel=1e-4)
    assert found.demand == approx(area * np.array([0.04, 0.025]), rel=1e-4)


def test_confinement_of_a_circle_with_steel_bars():
    nominal = (0.79 * 40 * (125_664 - 2500) + 400 * 2500) / 1e3
    circle = dict(BARS, member="column", diameter=400, cover=40, a_s=2500, fy=400, s=60, n_ser=2000)
    found = csa("seismic-confinement", circle, seismic_hazard=np.nan, ductility_class="ductile")
    assert found.demand == approx(
        14 * 60 * 310 * 40 / 300 * 0.66493 * 2000 / nominal * 0.04, rel=1e-4
    )


def test_shear_from_a_beams_end_moments():
    hogging = beam_moment(3000, 1, 1)
    hinged = (beam_moment(1500, 1, 1) + hogging) / 5.5 + 60
    given = {"clear_span": 5500, "v_gravity": 60, "s_end": 100}
    found = csa("seismic-shear", BEAM, **given, v_ed=np.array([np.nan, 150]))
    assert found.demand == approx([hinged, 150])
    assert csa("seismic-shear", BEAM, **given, v_ed=60, w_dead=10).demand == approx(hinged)
    end = csa("shear", BEAM, af=3000, s=100, v_ed=hinged, m_ed=hogging, indirect_support=True)
    assert found.capacity[0] == approx(end.capacity)


def test_shear_from_a_columns_end_moments():
    force, moment = column_point(200, 1, 1)
    found = csa("seismic-shear", COLUMN, n_ed=force)
    assert found.demand == approx(2 * moment / 3)
    end = csa("shear", COLUMN, n_ed=force, v_ed=2 * moment / 3, m_ed=moment)
    assert found.capacity == approx(end.capacity)


def test_few_bars_cut_a_columns_factored_moment_but_not_its_nominal_one():
    def point(phi_c, phi_f):  # c = 200, with 480 mm² at each face
        concrete, bars = 0.79 * phi_c * 40 * 400 * 174, phi_f * 480 * 175 * 0.7
        return (concrete - bars) / 1e3, (concrete * 113 + bars * 140) / 1e6

    force, moment = point(1, 1)
    assert csa("seismic-shear", COLUMN, af=960, n_ed=force).demand == approx(2 * moment / 3)
    force, moment = point(0.65, 0.75)
    found = csa("strong-column", COLUMN, af=960, n_ed=0.8 * force)
    assert found.capacity == approx(2 * 0.8 * moment)


def test_nothing_is_asked_of_an_unmarked_member():
    found = csa("seismic-hoop-spacing", BEAM, seismic_hazard=np.array([0.9, np.nan]))
    assert list(found.status) == ["fail", "no-demand"]
