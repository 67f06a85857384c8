"""Service loads: scaled until a code's check in service is just met, or as given."""

import math
from collections.abc import Callable, Mapping

import numpy as np

from frpopt.analyses.loading import Loaded, load_mix
from frpopt.analyses.serviceability.behaviour import CRACKS, NEEDS
from frpopt.analyses.uncertainty.variables import as_specified
from frpopt.codes.check import BEAMS, Check, Remarks
from frpopt.codes.code import Code
from frpopt.codes.common import spans
from frpopt.codes.evaluate import Verdict, anywhere, evaluate
from frpopt.codes.factors import Factors, FactorValues
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member
from frpopt.files.statistics import StatisticalModel
from frpopt.members.assessment import Assessment

_STRESSES = np.geomspace(1e-3, 50, 160)
"""M / (b d²) in MPa, from far below cracking to far beyond any strength, in steps of 7%."""
_HALVINGS = 18
_AT_ONCE = 20_000


def load_in_service(
    code: Code,
    check: Check,
    m: Member,
    values: FactorValues,
    shares: Mapping[str, Array],
    model: StatisticalModel,
    to_limit: bool = True,
) -> Loaded:
    """As `load_members`. The limit is a service moment: the plain sum of the nominal effects."""
    section = _section(code, check, m, values)
    with np.errstate(all="ignore"):
        mix = load_mix(shares, 1 - first_given(section.m_dead, section.m_sus) / section.m_ser)
    specified = as_specified(code, model, section)

    def verdict_at(moment: Array) -> Verdict:
        return evaluate(code, check, _under(specified, mix, moment), values)

    scale = section.b * section.d**2
    limit = _first_limit(lambda moment: verdict_at(moment).utilisation > 1, scale)
    total = limit if to_limit else section.m_ser
    verdict = verdict_at(first_given(total, scale))
    unlimited = np.isnan(verdict.capacity)
    lacking = [(~section.has(name), f"needs {name}") for name in NEEDS[check.name]]
    reason = "no load just meets the check" if to_limit else "needs m_ser, or loads"
    refused: Remarks = [
        (
            ~np.isin(m.member, BEAMS) | (m.a_s > 0),
            "service has a model only for FRP beams and slabs",
        ),
        *lacking,
        (~unlimited & ~anywhere(lacking) & ~(total > 0), reason),
    ]
    effects = {action: share * total for action, share in mix.items()}
    cautions = [
        (_too_weak(code, specified, values, effects), "the load is more than flexure allows"),
        (to_limit & ~(verdict.utilisation > 0.99), "the check jumps from a pass to a failure"),
        (section.density_factor < 1, "the concrete is taken to be of normal density"),
        *verdict.outcome.out_of_scope,
    ]
    section = _under(section, mix, total)
    return Loaded(
        section,
        effects,
        limit,
        np.str_(""),
        ~unlimited & ~anywhere(refused),
        [*refused, *((where & unlimited, text) for where, text in verdict.remarks)],
        cautions,
        section,
    )


def _section(code: Code, check: Check, m: Member, values: FactorValues) -> Member:
    """With its tension bars as `af`, and a `sustained_share` that suits any moments given."""
    section = Assessment(code, m, values).governing_section(check)
    if check.name != CRACKS and "af_top" in m.columns:
        # Turned over again, a cantilever would lose its sampled bars to the nominal ones.
        section = section.replace(af_top=np.where(spans.is_cantilever(m), np.nan, m.af_top))
    if not np.any(m.has("m_sus")):
        return section
    dead = first_given(section.m_dead, section.m_sus)
    with np.errstate(all="ignore"):
        share = np.clip((section.m_sus - dead) / (section.m_ser - dead), 0, 1)
    return section.replace(sustained_share=first_given(share, m.sustained_share))


def _under(m: Member, mix: Mapping[str, Array], moment: Array) -> Member:
    sustained = mix["dead"] + m.sustained_share * mix["live"]
    return m.replace(m_ser=moment, m_dead=mix["dead"] * moment, m_sus=sustained * moment)


def _first_limit(fails: Callable[[Array], Array], scale: Array) -> Array:
    """The largest moment below which the check always passes; NaN if it always or never does.

    A check in service can jump at cracking, and can pass again under a greater load.
    """
    high: Array = np.nan
    shape = np.shape(fails(scale))
    calls = min(len(_STRESSES), 1 + len(_STRESSES) * math.prod(shape) // _AT_ONCE)
    for stresses in np.array_split(_STRESSES, calls):
        failed = fails(np.multiply.outer(stresses, np.broadcast_to(scale, shape)))
        high = np.where(np.isnan(high) & failed.any(axis=0), stresses[failed.argmax(axis=0)], high)
        if not np.isnan(high).any():
            break
    high = np.where(high > _STRESSES[0], high, np.nan) * scale
    low = high * _STRESSES[0] / _STRESSES[1]
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        failed = fails(middle)
        low, high = np.where(failed, low, middle), np.where(failed, middle, high)
    return low


def _too_weak(code: Code, m: Member, values: FactorValues, effects: Mapping[str, Array]) -> Array:
    flexure = code.find("flexure", str(np.ravel(m.member)[0]))
    if flexure is None:
        return np.False_
    factored = code.loads.factored(effects, Factors(values, code.as_known(m), (flexure.name,)))
    return evaluate(code, flexure, m.replace(m_ed=factored), values).utilisation > 1
