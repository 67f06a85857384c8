"""A design code as a value: its checks, its factors and its loads."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from importlib import import_module
from pkgutil import walk_packages
from types import ModuleType

import numpy as np

from frpopt.codes.check import GROUPS, Check
from frpopt.codes.clause import Clause
from frpopt.codes.factors import (
    FAILURE_MODES,
    PARTIAL_KINDS,
    Factor,
    FactorValues,
    member_cases,
    most_specific_last,
    overridden,
)
from frpopt.codes.loads import LoadRules
from frpopt.core.arrays import Array
from frpopt.core.errors import InputError, unknown
from frpopt.core.member import Member


@dataclass(frozen=True)
class Characteristic:
    """How many standard deviations below its mean a code puts a product's property."""

    strength_deviations: float
    modulus_deviations: float
    source: str


@dataclass(frozen=True)
class Code:
    id: str
    title: str
    checks: tuple[Check, ...]
    own_factors: Mapping[str, Factor]
    loads: LoadRules
    fibres: tuple[str, ...]
    characteristic: Characteristic
    parent: str = ""
    caveat: str = ""
    """Said wherever the code is used, such as that it was not checked against the standard."""
    clauses: tuple[Clause, ...] = ()
    base: "Code | None" = None
    """The code of which a plug-in has made this variant."""

    @property
    def factors(self) -> dict[str, Factor]:
        return {**self.own_factors, **self.loads.factors}

    @property
    def check_names(self) -> list[str]:
        return list(dict.fromkeys(check.name for check in self.checks))

    def find(self, name: str, kind: str) -> Check | None:
        """The check of that name for that type of member, if the code has one."""
        return next((c for c in self.checks if c.name == name and kind in c.members), None)

    def lineage(self, check: Check) -> list["Code"]:
        """This code, and then each one from which it has this check unchanged."""
        if self.base is None or all(c.compute is not check.compute for c in self.base.checks):
            return [self]
        return [self, *self.base.lineage(check)]

    def with_loads(self, loads: LoadRules) -> "Code":
        return replace(self, loads=loads)

    def values(self, overrides: FactorValues | None = None, nominal: bool = False) -> FactorValues:
        """The defaults, or all partial factors at 1; and then the `overrides`."""
        defaults: dict[str, Array] = {}
        for name, factor in self.factors.items():
            unit = nominal and factor.kind in PARTIAL_KINDS
            defaults[name] = 1.0 if unit else factor.value
            if not unit:
                defaults |= {f"{name}.{case}": value for case, value in factor.cases.items()}
        for key in overrides or {}:
            self.validate_key(key)
        return overridden(most_specific_last(defaults), overrides or {})

    def validate_key(self, key: str) -> None:
        name, *cases = key.split(".")
        if name not in self.factors:
            raise InputError(f"{self.id}: {unknown('factor', name, self.factors)}")
        valid = [*member_cases(), *self.check_names, *FAILURE_MODES]
        for case in cases:
            if case == "basalt" and case not in self.fibres:
                raise InputError(f"{self.id} treats basalt as glass. Set {name}.glass instead.")
            if case not in valid:
                raise InputError(f"{self.id}: in {key!r}, {unknown('case', case, valid)}")

    def as_known(self, m: Member) -> Member:
        """The member as the code sees it: basalt is glass to a code that does not know it."""
        if "basalt" in self.fibres:
            return m
        fibres = {name: getattr(m, name) for name in ("fibre", "stirrup_fibre")}
        return m.replace(
            **{
                name: np.where(fibre == "basalt", "glass", fibre)
                for name, fibre in fibres.items()
                if np.any(fibre == "basalt")
            }
        )


def package_of(code_id: str) -> str:
    return f"frpopt.codes.{code_id.replace('-', '_')}"


def package_modules(package: str) -> Iterator[ModuleType]:
    root = import_module(package)
    yield root
    for found in walk_packages(root.__path__, f"{package}."):
        yield import_module(found.name)


def collect(modules: list[ModuleType]) -> tuple[tuple[Check, ...], tuple[Clause, ...]]:
    """The checks that these modules hold under a public name, and their coverage table.

    The table has the checks, the `@clause` functions, and each module's `COVERAGE`: the clauses
    that have no function of their own.
    """
    found = [v for module in modules for k, v in vars(module).items() if not k.startswith("_")]
    checks = list({id(value): value for value in found if isinstance(value, Check)}.values())
    checks.sort(key=lambda c: (GROUPS.index(c.group), not c.action, bool(c.when_given), c.name))
    clauses = [c.coverage_row for c in checks]
    clauses += [v.clause for v in found if isinstance(getattr(v, "clause", None), Clause)]
    clauses += [row for module in modules for row in getattr(module, "COVERAGE", ())]
    return tuple(checks), tuple(dict.fromkeys(clauses))
