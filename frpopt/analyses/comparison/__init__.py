"""Which code is more conservative for the same members and product, where, and why."""

from collections.abc import Iterable
from dataclasses import replace

import xarray as xr

from frpopt.analyses import reliability
from frpopt.analyses.comparison import laboratory, margin, resizing
from frpopt.analyses.comparison.designs import NO_TWIN, Additions
from frpopt.analyses.comparison.load_sets import common_set, index_under
from frpopt.analyses.scope import require_codes, strength_checks
from frpopt.analyses.steel_twin import TWIN_METHOD
from frpopt.analyses.uncertainty.assumptions import Row
from frpopt.analyses.workload import Workload
from frpopt.codes.code import Code
from frpopt.core.errors import unknown, warn
from frpopt.core.wording import counted
from frpopt.files.attributes import store, stored
from frpopt.files.study.comparison import Comparison
from frpopt.files.study.loading import OWN, Study

_INDICES_EACH = 3
"""Besides its own, a design has about two more: under other loads, sized, and with steel bars."""
_SAME_TRUTH = 1.02
_MEANINGS = {
    "beta_own": "reliability index under the code's own loads",
    "beta_common": "reliability index under the common loads",
    "relative_resistance": "design resistance over that of the reference code",
    "mean_resistance": "mean true resistance, in kN or kN·m",
    "margin": "mean true resistance over mean load effect",
    "margin_part": "Shapley value of a cause, in the logarithm of the margin",
    "needed": "reinforcement that passes all checks: af in mm², afv_s in mm²/mm, or plies",
    "needed_for_strength": "reinforcement that passes this check alone",
    "beta_sized": "reliability index with the reinforcement needed",
    "beta_steel": "reliability index of the steel twin",
    "steel_area": "area of the twin's steel, in mm²",
    "test_ratio": "measured strength over design resistance",
    "share_below_design": "share of the tests below their design resistance",
}


def workload(study: Study) -> Workload:
    _reference(study)
    if study.keys.reliability.before:
        study.inputs.fail(["reliability", "before"], 'this needs `analysis = "reliability"`.')
    for name in _keys(study).tests:  # so that they are part of the study's identity
        study.inputs.path(name, ["comparison", "tests"])
    one = reliability.workload(study)
    return replace(one, evaluations_each=_INDICES_EACH * one.evaluations_each + 1000)


def run(study: Study) -> xr.Dataset:
    keys, reference = _keys(study), _reference(study)
    tables = laboratory.read_tests(study, keys)
    tested = laboratory.against_tests(study, tables, strength_checks(study)) if tables else None
    fixed = {k: v for k, v in study.factors[reference.id].items() if not isinstance(v, list)}
    additions = Additions(resizing.Reference(reference, fixed), keys.fy)
    result = reliability.run(study, additions)

    common, studies = common_set(study, reference), [result]
    for variable, name in (("beta_own", OWN), ("beta_common", common)):
        result[variable], further = index_under(result, study, name, common)
        studies += further
    result["relative_resistance"] = _relative(result["design_resistance"], reference)
    _warn_of_results(study, result)
    method = [*stored(result, "method"), margin.METHOD, resizing.METHOD]
    if additions.parents:
        method.append(TWIN_METHOD)
    else:
        result = result.drop_vars(list(NO_TWIN))
    if tested is not None:
        result = result.assign(tested.data_vars)
        method.append(laboratory.METHOD)
    for name in _MEANINGS.keys() & result.keys():
        result[name].attrs["long_name"] = _MEANINGS[str(name)]
    result.attrs |= {"relative_to": reference.id, "common_loads": common}
    statistics = (row for each in studies for row in stored(each, "assumptions"))
    return store(
        result,
        method=method,
        assumptions=_each_once([*statistics, *additions.assumptions]),
        factors=_each_once(row for each in studies for row in stored(each, "factors")),
        parents=additions.parents,
    )


def _keys(study: Study) -> Comparison:
    return study.keys.comparison or Comparison()


def _reference(study: Study) -> Code:
    require_codes(study)
    codes, typed = {code.id: code for code in study.codes}, _keys(study).relative_to
    if typed is None:
        return study.codes[0]
    if (chosen := codes.get(typed.strip().lower())) is None:
        reason = unknown("code", typed, codes)
        if typed.strip().lower() in study.catalogue.ids:
            reason = f"{typed} is not among `codes`. Add it there."
        study.inputs.fail(["comparison", "relative_to"], reason)
    return chosen


def _relative(resistance: xr.DataArray, reference: Code) -> xr.DataArray:
    own = resistance.sel(code=reference.id, drop=True)
    if lacking := int((resistance.notnull() & own.isnull()).sum()):
        warn(
            f"There is no relative resistance for {counted(lacking, 'design')}, as "
            f"{reference.title} has no result there. Choose another code with "
            "`comparison.relative_to`."
        )
    return (resistance / own).drop_attrs()


def _warn_of_results(study: Study, result: xr.Dataset) -> None:
    said = []
    if unsplit := int(
        (result["margin"].notnull() & result["margin_part"].isnull().any("part")).sum()
    ):
        said.append(
            f"The margin of {counted(unsplit, 'design')} cannot be split, as the code gives no "
            "resistance at mean values or without its factors."
        )
    true = result["mean_resistance"]
    if study.keys.uncertainty.resistance == "reference":
        said += [
            f"In {check}, the codes find different sections of a span critical, and each is judged "
            "at its own. To judge all at one, give the members no loads."
            for check in true["check"].to_numpy()
            if (true.max("code") > _SAME_TRUTH * true.min("code")).sel(check=check).any()
        ]
    for message in said:
        warn(message)


def _each_once(rows: Iterable[Row]) -> list[Row]:
    """The first of the rows that describe one statistic or factor."""
    first: dict[tuple[str, ...], Row] = {}
    for row in rows:
        first.setdefault(
            tuple(row.get(k, "") for k in ("variable", "code", "factor", "source")), row
        )
    return list(first.values())
