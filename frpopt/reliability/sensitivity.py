"""Which inputs move an output: Sobol's shares of its variance, and Morris's screening.

Both sample the unit cube. Each input is a quantile function, which turns that into its values.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import xarray as xr
from SALib.analyze import morris as morris_analysis
from SALib.analyze import sobol as estimators
from SALib.sample import morris as morris_sampling
from scipy import special
from scipy.stats import qmc

from frpopt.core.arrays import Array
from frpopt.parallel import map_blocks
from frpopt.reliability.results import OK
from frpopt.reliability.settings import stream

REPLICATES = 8
"""Independent scramblings of Sobol's sequence. Their spread gives the intervals, where a bootstrap
would take the points for random ones and state several times the true error."""
LEVELS = 8
"""Equally likely slices of each input: the levels of Morris's grid, and the points of a curve."""
CONSTANT = "the output is constant, so there is no scatter to share out"
UNDEFINED = "the output is not a number at some points, so it has no indices"
WIDE = 0.025
IMPRECISE = f"an interval is wider than ± {WIDE:g}"

_STUDENT = float(special.stdtrit(REPLICATES - 1, 0.975))
_BLOCK = 2**14
_ROUNDING = 1e-13
_MIDDLES = (np.arange(LEVELS) + 0.5) / LEVELS


@dataclass(frozen=True)
class Model:
    """An output of independent inputs. It takes their values by name, as arrays of one length."""

    output: Callable[[Mapping[str, Array]], Array]
    inputs: Mapping[str, Callable[[Array], Array]]
    resolution: float = 0.0
    """A standard deviation of the output that is no more than the noise of computing it."""
    label: str = "Sensitivity"

    def values(self, shares: Array) -> Array:
        """The inputs, along the first axis, at these points of the unit cube."""
        return np.array([at(row) for at, row in zip(self.inputs.values(), shares, strict=True)])

    def at(self, values: Array) -> Array:
        with np.errstate(all="ignore"):
            found = self.output(dict(zip(self.inputs, values, strict=True)))
        return np.broadcast_to(found, values.shape[1:]).astype(float)


@dataclass(frozen=True)
class Effort:
    """The base samples double from `least` until every interval is within `tolerance`."""

    least: int = 2**13
    tolerance: float = 0.005
    budget: int = 2**22
    """Evaluations, which no doubling may exceed."""


def base_points(dimension: int, seed: int, replicate: int, run: range) -> Array:
    """Saltelli's two matrices for a run of one replicate, as (2, inputs, points)."""
    sequence = qmc.Sobol(2 * dimension, seed=stream(seed, "sobol", replicate))
    if run.start:
        sequence.fast_forward(run.start)
    # Half a step of the sequence's grid, so that no share is exactly 0.
    return (sequence.random(len(run)) + 2.0**-31).T.reshape(2, dimension, -1)


def _crossed(shared: tuple[Model, int, bool], block: tuple[int, range]) -> Array:
    """The output at A, at B, at A with each input from B and, for pairs, the other way about."""
    (model, seed, second_order), count = shared, len(shared[0].inputs)
    a, b = (model.values(each)[:, None] for each in base_points(count, seed, *block))
    swapped = np.eye(count, dtype=bool)[..., None]
    others = [np.where(swapped, a, b)] if second_order else []
    points = np.concatenate([a, b, np.where(swapped, b, a), *others], axis=1)
    return model.at(points.reshape(count, -1)).reshape(points.shape[1:])


def sobol(
    model: Model, seed: int, effort: Effort | None = None, second_order: bool = False
) -> xr.Dataset:
    """`s1`, `st` and perhaps `s2`, with 95% intervals. They are NaN where `status` refuses them."""
    effort, count = effort or Effort(), len(model.inputs)
    steps = count * (1 + second_order) + 2
    outputs = np.empty((steps, 0, REPLICATES))
    each = 2 ** int(np.ceil(np.log2(max(effort.least / REPLICATES, 2))))
    while True:
        done = outputs.shape[1]
        size = min(each - done, 2 ** int(np.log2(max(_BLOCK / steps, 1))))
        runs = [range(start, start + size) for start in range(done, each, size)]
        blocks = [(replicate, run) for replicate in range(REPLICATES) for run in runs]
        more = map_blocks(_crossed, (model, seed, second_order), blocks, label=model.label)
        added = np.hstack(more).reshape(steps, REPLICATES, -1).swapaxes(1, 2)
        outputs = np.concatenate([outputs, added], axis=1)
        status = _refusal(model, outputs)
        found = _shares(outputs, count, refused=status != OK)
        widest = max(np.nan_to_num(error).max() for _, error in found.values())
        if widest <= effort.tolerance or 2 * outputs.size > effort.budget:
            break
        each *= 2
    status = IMPRECISE if widest > WIDE else status
    data = _common(each * REPLICATES, outputs.size, status)
    for name, (value, error) in found.items():
        data |= _with_interval(name, ("variable", "other_variable")[: value.ndim], value, error)
    points = [base_points(count, seed, replicate, range(each)) for replicate in range(REPLICATES)]
    with np.errstate(all="ignore"):
        data |= {"output_mean": outputs[:2].mean(), "output_std": outputs[:2].std()}
        data |= _curves(model, np.stack(points, axis=-1), outputs)
    pairs = {"other_variable": list(model.inputs)} if second_order else {}
    return xr.Dataset(data, {"variable": list(model.inputs), "level": _MIDDLES, **pairs})


def _refusal(model: Model, outputs: Array) -> str:
    if not np.isfinite(outputs).all():
        return UNDEFINED
    noise = max(model.resolution, _ROUNDING * np.abs(outputs).max())
    return CONSTANT if outputs.std() <= noise else OK


def _shares(outputs: Array, count: int, refused: bool) -> dict[str, tuple[Array, Array]]:
    """Each order of index from all the points, and half its interval from the replicates."""
    if refused:
        orders = {"s1": 1, "st": 1} | ({"s2": 2} if len(outputs) > count + 2 else {})
        return {name: (gap := np.full([count] * n, np.nan), gap) for name, n in orders.items()}
    # The estimators lose their accuracy on an output whose mean is large beside its scatter.
    outputs = (outputs - outputs[:2].mean()) / outputs.std()
    pooled, apart = _estimates(outputs.reshape(len(outputs), -1), count), _estimates(outputs, count)
    scale = _STUDENT / np.sqrt(REPLICATES)
    return {name: (pooled[name], scale * apart[name].std(axis=-1, ddof=1)) for name in pooled}


def _estimates(outputs: Array, count: int) -> dict[str, Array]:
    a, b, ab, ba = outputs[0], outputs[1], outputs[2 : 2 + count], outputs[2 + count :]
    found = {
        "s1": np.array([estimators.first_order(a, one, b) for one in ab]),
        "st": np.array([estimators.total_order(a, one, b) for one in ab]),
    }
    if len(ba):
        found["s2"] = pairs = np.full((count, *found["s1"].shape), np.nan)
        idle = [np.array_equal(a, one) for one in ab]
        for i, j in combinations(range(count), 2):
            pair = 0.0 if idle[i] or idle[j] else estimators.second_order(a, ab[i], ab[j], ba[i], b)
            pairs[i, j] = pairs[j, i] = pair
    return found


def _curves(model: Model, shares: Array, outputs: Array) -> dict[str, Any]:
    """The mean output in each slice of each input, while all the others vary.

    It is fitted to the changes when that input alone moves, which the others hardly disturb.
    """
    count, means = len(model.inputs), []
    slices = (shares * LEVELS).astype(int).reshape(2, count, -1)
    for before, after, moved in zip(*slices, outputs[2 : 2 + count], strict=True):
        moves = np.eye(LEVELS)[after] - np.eye(LEVELS)[before]
        offsets = np.linalg.pinv(moves.T @ moves, 1e-9) @ (moves.T @ (moved - outputs[0]).ravel())
        means.append(outputs[:2].mean() + offsets)
    middles = model.values(np.tile(_MIDDLES, (count, 1)))
    return {"curve": (("variable", "level"), means), "curve_at": (("variable", "level"), middles)}


def morris(model: Model, seed: int, trajectories: int) -> xr.Dataset:
    """The elementary effects' `mu`, `sigma`, and `mu_star` with its 95% interval.

    An effect is the change of the output for a step of half the input's probability, doubled: for
    a straight line over a range, the change from one end to the other.
    """
    names = list(model.inputs)
    cube = {"num_vars": len(names), "names": names, "bounds": [[0.0, 1.0]] * len(names)}
    grid = morris_sampling.sample(cube, trajectories, LEVELS, seed=stream(seed, "morris"))
    # The grid's ends would be infinite values, so each level stands at the middle of its slice.
    values = model.values(_MIDDLES[np.rint(grid.T * (LEVELS - 1)).astype(int)])
    blocks = np.array_split(values, -(-len(grid) * REPLICATES // _BLOCK), axis=1)
    outputs = np.concatenate(map_blocks(Model.at, model, blocks, label=model.label))
    status = _refusal(model, outputs)
    effects = dict.fromkeys(("mu", "sigma", "mu_star", "mu_star_conf"), np.full(len(names), np.nan))
    if status == OK:
        found = morris_analysis.analyze(
            cube, grid, outputs, num_levels=LEVELS, seed=stream(seed, "morris", 1)
        )
        effects = {name: np.array(found[name]) * LEVELS / (LEVELS - 1) for name in effects}
    data = _common(trajectories, outputs.size, status)
    data |= _with_interval("mu_star", ("variable",), effects["mu_star"], effects["mu_star_conf"])
    data |= {name: ("variable", effects[name]) for name in ("mu", "sigma")}
    return xr.Dataset(data, {"variable": names})


def _with_interval(name: str, dims: tuple[str, ...], value: Array, error: Array) -> dict[str, Any]:
    ends = {name: value, f"{name}_low": value - error, f"{name}_high": value + error}
    return {key: (dims, values) for key, values in ends.items()}


def _common(samples: int, evaluations: int, status: str) -> dict[str, Any]:
    return {"samples": samples, "evaluations": evaluations, "status": status}
