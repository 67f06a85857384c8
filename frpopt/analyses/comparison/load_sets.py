"""The index under each code's own loads and under common ones, whichever the study names."""

from dataclasses import replace

import xarray as xr

from frpopt.analyses import reliability
from frpopt.codes.code import Code
from frpopt.files.codes import load_rules
from frpopt.files.schema import values_of
from frpopt.files.study.loading import OWN, FactorAxes, Study


def common_set(study: Study, reference: Code) -> str:
    named = [name for name in values_of(study.keys.loads.combinations) if name != OWN]
    return named[0] if named else reference.loads.name


def resistance_factors(study: Study, code: Code) -> FactorAxes:
    """Those that the study sets, without load factors, which belong to the loads that it names."""
    given = study.factors[code.id]
    return {key: axis for key, axis in given.items() if key.split(".")[0] in code.own_factors}


def index_under(
    result: xr.Dataset, study: Study, name: str, common: str
) -> tuple[xr.DataArray, list[xr.Dataset]]:
    """The index under one set, with no axis `combinations`; and any studies that it took."""
    named, beta = values_of(study.keys.loads.combinations), result["beta"].drop_attrs()
    if "combinations" in beta.dims:
        beta = beta.sel(combinations=name if name in named else named[0], drop=True)
    further = []
    for code in () if name in named else study.codes:
        factors = resistance_factors(study, code)
        same = code.loads == load_rules(common) and factors == study.factors[code.id]
        found = beta.sel(code=code.id).notnull()
        checks = tuple(check for check in beta["check"].to_numpy() if found.sel(check=check).any())
        if same or not checks:
            continue
        loads = study.keys.loads.model_copy(update={"combinations": name})
        keys = study.keys.model_copy(update={"loads": loads})
        alone = replace(study, keys=keys, codes=(code,), checks=checks, factors={code.id: factors})
        further.append(reliability.run(alone))
        other = further[-1]["beta"].reset_coords(drop=True).reindex_like(beta)
        beta = beta.where(beta["code"] != code.id, other).transpose(*beta.dims)
    return beta, further
