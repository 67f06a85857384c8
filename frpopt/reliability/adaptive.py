"""Adaptive importance sampling, for a design whose design points do not tell the whole story."""

import numpy as np
from scipy import special

from frpopt.core.arrays import Array
from frpopt.reliability.mixture import Mixture, blend, fit, reshare, round_bell, sample
from frpopt.reliability.problem import Batch
from frpopt.reliability.results import UNFINISHED, Table, flag
from frpopt.reliability.settings import stream
from frpopt.reliability.subset import CHAIN, Run, grow_chains, repeat_runs, run_levels
from frpopt.reliability.weighted import WeightedSums

_RUNS = 3
_REFITS = 2
_FITTED_POINTS = 4000


def settle(
    design: Batch, leads: Array, seed: int, target_cov: float, budget: int, explore: bool
) -> Table:
    """Fits a density to the event and samples that; failing that, falls back on subsets.

    `leads` are points, variables by count, in or at the edge of the event. Unless told to
    `explore` beyond them by subsets, it first tries whether they alone will do.
    """
    rng, runs = stream(seed, "adaptive", explore), []
    size = int(min(np.clip(2.5 / target_cov**2, 1000, 8000), budget // 40))
    if explore:
        runs = [run_levels(design, rng, size, budget // 4) for _ in range(_RUNS)]
    first = _first_mixture(design, runs, leads, rng, size) if explore else _at_leads(leads)
    if not first:
        return repeat_runs(design, seed, target_cov, budget)
    size = int(min(max(2 * size, 100 * design.dimension), 20_000, budget // 25))
    mixture = _refit(design, first, rng, size)
    room = (budget - design.evaluations[0]) // 2  # the other half is for what may follow
    sums = _sample_to_target(
        design, mixture, rng, target_cov, size, room if explore else min(room, 15 * size)
    )
    table = sums.table("adaptive-importance-sampling")
    if sums.enough(target_cov)[0] and not _clearly_below(sums.log_p[0], runs):
        return table
    if not explore:
        return settle(design, leads, seed, target_cov, budget, explore=True)
    flag(table, [True], UNFINISHED)
    return more_credible(table, repeat_runs(design, seed, target_cov, budget), design.survival)


def _at_leads(leads: Array) -> Mixture:
    """Unit densities at the leads, the nearer ones with the larger shares."""
    squares = (leads**2).sum(axis=0)
    shares = np.exp(np.maximum((squares.min(initial=np.inf) - squares) / 6, -20))
    return [round_bell(w / shares.sum(), lead) for w, lead in zip(shares, leads.T, strict=True)]


def _first_mixture(
    design: Batch, runs: list[Run], leads: Array, rng: np.random.Generator, size: int
) -> Mixture:
    """Densities on what the subsets reached, and on the leads, which they may have passed by."""
    reached = np.hstack([run.points for run in runs])
    thinned = reached[:, :: 1 + reached.shape[1] // _FITTED_POINTS]
    grown = _grow_from(design, leads, rng, size)
    return blend(
        (3, fit(thinned, reached.shape[1] / CHAIN, rng)),
        (2, _at_leads(leads)),
        (2, fit(grown, grown.shape[1], rng)),
        (1, _shells(np.hstack([thinned, grown]))),
    )


def _shells(points: Array) -> Mixture:
    """Densities about the origin at the distances of the points, for an event on all sides."""
    if not points.size:
        return []
    variances = np.quantile((points**2).mean(axis=0), [0.1, 0.5, 0.9])
    return [round_bell(1 / 3, np.zeros(len(points)), variance) for variance in variances]


def _grow_from(design: Batch, leads: Array, rng: np.random.Generator, size: int) -> Array:
    """The ends of chains that start at the leads and wander within the event."""
    if not leads.size:
        return leads
    seeds = np.hstack([leads, 1.02 * leads])
    g = design.level(design.margin(seeds[None]))[0]
    if not (inside := np.flatnonzero(g < 0)).size:
        return seeds[:, :0]
    chains = max(size // 4, 10)
    chosen = np.resize(inside, chains)
    points, *_ = grow_chains(design, rng, seeds[:, chosen], g[chosen], 0, 20 * chains, 0.5)
    return points[:, -chains:]


def _refit(design: Batch, first: Mixture, rng: np.random.Generator, size: int) -> Mixture:
    """Cross-entropy steps, in which each fit must earn its share on the next step's samples.

    The first mixture always keeps some share, so that no region is forgotten.
    """
    mixture, points, worths = first, [], []
    for step in range(_REFITS + 1):
        u, log_weight = sample(mixture, rng, size)
        hits = design.hits(u[None])[0]
        if not hits.any():
            continue
        weight = special.softmax(log_weight[hits])
        weight = np.minimum(weight, 1 / np.sqrt(len(weight)))  # lest one point decide
        points.append(u[:, hits])
        worths.append(weight * weight.sum() / (weight**2).sum())
        mixture = reshare(mixture, points[-1], weight / weight.sum())
        if step < _REFITS:
            pooled = np.concatenate(worths) / np.concatenate(worths).sum()
            chosen = np.hstack(points)[:, rng.choice(len(pooled), _FITTED_POINTS, p=pooled)]
            fitted = fit(chosen, 1 / ((pooled**2).sum() + 1 / _FITTED_POINTS), rng)
            mixture = blend((2, mixture), (2, fitted), (1, first))
    return blend((4, mixture), (1, first))


def _sample_to_target(
    design: Batch,
    mixture: Mixture,
    rng: np.random.Generator,
    target_cov: float,
    size: int,
    room: int,
) -> WeightedSums:
    """Fresh samples of a fixed density, so that the estimate has no bias from the fitting."""
    nearest = min(bell.centre @ bell.centre for bell in mixture)
    sums = WeightedSums(design, np.array([-min(nearest, 600) / 2]))
    for number in range(max(1, room // size)):
        u, log_weight = sample(mixture, rng, size)
        sums.add(np.array([0]), design, u[None], log_weight[None])
        hopeless = number > 8 and sums.needed(target_cov)[0] > 3 * room
        if (number and sums.enough(target_cov)[0]) or hopeless:
            break
    return sums


def _clearly_below(log_p: float, runs: list[Run]) -> bool:
    """Whether every run of subsets found much more probability than the sampling did."""
    return log_p < min((run.log_p for run in runs), default=-np.inf) - np.log(2)


def more_credible(one: Table, other: Table, survival: bool) -> Table:
    """The better of two results for one design.

    A sampler errs by missing a region, so of two that disagree the larger event is believed.
    """
    small, large = sorted((one, other), key=lambda table: table["beta"][0], reverse=not survival)
    apart = abs(small["beta"][0] - large["beta"][0])
    if np.isinf(apart) or apart > 0.03 + 4 * np.hypot(one["beta_error"], other["beta_error"])[0]:
        return large
    return min((other, one), key=lambda table: (not table["converged"][0], table["beta_error"][0]))
