"""Applies a test's own sums, and then each code's rules, to every group of specimens."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import nan
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from frpopt.analyses.qualification import fits, tensile
from frpopt.analyses.qualification.groups import in_groups
from frpopt.analyses.qualification.specimens import usable
from frpopt.analyses.qualification.tests import TESTS
from frpopt.codes.code import Code
from frpopt.codes.qualification import (
    Finding,
    Measured,
    Plot,
    Result,
    Specimens,
    deviation,
    rules_of,
    shown_in,
)
from frpopt.core.errors import InputError, warn
from frpopt.files.tables import Table

_FIELDS = ("quantity", "value", "unit", "n", "minimum", "maximum", "status", "clause", "note")


@dataclass(eq=False)
class Group:
    """Specimens that are pooled, and all that was found of them."""

    name: str
    specimens: Specimens
    results: list[tuple[str, Result]] = field(default_factory=list)
    """Each with its code, or with "" if it holds under any."""
    measured: list[Measured] = field(default_factory=list)
    plots: dict[str, Plot] = field(default_factory=dict)

    def value(self, quantity: str, code: str = "") -> float:
        found = (r.value for c, r in self.results if (c, r.quantity) == (code, quantity))
        return float(next(found, nan))

    def add(self, findings: Iterable[Finding], code: Code | None = None) -> None:
        for finding in findings:
            if isinstance(finding, Plot):
                earlier = self.plots.get(finding.name, finding)
                self.plots[finding.name] = replace(
                    earlier, lines={**earlier.lines, **finding.lines}
                )
            elif isinstance(finding, Measured):
                self.measured += [finding] * bool(np.isfinite(finding.values).any())
                self.add(_statistics(finding, self.specimens), code)
            else:
                result = finding.noting(code.caveat) if code else finding
                self.results.append((code.id if code else "", result))


@dataclass(frozen=True)
class Qualification:
    test: str
    source: str
    codes: Sequence[Code]
    groups: list[Group]

    @property
    def table(self) -> pd.DataFrame:
        rows = [
            (group.name, code, *(getattr(result, name) for name in _FIELDS))
            for group in self.groups
            for code, result in group.results
        ]
        frame = pd.DataFrame(rows, columns=["group", "code", *_FIELDS])
        return frame.astype(dict.fromkeys(("value", "n", "minimum", "maximum"), float))

    def product(self, group: Group) -> dict[str, Any]:
        title = ", ".join(filter(None, (group.specimens.label("product"), group.name)))
        title = group.name if group.specimens.label("product") in group.name else title
        return tensile.product(group.specimens, title or Path(self.source).stem, self.source)

    def curve(self, group: Group) -> dict[str, Any] | None:
        """The creep-rupture line, as a study of service life takes it."""
        keys = {name: group.value(name) for name in ("intercept", "slope", "std")}
        if self.test != "creep-rupture" or np.isnan(keys["slope"]):
            return None
        s = group.specimens
        source = f"fitted to {len(s)} specimens in {self.source}; run-outs: {s['runout'].sum()}"
        return {name: round(value, 6) for name, value in keys.items()} | {"source": source}


def _statistics(measured: Measured, s: Specimens) -> Iterator[Result]:
    given = np.isfinite(measured.values)
    if not given.any():
        return
    name, unit, clause = measured.quantity, measured.unit, measured.clause
    values, count = shown_in(unit, measured.values[given]), int(given.sum())
    doubt = ""
    if (place := fits.outlier(values)) is not None:
        doubt = (
            f"the {name} of specimen {s.ids[given][place]}, {values[place]:.5g} {unit}".rstrip()
            + ", is an outlier by Grubbs's test at 5%. It is kept: look into it"
        )
    yield Result(f"mean {name}", values.mean(), unit, clause, measured.note, count, warning=doubt)
    yield Result(f"deviation of {name}", deviation(values), unit, n=count)
    cov = deviation(values) / abs(values.mean()) if values.mean() else nan
    yield Result(f"COV of {name}", cov, n=count)


def _findings(test: str, s: Specimens, code: Code) -> list[Finding]:
    found = list(tensile.characteristic(s, code)) if test == "tensile" else []
    return found + [finding for rule in rules_of(code, test) for finding in rule.apply(s, code)]


def _warn(group: Group, source: str) -> None:
    """One warning for a rule, however many of its properties or exposures fall short alike."""
    alike: dict[tuple[str, str], list[Result]] = {}
    for code, result in group.results:
        if result.warning:
            same = f"{result.clause} {result.value} {result.minimum}" if result.status else ""
            alike.setdefault((code, same or result.warning), []).append(result)
    for (code, _), (first, *others) in alike.items():
        place = ", ".join(filter(None, (source, group.name, code)))
        likewise = f" Likewise {'; '.join(r.quantity for r in others)}." if others else ""
        warn(f"{place}: {first.warning}.{likewise * bool(first.status)}")


def qualify(
    table: Table, test: str, codes: Sequence[Code], *, named: bool, labels: Mapping[str, str]
) -> Qualification:
    """With `named`, a code that has no rule for the test says so."""
    kind, groups = TESTS[test], []
    with np.errstate(all="ignore"):
        for name, s in in_groups(usable(table, kind, labels), kind).items():
            group = Group(name, s)
            try:
                group.add(kind.describe(s))
            except InputError as error:
                raise InputError(
                    f"{', '.join(filter(None, (table.name, name)))}: {error}"
                ) from None
            s = replace(s, found={r.quantity: float(r.value) for _, r in group.results})
            for code in codes:
                findings = _findings(test, s, code)
                if named and not findings:
                    note = "the code has no rule for this test"
                    findings = [Result(test, nan, note=note, verdict="not-covered")]
                group.add(findings, code)
            group.results = list(
                {(c, r.quantity, r.clause): (c, r) for c, r in group.results}.values()
            )
            _warn(group, table.name)
            groups.append(group)
    return Qualification(test, Path(table.name).name, codes, groups)


def warn_of_lots(found: Qualification) -> None:
    counts = [len(tensile.lots(group.specimens)) for group in found.groups]
    if found.test == "tensile" and min(counts) < tensile.ENOUGH_LOTS:
        warn(
            f"{found.source}: the scatter of {'two lots' if min(counts) == 2 else 'one lot'} "
            "understates that between lots, so these values and the product's ffu_cov may "
            "flatter the product. Pool three lots or more, named in a column `lot`."
        )
