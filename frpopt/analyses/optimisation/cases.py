"""The problems of a study: one for each code, member, set of factors and basis of design."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice, product
from typing import Any

import numpy as np

from frpopt.analyses.loading import DEFAULT_LIVE_SHARE
from frpopt.analyses.optimisation.catalogue import Shelf
from frpopt.analyses.optimisation.pricing import Pricing
from frpopt.analyses.optimisation.problem import Problem
from frpopt.analyses.optimisation.safety import Safety
from frpopt.analyses.scope import require_codes
from frpopt.analyses.uncertainty.batches import Judge
from frpopt.analyses.uncertainty.limit_state import target_index
from frpopt.codes.code import Code
from frpopt.core.columns import COLUMNS
from frpopt.core.columns.spans import LOADS
from frpopt.core.errors import InputError, unknown, warn
from frpopt.core.member import Member, is_gap
from frpopt.files.expressions import parse
from frpopt.files.prices import Prices
from frpopt.files.schema import values_of
from frpopt.files.study.loading import Study, under
from frpopt.files.study.optimisation import Optimisation
from frpopt.members.layouts.families import design_space, family_of
from frpopt.members.layouts.space import Brief, Space

SECTION = "optimisation"
BY_CODE, BY_INDEX = "code", "index"


@dataclass(frozen=True)
class Case:
    labels: dict[str, Any]
    """Its place on each axis of the result that it has."""
    code: Code
    problem: Problem | None
    gap: str = ""
    """Why there is no problem to solve."""


def settings(study: Study) -> Optimisation:
    return study.keys.optimisation or Optimisation.model_validate({})


def _varied(study: Study, code: Code) -> dict[str, Any]:
    """What may change besides the member. A list is an axis."""
    keys, own = study.keys, settings(study)
    return {
        "combinations": keys.loads.combinations,
        "live_share": DEFAULT_LIVE_SHARE
        if keys.loads.live_share is None
        else keys.loads.live_share,
        "gain": own.gain,
        "bars": keys.uncertainty.bars or "aged",
        **study.factors[code.id],
        "basis": [BY_CODE, BY_INDEX] if own.reliability_based else BY_CODE,
    }


def case_axes(study: Study) -> dict[str, list[Any]]:
    """Those besides the members' own. Codes that sweep one factor share its axis."""
    require_codes(study)
    axes: dict[str, list[Any]] = {}
    for code in study.codes:
        for name, values in _varied(study, code).items():
            if isinstance(values, list):
                axes[name] = list(dict.fromkeys([*axes.get(name, []), *values]))
    for name in axes.keys() & study.members.axes.keys():
        study.inputs.fail(["members", name], "another axis has this name too. Rename this one.")
    return {name: sorted(v) if isinstance(v[0], float) else v for name, v in axes.items()}


def _members(study: Study) -> Iterator[tuple[dict[str, Any], dict[str, Any]]]:
    """The labels and the given columns of each member."""
    members = study.members.generated
    for place in map(tuple, np.argwhere(members.valid)):
        labels = {
            d: members.coords[d].tolist()[k] for d, k in zip(members.dims, place, strict=True)
        }
        given = {}
        for name in (name for name in members.columns if name in COLUMNS):
            value = np.asarray(np.broadcast_to(members.columns[name], members.shape)[place])
            if value.dtype.kind not in "fU" or not is_gap(value):
                given[name] = value.item()
        if "fcu" in given:
            given.setdefault("fc", float(Member.of(fcu=given.pop("fcu")).fc))
        yield labels, given


def cases(study: Study, prices: Prices, most: int) -> list[Case]:
    """The first `most` of them."""
    if any(np.any(share) for share in (study.keys.loads.snow_share, study.keys.loads.wind_share)):
        study.inputs.fail(["loads"], "optimisation takes dead and live load only. Remove the rest.")
    if study.keys.reliability.before:
        study.inputs.fail(["reliability", "before"], "optimisation does not use this. Remove it.")
    shelf, found = Shelf(study, settings(study)), list[Case]()
    for code, (labels, given) in product(study.codes, _members(study)):
        varied = _varied(study, code)
        for values in islice(product(*map(values_of, varied.values())), most - len(found)):
            chosen = dict(zip(varied, values, strict=True))
            place = {name: v for name, v in chosen.items() if isinstance(varied[name], list)}
            loaded = under(code, chosen["combinations"])
            factors = loaded.values({name: chosen[name] for name in study.factors[code.id]})
            brief = shelf.brief(given, labels.get("product"), loaded, factors)
            brief = replace(brief, live_share=chosen["live_share"], gain=chosen["gain"])
            gap = _gap(study, brief)
            problem = None if gap else _problem(study, brief, prices, chosen)
            found.append(Case({"code": code.id, **labels, **place}, loaded, problem, gap))
    if all(case.gap for case in found):
        study.inputs.fail(["codes"], f"{found[0].code.title}: {found[0].gap}. See `frpopt codes`.")
    _warn_of_unused(study, [case.problem.space for case in found if case.problem])
    return found


def _gap(study: Study, brief: Brief) -> str:
    """A code with no rule for a member's strength must not win by its silence."""
    kind = str(brief.member.member)
    with study.inputs.at(["members"]):
        essential = family_of(kind).essential
    lacking = [name for name in study.checks or essential if not brief.code.find(name, kind)]
    if lacking and (not study.checks or len(lacking) == len(study.checks)):
        return f"it has no {lacking[0]} check for a {kind}"
    return ""


def _problem(study: Study, brief: Brief, prices: Prices, chosen: Mapping[str, Any]) -> Problem:
    own, inputs = settings(study), study.inputs
    try:
        space = design_space(brief)
    except InputError as error:
        choice = str(error).partition(":")[0]
        listed = choice in own.offered and choice not in brief.given
        inputs.fail([SECTION if listed else "members"], str(error))
    pricing = Pricing(prices, brief.products, space.family.bonded)
    with inputs.at([SECTION, "prices"]):
        pricing.require(space.options.get("fc", ()), "carbon" in own.objectives)
    where = parse(own.where, inputs.place([SECTION, "where"])) if own.where else None
    known = [*space.options, *COLUMNS]
    for name in sorted(where.names if where else ()):
        if name.lower() not in known:
            inputs.fail([SECTION, "where"], unknown("column", name, known))
    target = target_index(study.keys.reliability, study.keys.loads.period)
    safety = Safety(Judge(study.keys, study.statistics), chosen["bars"], study.checks)
    by_index = chosen["basis"] == BY_INDEX
    objectives = tuple(own.objectives)
    problem = Problem(space, pricing, safety, objectives, where, target if by_index else None)
    with inputs.at([SECTION, "where"]):
        problem.misfits(space.layouts(np.zeros((1, len(space.shape)), dtype=int)))
    return problem


def _warn_of_unused(study: Study, spaces: list[Space]) -> None:
    own = settings(study)
    for name in own.offered:
        place = study.inputs.place([SECTION, name])
        if not any(name in space.options for space in spaces):
            choices = ", ".join(spaces[0].options)
            reason = f"this member has no such choice. It has {choices}"
        elif all(name in space.brief.given for space in spaces):
            reason = "[members] fixes it"
        else:
            continue
        warn(f"{place}: not used, as {reason}.")
    if study.keys.loads.live_share is not None and all(
        not space.family.bonded and space.brief.given.keys() & set(LOADS) for space in spaces
    ):
        place = study.inputs.place(["loads", "live_share"])
        warn(f"{place}: not used, as [members] gives the dead and live loads themselves.")
    if own.gain is not None and not any(space.family.bonded for space in spaces):
        study.inputs.fail([SECTION, "gain"], "a gain is for strengthening only. Remove it.")
