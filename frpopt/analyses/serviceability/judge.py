"""The limit states of service, beside those of strength."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from frpopt.analyses.reference import REFERENCE, Truth
from frpopt.analyses.serviceability.behaviour import (
    CONCRETE_FACTORS,
    CRACKS,
    LONG_TERM,
    NEEDS,
    Response,
    ServiceTruth,
    service_truth,
)
from frpopt.analyses.uncertainty.assumptions import Row, statistic_row, sustained_rows
from frpopt.analyses.uncertainty.batches import Batch, Judge
from frpopt.analyses.uncertainty.limit_state import (
    TARGET_YEARS,
    carried,
    series_problem,
    target_index,
)
from frpopt.analyses.uncertainty.loads import NO_LEAD, RENEWAL_YEARS
from frpopt.analyses.uncertainty.variables import moments, relative
from frpopt.codes.check import Check
from frpopt.codes.code import Code
from frpopt.core.arrays import Array
from frpopt.core.errors import warn
from frpopt.files.statistics import Statistic
from frpopt.files.study.keys import StudyFile
from frpopt.files.study.loading import Study
from frpopt.reliability import Parallel, Problem

SERVICE_CHECKS = tuple(NEEDS)
SERVICE_TARGET = 1.5
"""Over 50 years, for a limit whose breach does lasting damage (EN 1990, Annex C; unconfirmed)."""


def targets(keys: StudyFile, checks: Sequence[str]) -> list[float]:
    """The target of each check. With no check of strength, `[reliability]` may set the other."""
    given = keys.serviceability.target_beta
    if given is None and set(checks) <= set(SERVICE_CHECKS):
        given = keys.reliability.target_beta
    years = keys.loads.period
    in_service = carried(SERVICE_TARGET, years / TARGET_YEARS) if given is None else given
    strength = target_index(keys.reliability, years)
    return [in_service if name in SERVICE_CHECKS else strength for name in checks]


class ServiceJudge(Judge):
    """A batch in service holds the nominal moments at its section, and nothing in it ages."""

    def truth(self, code: Code, check: Check, kind: str) -> Truth:
        if check.name not in SERVICE_CHECKS:
            return super().truth(code, check, kind)
        common = self.keys.uncertainty.resistance == "reference"
        return service_truth(code, check, self.keys.serviceability, common)

    def concrete_factors(self, truth: Truth) -> dict[str, Statistic]:
        """A code's own equations have no place for them."""
        known = self.model.service if truth.model == REFERENCE else {}
        return {name: known[name] for name in CONCRETE_FACTORS if name in known}

    def problem(self, batch: Batch) -> Problem:
        truth = batch.truth
        if not isinstance(truth, ServiceTruth):
            return super().problem(batch)
        member, load = self.resistance(batch), self.load(batch)
        permanent = {name: v for name, v in load.effects.items() if name not in RENEWAL_YEARS}
        dead = replace(load, effects=permanent)
        sustained = self.sustained(batch) if truth.sustained else dead

        def margin(lead: str, part: Callable[[Response, Array], Array]) -> Callable[..., Array]:
            def g(**values: Array) -> Array:
                lasting = sustained.led_by(NO_LEAD, values)
                loaded = member.sampled_member(values).replace(
                    m_ser=np.maximum(load.led_by(lead, values), lasting),
                    m_sus=lasting,
                    m_dead=dead.led_by(NO_LEAD, values),
                )
                return part(truth.respond(loaded, values), values.get("model_error", 1.0))

            return g

        def component(lead: str) -> Callable[..., Array]:
            wide = margin(lead, Response.margin)
            if (truth.model, truth.check) != (REFERENCE, CRACKS):
                return wide
            return Parallel({"wide": wide, "cracked": margin(lead, lambda r, _: r.uncracked)})

        components = {f"{truth.check}/{lead}": component(lead) for lead in load.leads}
        concrete = {name: relative(each) for name, each in self.concrete_factors(truth).items()}
        variables = {**member.variables, **concrete, **sustained.variables, **load.variables}
        return series_problem(
            truth.check, components, variables, len(batch), self.model.correlation
        )


def warn_of_looser_limits(study: Study, beta: xr.DataArray) -> None:
    if study.keys.uncertainty.resistance != "reference" or study.keys.loads.level != "limit":
        return
    for name in (name for name in study.checks if name in SERVICE_CHECKS):
        if past := [c.title for c in study.codes if (beta.sel(code=c.id, check=name) < 0).any()]:
            warn(
                f"In {name}, some designs are more likely than not to exceed the study's limit: "
                f"{', '.join(past)}. A code's own limit can be looser, or be on another part of "
                'the load. Set [serviceability] to suit it, or take resistance = "code".'
            )


def service_rows(judge: ServiceJudge, batches: Sequence[Batch]) -> Iterator[Row]:
    """The random variables that only service has."""
    for batch in batches:
        if isinstance(batch.truth, ServiceTruth):
            for name, entry in judge.concrete_factors(batch.truth).items():
                yield statistic_row(name, entry, *moments(entry))
            yield from sustained_rows(judge, batch) if batch.truth.sustained else ()


def service_sentences(judge: Judge, batches: Sequence[Batch]) -> list[str]:
    """What failure means for these batches, which are all in service."""
    keys, checks = judge.keys.serviceability, {batch.truth.check for batch in batches}
    sentences = [
        *dict.fromkeys(
            f"In {b.truth.check}, a member fails when {b.truth.description}." for b in batches
        ),
        "The service load is the plain sum of the nominal loads. A limit counts as exceeded if it "
        f"happens once in the period. The default target, {SERVICE_TARGET} over {TARGET_YEARS} "
        "years, is that of EN 1990 for lasting damage (unconfirmed). Ageing plays no part.",
        "In service the model error multiplies the effect, so a bias above 1 lowers the index.",
    ]
    if judge.keys.uncertainty.resistance != "reference":
        return [
            *sentences,
            "Each code is judged by its own measure and its shipped limit, with no partial factor "
            "and no exemption. A crack parameter, a strain or a spacing of bars is not a width, so "
            "these indices do not compare the codes.",
        ]
    sentences.append(
        "The concrete's tensile strength is 0.3 f^(2/3) and its modulus 10,500 f^(1/3) MPa, with "
        "f 0.85 of the sampled strength (after the JCSS Probabilistic Model Code; unconfirmed)."
    )
    if checks - {CRACKS}:
        sentences.append(
            "The true deflection integrates a curvature that lies between those of the whole and "
            "the cracked section (after EN 1992-1-1, 7.4.3; unconfirmed). A member with no loads "
            "of its own is loaded uniformly."
        )
    if LONG_TERM in checks:
        sentences.append(
            f"In the long term the creep coefficient is {keys.creep:g} and the shrinkage "
            f"{keys.shrinkage:g}, whatever the period (assumed), and the largest load has cracked "
            "the member."
        )
    if CRACKS in checks:
        sentences.append(
            "A code may control cracks by a width, a crack parameter, a strain or a bar spacing. "
            "That rule only sets the load: every code is judged on the true width of the cracks "
            f"that load causes (after Frosch 1999; unconfirmed), with a bond coefficient of "
            f"{keys.kb:g} (assumed) unless the member has its own."
        )
    return sentences
