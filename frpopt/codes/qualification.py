"""What a code makes of a laboratory's specimens. Any `@rule` in its package is found by itself."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from importlib.util import find_spec
from math import isnan, nan

import numpy as np

from frpopt.codes.clause import Clause
from frpopt.codes.code import Code, package_modules, package_of
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.column import to_table_units
from frpopt.core.member import Member

_ROUNDING = 1e-9
_FORMS = {"bar": "bars", "sheet": "bonded systems"}


@dataclass(frozen=True)
class Specimens:
    """Specimens of one kind, or readings taken on them, in N, mm and MPa."""

    ids: Array
    columns: Mapping[str, Array]
    found: Mapping[str, float] = field(default_factory=dict)
    """The results that hold under any code, by quantity."""

    def __len__(self) -> int:
        return len(self.ids)

    def __getitem__(self, name: str) -> Array:
        return self.columns.get(name, np.full(len(self), nan))

    def given(self, name: str) -> Array:
        return self[name][np.isfinite(self[name])]

    def has(self, name: str) -> bool:
        return bool(len(self.given(name)))

    def mean(self, name: str) -> float:
        return float(self.given(name).mean()) if self.has(name) else nan

    def cov(self, name: str) -> float:
        mean = abs(self.mean(name))
        return deviation(self.given(name)) / mean if mean else nan

    def below_mean(self, name: str, deviations: float) -> float:
        return self.mean(name) - (deviations and deviations * deviation(self.given(name)))

    def texts(self, name: str) -> Array:
        return self.columns.get(name, np.full(len(self), ""))

    def label(self, name: str) -> str:
        """A text that the specimens share."""
        return str(self.texts(name)[0])

    @property
    def distinct(self) -> int:
        """The number of specimens, where each has several readings."""
        return len(set(self.ids))

    def take(self, mask: Array) -> "Specimens":
        columns = {name: values[mask] for name, values in self.columns.items()}
        return replace(self, ids=self.ids[mask], columns=columns)

    def adding(self, **columns: Array) -> "Specimens":
        return replace(self, columns={**self.columns, **columns})

    def member(self, *names: str) -> Member:
        """Some columns as members. None of them may be a force or a moment."""
        return Member.of(**{name: self[name] for name in names if name in self.columns})

    def factors(self, code: Code) -> Factors:
        return Factors(code.values(), code.as_known(self.take(np.arange(1)).member("fibre")))


def deviation(values: Array) -> float:
    """The standard deviation of a sample."""
    return float(np.std(values, ddof=1)) if len(values) > 1 else nan


def shown_in(unit: str, value: Array) -> Array:
    return 100 * value if unit == "%" else to_table_units(value, unit)


@dataclass(frozen=True)
class Result:
    """A line of the results. Its numbers are in its own `unit`."""

    quantity: str
    value: Array
    """One number."""
    unit: str = ""
    clause: str = ""
    note: str = ""
    n: int | None = None
    minimum: float = nan
    maximum: float = nan
    verdict: str = ""
    """A status that does not follow from the limits."""
    warning: str = ""
    scope: str = ""
    """What the limit holds for, where the specimens may or may not be that."""

    @property
    def status(self) -> str:
        if self.verdict or (isnan(self.minimum) and isnan(self.maximum)):
            return self.verdict
        if isnan(self.value):
            return "skipped"
        slack = _ROUNDING * abs(self.value)
        broken = self.value + slack < self.minimum or self.value - slack > self.maximum
        return "fail" if broken else "pass"

    def noting(self, note: str) -> "Result":
        return replace(self, note="; ".join(filter(None, (self.note, note))))


@dataclass(frozen=True)
class Measured:
    """A value for each specimen, in core units. Its mean and scatter become results."""

    quantity: str
    values: Array
    unit: str = ""
    clause: str = ""
    note: str = ""


@dataclass(frozen=True)
class Plot:
    """Readings, and lines through them. Plots of one name are drawn together."""

    name: str
    x_label: str
    y_label: str
    x: Array
    y: Array
    lines: Mapping[str, tuple[Array, Array]] = field(default_factory=dict)
    runout: Array = False
    log_x: bool = False


Finding = Result | Measured | Plot
Findings = Iterator[Finding]


@dataclass(frozen=True)
class Rule:
    test: str
    apply: Callable[[Specimens, Code], Findings]


def rule(test: str) -> Callable[[Callable[[Specimens, Code], Findings]], Rule]:
    return lambda apply: Rule(test, apply)


def tested(reference: str, subject: str, tests: str) -> Clause:
    """A row of the coverage table for a rule that `frpopt qualify` applies."""
    return Clause(reference, subject, remark=f"qualify --test {tests}")


def rules_of(code: Code, test: str) -> list[Rule]:
    package = package_of(code.id)
    if "." in code.id or find_spec(package) is None:
        return []
    found = (value for module in package_modules(package) for value in vars(module).values())
    return list(dict.fromkeys(v for v in found if isinstance(v, Rule) and v.test == test))


def enough(count: int, least: int, clause: str, what: str = "specimens", note: str = "") -> Result:
    """A number of specimens or levels, which warns when it falls short."""
    short = f"too few {what}: {count}, where {clause} asks for {least}"
    short += f" ({note})" if note else ""
    warning = short if count < least else ""
    return Result(what, count, "", clause, note, minimum=least, warning=warning)


def only_for(form: str, s: Specimens, clause: str, results: Iterable[Result]) -> Findings:
    """Limits that hold for a "bar" or a "sheet". Specimens of unknown form face both."""
    kind, actual = _FORMS[form], s.label("form")
    if actual == form:
        yield from results
    elif actual:
        note = f"the specimens are {_FORMS[actual]}"
        yield Result(f"limits for {kind}", nan, "", clause, note, verdict="not-covered")
    else:
        for result in results:
            warning = result.warning and f"{result.warning}, if these are {kind} (see --form)"
            yield replace(result, warning=warning, scope=kind).noting(f"for {kind}")
