"""Calibrates each code of a study, under each set of loads and of fixed factors."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import xarray as xr

from frpopt.analyses.calibration import choices
from frpopt.analyses.calibration.parts import Part
from frpopt.analyses.calibration.procedure import calibrate
from frpopt.analyses.calibration.refit import with_tests
from frpopt.analyses.calibration.rule import CodeRule
from frpopt.analyses.cautions import warn_not_covered, warn_of
from frpopt.analyses.loading import load_members
from frpopt.analyses.scope import member_kinds, strength_checks
from frpopt.analyses.situations import situations, stack_cases, with_traits
from frpopt.analyses.steel_twin import TWIN_METHOD, steel_twin, twin_judge
from frpopt.analyses.uncertainty.assumptions import assumption_rows, factor_rows, method_sentences
from frpopt.analyses.uncertainty.batches import Batch, Judge
from frpopt.codes.code import Code
from frpopt.core.arrays import Array
from frpopt.core.errors import warn
from frpopt.files.attributes import store
from frpopt.files.schema import values_of
from frpopt.files.study.calibration import STEEL, Calibration
from frpopt.files.study.loading import Study, under


def case_axes(study: Study) -> dict[str, list[Any]]:
    """Each combination of these is a calibration of its own."""
    axes: dict[str, list[Any]] = {"code": [code.id for code in study.codes]}
    if isinstance(study.keys.loads.combinations, list):
        axes["combinations"] = study.keys.loads.combinations
    for table in study.factors.values():
        for key, values in table.items():
            if isinstance(values, list):
                axes[key] = list(dict.fromkeys([*axes.get(key, []), *values]))
    return axes


def calibrate_codes(study: Study, keys: Calibration) -> xr.Dataset:
    checks, axes = strength_checks(study), case_axes(study)
    sets = values_of(study.keys.loads.combinations)
    loaded = [under(code, name) for code in study.codes for name in sets]
    bounds = {
        name: choices.free_bounds(study, keys, loaded[n :: len(sets)])
        for n, name in enumerate(sets)
    }
    judge = Judge(study.keys, with_tests(study, keys.tests, checks))
    rules, places = {}, dict[tuple[Any, ...], tuple[str, str]]()
    for labels, own, code, title in _cases(study, axes):
        known = (code.id, title) in places.values()  # along an axis of another code's factor
        places[tuple(labels.values())] = code.id, title
        if known:
            continue
        free = bounds[labels.get("combinations", sets[0])][code.id]
        if not free:
            warn(f"{title} has none of the free factors, so it is not calibrated.")
        elif rule := _rule(own, keys, judge, code, title, checks, free):
            rules[code.id, title] = rule
    if not rules:
        study.inputs.fail(["members"], "no member can be loaded to a limit. The warnings say why.")
    batches = [batch for rule in rules.values() for batch in rule.present_batches]
    assumptions, method = assumption_rows(judge, batches), method_sentences(judge, batches)
    if _aims_at_steel(keys):
        twins = [
            _twins(judge, p, b)
            for r in rules.values()
            for p, b in zip(r.parts, r.present_batches, strict=True)
        ]
        rows = assumption_rows(twin_judge(judge), filter(None, twins))
        assumptions += [
            row for row in rows if row["variable"] not in {a["variable"] for a in assumptions}
        ]
        method.append(TWIN_METHOD)

    found = {key: calibrate(rule, keys, study.keys.seed) for key, rule in rules.items()}
    result = stack_cases({at: found[key] for at, key in places.items() if key in found}, axes)
    if len(study.codes) == 1:  # `calibrated` then has one value for each factor
        alone = [name for name in result if "check" not in result[name].dims]
        result = result.assign({name: result[name].squeeze("code", drop=True) for name in alone})
    result = with_traits(result, study.members.generated)
    if any(rule.when_new() for rule in rules.values()):
        result.attrs["bars"] = "aged"
    elif judge.model.ageing and _bars(study) == "new":
        result.attrs["bars"] = "new"
        warn("The factors are calibrated on new FRP, so they hold no allowance for ageing.")
    factors = factor_rows(loaded, study.factors)
    return store(
        result, case_axes=list(axes), assumptions=assumptions, method=method, factors=factors
    )


def _bars(study: Study) -> str:
    return "aged" if "aged" in values_of(study.keys.uncertainty.bars or "aged") else "new"


def _aims_at_steel(keys: Calibration) -> bool:
    given = keys.target_beta
    return STEEL in (given.values() if isinstance(given, dict) else [given])


def _cases(
    study: Study, axes: Mapping[str, Sequence[Any]]
) -> Iterator[tuple[dict[str, Any], Study, Code, str]]:
    """The labels of each, the study with its factors fixed at those, its code and its title."""
    codes = {code.id: code for code in study.codes}
    for values in product(*axes.values()):
        labels = dict(zip(axes, values, strict=True))
        code, table = codes[labels["code"]], study.factors[labels["code"]]
        fixed = {key: labels[key] for key, axis in table.items() if isinstance(axis, list)}
        if all(value in values_of(table[key]) for key, value in fixed.items()):
            said = [f"{key} = {value:g}" for key, value in fixed.items()]
            said += [f"{labels['combinations']} loads"] if "combinations" in labels else []
            code = under(code, labels.get("combinations", study.keys.loads.combinations))
            own = replace(study, factors={code.id: {**table, **fixed}})
            yield labels, own, code, ", ".join([code.title, *said])


def _rule(
    study: Study,
    keys: Calibration,
    judge: Judge,
    code: Code,
    title: str,
    checks: Sequence[str],
    bounds: choices.Bounds,
) -> CodeRule | None:
    wanted, parts, modes = choices.targets(study, keys, checks), [], []
    for part in _parts(study, judge, code, checks):
        loaded = part.loaded({}, judge.model)
        batch = judge.batch(code, part.check, part.kind, loaded, len(part))
        beyond, every = judge.resistance(batch).remarks, np.ones(len(part), bool)
        warn_of(f"The true {part.check.name} of a {part.kind}", beyond, every, "extrapolated")
        aims = wanted[part.check.name]
        steel = _steel_indices(study, judge, part, batch) if STEEL in aims.values() else None
        parts.append(
            replace(part, targets={m: steel if t == STEEL else t for m, t in aims.items()})
        )
        modes.append(np.broadcast_to(loaded.mode, len(part)))
    if not parts:
        return None
    weights = choices.weights(study, keys, parts, checks)
    free = list(choices.free_factors(title, parts, modes, bounds, weights))
    return CodeRule(title, parts, free, weights, judge, _bars(study))


def _parts(study: Study, judge: Judge, code: Code, checks: Sequence[str]) -> Iterator[Part]:
    by_kind = situations(study, code).by_kind()
    for name in checks:
        warn_not_covered(code, name, member_kinds(study))
        for kind, some in by_kind.items():
            if (check := code.find(name, kind)) is None or not check.action:
                continue
            values = code.values(some.overrides)
            loaded = load_members(code, check, some.member, values, some.shares, judge.model)
            usable = np.broadcast_to(loaded.usable, len(some))
            subject = f"{code.title}, {name} of a {kind}"
            warn_of(subject, loaded.remarks, ~usable, "some situations are left out")
            warn_of(subject, loaded.out_of_scope, usable, "outside the code's scope")
            if usable.any():
                yield Part(code, check, kind, some.take(np.flatnonzero(usable)), {})


def _twins(judge: Judge, part: Part, batch: Batch) -> Batch | None:
    twin = steel_twin(judge, part.code, batch)
    return twin.batch if twin else None


def _steel_indices(study: Study, judge: Judge, part: Part, batch: Batch) -> Array:
    """Each situation's target is the index of its own twin, under the present loads."""
    place = ["calibration", "target_beta"]
    if (twins := _twins(judge, part, batch)) is None:
        study.inputs.fail(
            place,
            f"{part.check.name} of a {part.kind} has no steel twin under {part.code.title}. "
            f"Give it an index, as in `{{ {part.check.name} = 3.8 }}`.",
        )
    (solved,) = twin_judge(judge).solve_all([twins], label="Steel twins")
    if not np.all(np.isfinite(solved["beta"])):
        study.inputs.fail(place, 'some steel twins have no index. Use `method = "auto"`.')
    return solved["beta"].to_numpy()
