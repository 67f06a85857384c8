"""All that a plug-in needs to add a code, or to replace a check of one.

A check is a function of `Member` columns and `Factors`, which are arrays in N, mm and MPa.
"""

import inspect
from collections.abc import Mapping, Sequence
from dataclasses import asdict

from frpopt.codes.check import Check, Outcome, check
from frpopt.codes.clause import clause
from frpopt.codes.definition import Definition
from frpopt.codes.factors import Factor, Factors
from frpopt.core.member import Member

__all__ = ["Factor", "Factors", "Member", "Outcome", "check", "clause", "define_code"]


def define_code(
    id: str,
    *,
    title: str | None = None,
    base: str | None = None,
    checks: Sequence[Check] = (),
    factors: Mapping[str, Factor | float] | None = None,
    loads: str | None = None,
    fibres: Sequence[str] | None = None,
    strength_deviations: float | None = None,
    modulus_deviations: float | None = None,
) -> Definition:
    """A code under a new `id`. Give the result a name at the top level of the file.

    base: the code from which it has all that is not said here.
    checks: each replaces the base's check of the same name, for the members that it covers.
    factors: a `Factor` adds one; a number replaces the value of one that it inherits.
    loads: a set of load combinations, which a code with no base must name.
    strength_deviations, modulus_deviations: how far below a product's mean the code's values lie.
    """
    if isinstance(factors, Mapping):
        factors = {k: asdict(v) if isinstance(v, Factor) else v for k, v in factors.items()}  # type: ignore[misc]
    keys = {
        "id": id,
        "title": title,
        "base": base,
        "factors": factors,
        "loads": loads,
        "fibres": fibres,
        "strength_deviations": strength_deviations,
        "modulus_deviations": modulus_deviations,
    }
    caller = inspect.stack(context=0)[1]
    return Definition(
        {key: value for key, value in keys.items() if value is not None},
        f"{caller.filename}, line {caller.lineno}",
        tuple(checks) if isinstance(checks, list | tuple) else (checks,),  # type: ignore[arg-type]
    )
