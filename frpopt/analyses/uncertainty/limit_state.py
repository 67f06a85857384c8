"""Resistance less load effect as a reliability problem, and its solution by a study's method."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import xarray as xr
from scipy import special

from frpopt import reliability
from frpopt.analyses.uncertainty.loads import RandomLoad
from frpopt.analyses.uncertainty.resistance import RandomResistance
from frpopt.analyses.uncertainty.variables import correlations_among
from frpopt.analyses.workload import SECONDS_EACH
from frpopt.core.arrays import Array
from frpopt.core.errors import InputError
from frpopt.files.study.keys import Reliability

TARGET_BETA, TARGET_YEARS = 3.8, 50


def target_index(settings: Reliability, years: float) -> float:
    """The study's target, or 3.8 over 50 years carried to the period as independent years."""
    if settings.target_beta is not None:
        return settings.target_beta
    return carried(TARGET_BETA, years / TARGET_YEARS)


def carried(beta: float, periods: float) -> float:
    """The index of so many independent periods, each of index `beta`."""
    return beta if periods == 1 else float(special.ndtri_exp(special.log_ndtr(beta) * periods))


def limit_state(
    resistance: RandomResistance,
    load: RandomLoad,
    count: int,
    correlation: Sequence[tuple[str, str, float]] = (),
) -> reliability.Problem:
    """A series system for `count` designs, with a component for each mode and leading load.

    Components are named by their mode, and after a slash by the leading load if there are several.
    """

    def margin(mode: str, lead: str) -> Callable[..., Array]:
        return lambda **values: resistance.in_mode(mode, values) - load.led_by(lead, values)

    components = {
        mode if len(load.leads) == 1 else f"{mode}/{lead}": margin(mode, lead)
        for mode in resistance.truth.modes
        for lead in load.leads
    }
    variables = {**resistance.variables, **load.variables}
    return series_problem(resistance.truth.check, components, variables, count, correlation)


def series_problem(
    check: str,
    components: Mapping[str, Callable[..., Array]],
    variables: Mapping[str, reliability.Distribution],
    count: int,
    correlation: Sequence[tuple[str, str, float]],
) -> reliability.Problem:
    if not variables:
        raise InputError(
            f"nothing that {check} depends on is random. "
            "Name a statistical model, or add entries under [uncertainty]."
        )
    pairs = correlations_among(correlation, variables)
    return reliability.Problem(
        reliability.Series(components), {**variables, "row": np.arange(count)}, pairs
    )


def solve(problem: reliability.Problem, settings: Reliability, seed: int) -> xr.Dataset:
    """The result has the dimension `dim_0`, over the designs."""
    match settings.method:
        case "form":
            return reliability.form(problem)
        case "sorm":
            return reliability.sorm(problem)
        case "monte-carlo":
            return reliability.monte_carlo(problem, samples=settings.samples, seed=seed)
        case "importance-sampling":
            return reliability.importance_sampling(
                problem, seed=seed, target_cov=settings.target_cov
            )
        case "subset":
            return reliability.subset_simulation(problem, seed=seed, target_cov=settings.target_cov)
    return reliability.analyse(problem, seed=seed, target_cov=settings.target_cov)


def evaluations_each(settings: Reliability) -> float:
    """About how often the method evaluates the limit state of one design."""
    if settings.method == "monte-carlo":
        return settings.samples
    sampled = (100 if settings.method == "subset" else 12) / settings.target_cov**2
    return {"form": 150, "sorm": 400}.get(settings.method, 2000 + sampled)


def seconds_each(settings: Reliability) -> float:
    """For one evaluation. Subset simulation takes its designs singly, in many small steps."""
    return SECONDS_EACH * (30 if settings.method == "subset" else 1)


def tidied(solved: xr.Dataset) -> xr.Dataset:
    """The variables that a study keeps, with components gathered into failure modes."""
    kept = ("beta", "pf", "pf_low", "pf_high", "converged", "status", "method", "evaluations")
    found = solved[[name for name in (*kept, "beta_robust") if name in solved]]
    found["beta_error"] = solved.get("beta_error", solved["beta"] * np.nan)
    modes = np.array([name.split("/")[0] for name in solved["component"].to_numpy().tolist()])
    if "share" in solved:
        share = solved["share"]
    else:  # the modes' own probabilities, in proportion
        log_pf = special.log_ndtr(-solved["beta_component"].fillna(np.inf))
        share = np.exp(log_pf - log_pf.max("component"))
        share = share / share.sum("component")
    if "rupture" in modes:
        found["rupture_share"] = share.isel(component=modes == "rupture").sum(
            "component", min_count=1
        )
    if "alpha" in solved:
        found["alpha"] = solved["alpha"]
        for mode in dict.fromkeys(modes.tolist()) if len(set(modes)) > 1 else ():
            found[f"beta_{mode}"] = (
                solved["beta_component"].isel(component=modes == mode).min("component")
            )
    return found.drop_attrs()
