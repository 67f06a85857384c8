"""Partial factors, and the cases in which they take another value."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from frpopt.core.arrays import Array
from frpopt.core.columns import COLUMNS
from frpopt.core.member import Member

FactorKind = Literal["material", "environmental", "member", "load", "rule", "coefficient"]
"""A rule changes the demand with the failure mode. A coefficient belongs to the equation."""

PARTIAL_KINDS = ("material", "environmental", "member", "load")
"""The kinds that a nominal calculation sets to 1."""

FAILURE_MODES = ("crushing", "rupture", "debonding")

FactorValues = Mapping[str, Array]
"""Values by key. A key is a name with optional cases, as in `phi_c` or `eta_a.glass.exterior`.
Where several keys fit a member, the last one holds."""


@dataclass(frozen=True)
class Factor:
    value: float
    kind: FactorKind
    meaning: str
    source: str
    cases: Mapping[str, float] = field(default_factory=dict)


def most_specific_last(values: FactorValues) -> dict[str, Array]:
    return dict(sorted(values.items(), key=lambda item: item[0].count(".")))


def overridden(values: FactorValues, overrides: FactorValues) -> dict[str, Array]:
    """An override holds for every member that it fits, whatever cases the defaults have."""
    kept = {key: value for key, value in values.items() if key not in overrides}
    return kept | most_specific_last(overrides)


def member_cases() -> list[str]:
    """The cases that depend on the member: its fibre, its exposure, or any yes-or-no column."""
    flags = [name for name, column in COLUMNS.items() if column.unit == "flag"]
    return [*COLUMNS["fibre"].choices, *COLUMNS["exposure"].choices, *flags]


class Factors:
    """The factors of one check of some members: `f.phi_c` is an array that suits each of them."""

    def __init__(self, values: FactorValues, member: Member, context: tuple[str, ...] = ()) -> None:
        self._values, self._member, self._context = values, member, context
        self.used: dict[str, Array] = {}
        self.used_for_stirrups: dict[str, Array] = {}

    def __getattr__(self, name: str) -> Array:
        if name.startswith("_") or name not in self._values:
            raise AttributeError(f"the code's config has no factor {name!r}")
        if name not in self.used:
            self.used[name] = self._resolve(name)
        return self.used[name]

    def of_stirrups(self) -> "Factors":
        """The same factors, by the fibre of the stirrups."""
        stirrups = self._member.replace(fibre=self._member.stirrup_fibre)
        factors = Factors(self._values, stirrups, self._context)
        factors.used = self.used_for_stirrups
        return factors

    def _resolve(self, name: str) -> Array:
        resolved: Array = np.nan
        for key, value in self._values.items():
            base, *cases = key.split(".")
            if base != name:
                continue
            fits: Array = np.True_
            for case in cases:
                fits = fits & self._fits(case)
            if np.all(fits):
                resolved = np.asarray(value, dtype=float)
            elif np.any(fits):
                resolved = np.where(fits, value, resolved)
        return resolved

    def _fits(self, case: str) -> Array:
        for name in ("fibre", "exposure"):
            if case in COLUMNS[name].choices:
                return getattr(self._member, name) == case
        if case in COLUMNS and COLUMNS[case].unit == "flag":
            return getattr(self._member, case)
        return case in self._context
