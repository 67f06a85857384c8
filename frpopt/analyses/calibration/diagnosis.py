"""The objective around its optimum, and which factors the situations really decide."""

from itertools import combinations

import numpy as np
import xarray as xr

from frpopt.analyses.calibration.search import Search
from frpopt.analyses.calibration.settling import Settled
from frpopt.core.arrays import Array

OK, IDLE, TIED, JUMP = "ok", "no effect", "tied to others", "at a jump"
LOWER, UPPER = "on its lower bound", "on its upper bound"

_FLAT = 0.05
"""Where 10% in the factors moves the indices by under 0.005, they are not determined."""
_ASIDE = 0.004
_LEAP = 0.1
"""In an index, across so short a step."""
_PROFILE = 121
_THINNED = 4
_MOST_PAIRS = 3


def _rates(search: Search, settled: Settled) -> Array:
    """The weighted derivatives of the indices, by situation and factor."""
    (tangent,) = search.tangents(settled.point[None])
    slope = settled.curves.with_slope(tangent.level)[1] * np.sqrt(search.goal.weights)
    return np.nan_to_num(slope[:, None] * tangent.gradient)


def statuses(search: Search, settled: Settled) -> list[str]:
    point, rates = settled.point, _rates(search, settled)
    low, high = np.isclose(search.bounds, point, rtol=0, atol=1e-4)
    idle = np.linalg.norm(rates, axis=0) < _FLAT / 10
    jumps = _jumps(search, settled) & ~low & ~high
    # A bound or a jump that holds one factor of a product settles the others.
    held = (low | high) & ~np.isclose(point, search.present) & _pressed(search, settled)
    loose = np.flatnonzero(~(idle | held | jumps))
    steepness, axes = np.linalg.eigh(rates[:, loose].T @ rates[:, loose])
    tied = np.zeros(len(point), bool)
    tied[loose] = np.linalg.norm(axes[:, steepness < _FLAT**2], axis=1) > 0.2
    tied &= tied.sum() > 1
    return np.select([jumps, idle, tied, low, high], [JUMP, IDLE, TIED, LOWER, UPPER], OK).tolist()


def _pressed(search: Search, settled: Settled) -> Array:
    """Whether the objective would rise, at once, if each factor moved in from its bound."""
    inward = np.sign(search.bounds.mean(axis=0) - settled.point)
    points = settled.point + 1e-4 * np.vstack([0 * inward, np.diag(inward)])
    here, *moved = search.scores([settled.curves], points)[0]
    return np.array(moved) - here > 1e-6


def _jumps(search: Search, settled: Settled) -> Array:
    """Whether the optimum of each factor lies against a step of the objective."""
    size, goal = len(settled.point), search.goal
    aside = np.vstack([np.eye(size), -np.eye(size)])
    tried = search.trials(settled.point + _ASIDE * aside)
    here = settled.curves(settled.measured.level) - settled.measured.target
    there = settled.curves(tried.level) - tried.target
    leaps = (np.abs(there - here) > _LEAP) & (goal.weights > 0)
    return leaps.any(axis=1).reshape(2, size).any(axis=0)


def landscape(search: Search, settled: Settled) -> xr.Dataset:
    """Along each factor, and over the most entangled pairs, with the others as calibrated."""
    free, goal = search.subject.free, search.goal
    best, size = search.factors_at(settled.point), len(free)
    values = np.array([np.linspace(f.low, f.high, _PROFILE) for f in free])

    def surveyed(changes: dict[int, Array]) -> Array:
        grids = np.broadcast_arrays(*(changes.get(place, best[place]) for place in range(size)))
        found = []
        for some in filter(len, search.pieces(np.stack(grids, axis=-1).reshape(-1, size))):
            tried = search.subject.trials(some)
            beta = settled.curves(tried.level)
            found.append([goal.value(beta, tried.target), goal.breach(beta, tried.target)])
        return np.hstack(found).reshape(2, *grids[0].shape)

    profile, breach = np.stack([surveyed({place: values[place]}) for place in range(size)], axis=1)
    along = ("factor", "step")
    found = xr.Dataset(
        {
            "landscape_at": (along, values),
            "landscape": (along, profile),
            "landscape_breach": (along, breach),
        },
        {"step": np.arange(_PROFILE)},
    )
    if pairs := _entangled(_rates(search, settled)):
        few = values[:, ::_THINNED]
        surface, breach = np.stack([surveyed({a: few[a], b: few[b, :, None]}) for a, b in pairs], 1)
        over = ("pair", "second_step", "first_step")
        found = found.assign(surface=(over, surface), surface_breach=(over, breach))
        steps, names = np.arange(0, _PROFILE, _THINNED), [f.key for f in free]
        labels = [f"{names[a]} × {names[b]}" for a, b in pairs]
        found = found.assign_coords(pair=labels, first_step=steps, second_step=steps)
    return found


def _entangled(rates: Array) -> list[tuple[int, int]]:
    unit = rates / np.maximum(np.linalg.norm(rates, axis=0), 1e-12)
    likeness = np.abs(unit.T @ unit)
    pairs = sorted(combinations(range(len(likeness)), 2), key=lambda pair: -likeness[pair])
    return pairs[:1] + [pair for pair in pairs[1:_MOST_PAIRS] if likeness[pair] > 0.1]
