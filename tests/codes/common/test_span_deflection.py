import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import brentq

from frpopt.codes.common.deflection import Curvature, deflection_notes, span_deflection
from frpopt.core.member import Member

L, EI = 6000.0, 1e13
BARE = {"span": L, "self_weight": False, "af": 1000}


def elastic(section, peak):
    return Curvature(lambda moment: moment / EI)


def trilinear(cracking):
    """Six times as stiff before it cracks; afterwards as stiff as its bars make it."""

    def rule(section, peak):
        cracked = EI * section.af / 1000
        return Curvature(lambda m: m / np.where(m > cracking, cracked, 6 * EI), cracking)

    return rule


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"w_live": 1}, 5 * L**4 / 384),
        ({"m_ser": L**2 / 8e6}, 5 * L**4 / 384),
        ({"w_live": 7, "m_ser": L**2 / 8e6}, 5 * L**4 / 384),
        ({"p_live": 1e-3}, L**3 / 48),
        ({"p_live": 1e-3, "points": 2}, 23 * L**3 / 648),
        ({"p_live": 1e-3, "point_position": 0.2}, 0.2 * 0.96**1.5 * L**3 / (9 * 3**0.5)),
        ({"w_live": 1, "support": "cantilever"}, L**4 / 8),
        ({"p_live": 1e-3, "support": "cantilever"}, L**3 / 3),
        ({"w_dead": 1, "support": "continuous"}, L**4 / 184.6),
        ({"w_live": 1, "support": "continuous"}, 0.00915 * L**4),
        ({"w_live": 1, "support": "continuous", "spans": 3}, 0.00992 * L**4),
    ],
)
def test_elastic_closed_forms(columns, expected):
    assert_allclose(span_deflection(Member.of(**BARE, **columns), elastic), expected / EI, 2e-3)


def test_service_loads():
    m = Member.of(b=250, h=500, span=L, w_dead=2, w_live=10, sustained_share=0.4)
    found = [span_deflection(m, elastic, load) for load in ("dead", "sustained", "total")]
    assert_allclose(found, np.array([5, 9, 15]) * 5 * L**4 / 384 / EI)  # self-weight 3 kN/m


def test_a_jump_in_curvature_matches_the_closed_forms():
    """Virtual work with the uncracked length at each end, as in CSA S806, Table 7."""
    ratio, eta = np.array([0.05, 0.3, 0.6, 0.9, 0.999]), 5 / 6
    ends = (1 - np.sqrt(1 - ratio)) / 2
    expected = 5 * L**4 / 384 / EI * (1 - 192 / 5 * eta * (ends**3 / 3 - ends**4 / 4))
    found = span_deflection(Member.of(**BARE, w_live=1), trilinear(ratio * L**2 / 8))
    assert_allclose(found, expected, 1e-6)
    found = span_deflection(Member.of(**BARE, p_live=1), trilinear(ratio * 1e3 * L / 4))
    assert_allclose(found, 1e3 * L**3 / 48 / EI * (1 - 8 * eta * (ratio / 2) ** 3), 1e-6)


def two_spans_made_compatible(top, cracking):
    """Finds the support moment at which the slope there is zero, on a fine mesh."""
    x = np.linspace(0, L, 20001)

    def shape(support):
        moment = 10 * x * (L - x) / 2 - support * x / L
        cracked = np.where(moment > 0, EI, EI * top / 1000)
        curvature = moment / np.where(np.abs(moment) > cracking, cracked, 6 * EI)
        rise = cumulative_trapezoid(cumulative_trapezoid(curvature, x, initial=0), x, initial=0)
        return rise[-1] * x / L - rise

    return shape(brentq(lambda support: shape(support)[-2], 0, 10 * L**2 / 4)).max()


@pytest.mark.parametrize("top", [500, 1000, 2000])
def test_a_cracked_continuous_beam_is_close_to_the_compatible_one(top):
    m = Member.of(**BARE, w_dead=10, support="continuous", af_top=top)
    ratio = span_deflection(m, trilinear(1e7)) / two_spans_made_compatible(top, 1e7)
    assert 0.995 < ratio < (1.005 if top == 1000 else 1.1)


def test_a_mixed_batch_equals_its_members():
    nan = np.nan
    columns = {
        "support": ["simple", "cantilever", "continuous", "continuous", "simple", "simple"],
        "spans": [nan, nan, 2, 4, nan, nan],
        "af_top": [nan, nan, 800, 1200, nan, nan],
        "w_live": [5, 5, 5, 5, nan, nan],
        "p_dead": [9, nan, nan, 20, nan, nan],
        "point_position": [0.3, nan, nan, 0.7, nan, nan],
        "m_ser": [nan, nan, nan, nan, 40, nan],
    }
    batch = Member.of(**BARE, **columns)
    alone = [span_deflection(batch.take(k), trilinear(1e7)) for k in range(6)]
    assert_allclose(span_deflection(batch, trilinear(1e7)), alone, 1e-6)
    assert np.isfinite(alone).tolist() == [True] * 5 + [False]
    where, text = deflection_notes(batch)[0]
    assert (np.flatnonzero(where).tolist(), text) == ([4], "the load is taken as uniform")
