from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

from frpopt.mechanics.statics import Beam, Load


def stiffness_solution(length, uniform, forces, positions, cantilever=False):
    """Moments at the nodes of each span, by Euler-Bernoulli elements, which are exact there."""
    x = np.unique(np.round([*np.linspace(0, 1, 41), *positions], 12))
    each, count = len(x) - 1, len(uniform)
    size = 2 * (each * count + 1)
    stiffness, load, elements = np.zeros((size, size)), np.zeros(size), []
    for span, (k, h) in product(range(count), enumerate(np.diff(x) * length)):
        own = np.array(
            [
                [12, 6 * h, -12, 6 * h],
                [6 * h, 4 * h * h, -6 * h, 2 * h * h],
                [-12, -6 * h, 12, -6 * h],
                [6 * h, 2 * h * h, -6 * h, 4 * h * h],
            ]
        )
        fixed = uniform[span] * np.array([h / 2, h * h / 12, h / 2, -h * h / 12])
        at = slice(2 * (span * each + k), 2 * (span * each + k) + 4)
        stiffness[at, at] += own / h**3
        load[at] += fixed
        elements.append((own / h**3, fixed, at))
    for span, position in product(range(count), positions):
        load[2 * (span * each + np.abs(x - position).argmin())] += forces[span]
    held = [0, 1] if cantilever else 2 * each * np.arange(count + 1)
    free = np.setdiff1d(np.arange(size), held)
    moved = np.zeros(size)
    moved[free] = np.linalg.solve(stiffness[np.ix_(free, free)], load[free])
    ends = np.array([own @ moved[at] - fixed for own, fixed, at in elements])
    ends = ends.reshape(count, each, 4)
    return x, np.column_stack([ends[:, 0, 1], -ends[:, :, 3]]), ends[:, :, 2]


@pytest.mark.parametrize(
    ("spans", "dead", "live", "sagging", "hogging"),
    [
        (1, 1, 0, 0.125, 0),
        (2, 1, 0, 0.0703, 0.125),
        (2, 0, 1, 0.0957, 0.125),
        (3, 1, 0, 0.080, 0.100),
        (3, 0, 1, 0.1013, 0.1167),
        (4, 1, 0, 0.0772, 0.1071),
        (4, 0, 1, 0.0996, 0.1205),
    ],
)
def test_textbook_coefficients_for_uniform_loads(spans, dead, live, sagging, hogging):
    beam, loads = Beam(1.0, spans), (Load(dead + live), Load(dead))
    assert_allclose([beam.sagging(*loads), beam.hogging(*loads)], [sagging, hogging], atol=1e-4)


def test_textbook_coefficients_for_point_loads():
    beam = Beam(1.0, np.array([1, 1, 2, 1]), np.array([0, 0, 0, 1], bool), np.array([1, 2, 1, 1]))
    load = Load(0.0, 1.0)
    assert_allclose(beam.sagging(load, load), [1 / 4, 1 / 3, 5 / 32, 0], atol=1e-8)
    assert_allclose(beam.hogging(load, load), [0, 0, 3 / 16, 1], atol=1e-8)


@pytest.mark.parametrize(
    ("spans", "cantilever", "points", "position", "positions"),
    [
        (1, False, 1, 0.3, [0.3]),
        (1, True, 2, 0.8, [0.4, 0.8]),
        (2, False, 2, np.nan, [1 / 3, 2 / 3]),
        (3, False, 1, 0.75, [0.75]),
        (4, False, 3, 0.2, [0.2, 0.5, 0.8]),
        (4, False, 1, 0.25, [0.25]),
    ],
)
def test_every_pattern_against_the_stiffness_method(spans, cantilever, points, position, positions):
    beam = Beam(6.0, spans, cantilever, points, position)
    full, least = Load(20.0, 70.0), Load(8.0, 10.0)
    moments = []
    for pattern in product([True, False], repeat=spans):
        uniform, forces = np.where(pattern, 20, 8), np.where(pattern, 70, 10)
        x, moment, shear = stiffness_solution(6.0, uniform, forces, positions, cantilever)
        moments.append(moment)
        for number in range(spans):
            span = beam.under(pattern, full, least)(number)
            assert_allclose(span.moment(x), moment[number], atol=1e-3)
            assert_allclose(span.shear(x[1:] - 1e-9), shear[number], atol=1e-3)
            assert_allclose(span.mirrored().moment(1 - x), moment[number], atol=1e-3)
    assert_allclose(beam.sagging(full, least), np.max(moments), rtol=2e-3, atol=1e-3)
    assert_allclose(beam.hogging(full, least), -np.min(moments), atol=1e-3)
