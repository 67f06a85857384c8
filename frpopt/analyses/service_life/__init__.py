"""How the reliability of members changes through their life, as their FRP ages."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import xarray as xr

from frpopt.analyses import reliability
from frpopt.analyses.cases import Case
from frpopt.analyses.cautions import warn_of_statuses
from frpopt.analyses.service_life.creep import HOURS_A_YEAR, mean_ratio
from frpopt.analyses.service_life.judge import LifeJudge, within_bounds
from frpopt.analyses.serviceability.judge import SERVICE_CHECKS
from frpopt.analyses.uncertainty.assumptions import (
    Row,
    assumption_rows,
    load_sentences,
    resistance_sentences,
    statistic_row,
    sustained_rows,
)
from frpopt.analyses.uncertainty.batches import Batch, Judge
from frpopt.analyses.uncertainty.limit_state import carried, tidied
from frpopt.analyses.uncertainty.loads import RENEWAL_YEARS
from frpopt.analyses.workload import Workload
from frpopt.core.errors import warn
from frpopt.core.wording import in_years
from frpopt.files.attributes import store
from frpopt.files.statistics import Statistic
from frpopt.files.study.loading import Study
from frpopt.files.study.service_life import CreepRupture, ServiceLife

_SECTION = "service_life"
_LIFE, _NEW = "life:", "new:"
_BOUND = ["beta", "beta_error", "converged"]
_MOST_VALUES = 20_000_000
_LONG_NAMES = {
    "beta": "cumulative reliability index, from new to the end of the year",
    "beta_yearly": "reliability index of one year, given survival until then",
    "beta_new": "direct index over the life, with new FRP throughout",
    "beta_aged": "direct index over the life, with the end-of-life strength throughout",
    "years_above_target": "years for which the cumulative index meets the target of the life",
    "averaged_over": "years over which the yearly probability is a mean",
}


def _over_its_life(study: Study) -> Study:
    """The study with its life as the reference period, and with FRP that ages unless it says no."""
    keys, years = study.keys, (study.keys.service_life or ServiceLife()).years
    period = keys.loads.period
    if years is not None and "period" in keys.loads.model_fields_set and period not in (years, 50):
        study.inputs.fail([_SECTION, "years"], f"loads.period is {period:g}. Give only one.")
    if years is None and period % 1:
        study.inputs.fail(["loads", "period"], f"a life has whole years, not {period:g}.")
    for name in (name for name in study.checks if name in SERVICE_CHECKS):
        remedy = 'Give it to `analysis = "reliability"`, with the period that you want.'
        study.inputs.fail(["checks"], f"{name} does not age with the FRP's strength. {remedy}")
    for *pair, _ in study.statistics.correlation:
        for name in RENEWAL_YEARS.keys() & set(pair):
            remedy = f"Correlate {name}_model, which lasts, or leave the pair out."
            study.inputs.fail(["uncertainty", "correlation"], f"{name} renews in a life. {remedy}")
    bars = keys.uncertainty.bars or ("aged" if study.statistics.ageing else "new")
    changed = {
        "loads": keys.loads.model_copy(update={"period": years or period}),
        "reliability": keys.reliability.model_copy(update={"method": "auto"}),
        "uncertainty": keys.uncertainty.model_copy(update={"bars": bars}),
    }
    return replace(study, keys=keys.model_copy(update=changed))


def _curve(study: Study) -> CreepRupture | None:
    return study.keys.service_life.creep_rupture if study.keys.service_life else None


def workload(study: Study) -> Workload:
    study = _over_its_life(study)
    life, curve = study.keys.loads.period, _curve(study)
    if curve is not None and mean_ratio(curve, life) <= 0:
        message = f"the curve falls to zero within {life:g} years. Its time is log10 of hours."
        study.inputs.fail([_SECTION, "creep_rupture"], message)
    samples = 16 / study.keys.reliability.target_cov**2
    size = Workload(reliability.workload(study).axes, samples * (12 + life / 3))
    if size.designs * life > _MOST_VALUES:
        message = f"{size.designs:,} designs by {life:g} years are over {_MOST_VALUES:,} indices."
        study.inputs.fail((), f"{message} Take fewer designs.")
    return size


def run(study: Study) -> xr.Dataset:
    if (method := study.keys.reliability.method) != "auto":
        warn(f"A service life is always sampled, so the method {method!r} is not used.")
    study = _over_its_life(study)
    judge = LifeJudge(study.keys, study.statistics)
    batches: list[Batch] = []

    def further(direct: Judge, cases: Sequence[Case]) -> list[xr.Dataset]:
        batches.extend(case.batch for case in cases)
        new = direct.solve_all([replace(batch, age=0.0) for batch in batches], "New FRP")
        lives = judge.solve_all(batches, "Service life")
        return [
            _prefixed(life, _LIFE).assign(_prefixed(tidied(solved)[_BOUND], _NEW))
            for life, solved in zip(lives, new, strict=True)
        ]

    found = reliability.run(study, further, robust=False)
    life = within_bounds(_part(found, _LIFE), _part(found, _NEW), found)
    kept = found[["design_resistance", "mode", "flags"]]
    result = kept.assign(life.data_vars).assign_coords(found.coords)
    warn_of_statuses(result["status"])
    target = result.attrs["target_beta"]
    met = (result["beta"] >= target).sum("year")
    result["years_above_target"] = met.where(result["beta"].notnull().any("year"))
    result.attrs["target_beta_yearly"] = carried(target, 1 / result.sizes["year"])
    for name, text in _LONG_NAMES.items():
        result[name].attrs["long_name"] = text
    creeping = [batch for batch in batches if judge.creep(batch)]
    said = [*_sentences(judge, batches), *_creep_sentences(study, bool(creeping))]
    said += [*resistance_sentences(judge, batches), *load_sentences(judge, batches)]
    rows = assumption_rows(judge, batches, _creep_rows(judge, creeping))
    return store(result, assumptions=rows, method=said)


def _prefixed(found: xr.Dataset, prefix: str) -> xr.Dataset:
    """Under names that leave the direct analysis its own."""
    return found.rename({name: f"{prefix}{name}" for name in found})


def _part(found: xr.Dataset, prefix: str) -> xr.Dataset:
    names = {n: str(n).removeprefix(prefix) for n in found if str(n).startswith(prefix)}
    return found[list(names)].rename(names)


def _sentences(judge: Judge, batches: Sequence[Batch]) -> list[str]:
    aged = any(judge.resistance(batch).losses for batch in batches)
    return [
        f"The life is {in_years(judge.keys.loads.period)}. The cumulative index is for failure at "
        "any time from new to the end of a year. The yearly index is for failure within one year, "
        "given survival until it.",
        "Resistance, dead load and model errors are drawn once for a life. Live load takes a new "
        "value every five years and keeps it; snow and wind do so every year. Each value meets the "
        "strength that is left at the end of its time.",
        "Where live load acts, most failures fall in the year of a renewal, whose date is "
        "arbitrary. The yearly probability is therefore the mean over the five years from one "
        "renewal to the next. The cumulative probability keeps its steps.",
        "The FRP's loss of strength grows with ln(1 + age), and its size is drawn once. Its "
        "modulus and bond, and the concrete, do not change."
        if aged
        else "Nothing ages in this study.",
    ]


def _creep_sentences(study: Study, applies: bool) -> list[str]:
    curve, life = _curve(study), study.keys.loads.period
    if curve is None:
        return ["Creep rupture is left out: the study gives no curve for it."]
    if not applies:
        warn("The creep-rupture curve is not used: no check depends on the FRP's strength.")
        return []
    if curve.points and (last := curve.points[-1][0]) < life * HOURS_A_YEAR:
        warn(f"The creep-rupture curve is extrapolated from {last:,.0f} hours to {life:g} years.")
    strength = "new" if curve.includes_ageing else "aged"
    return [
        f"Creep rupture is a further failure mode. All FRP, whatever its fibre, sustains a mean of "
        f"{mean_ratio(curve, life):.0%} of its {strength} strength for {life:g} years. A member "
        "fails when that no longer carries the dead load and the sustained part of the live load, "
        "which is drawn once."
    ]


def _creep_rows(judge: Judge, creeping: Sequence[Batch]) -> Iterator[Row]:
    life, section = judge.keys.loads.period, judge.keys.service_life
    if creeping and section and (curve := section.creep_rupture):
        ratio = float(mean_ratio(curve, life))
        entry = Statistic(dist="normal", cov=0, source=curve.source)
        yield statistic_row(f"stress ratio sustained for {in_years(life)}", entry, ratio, curve.std)
    for batch in creeping:
        yield from sustained_rows(judge, batch)
