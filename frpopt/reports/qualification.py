"""The report of a qualification."""

from collections.abc import Iterator, Mapping, Sequence
from math import isnan
from pathlib import Path

import matplotlib as mpl
import pandas as pd

from frpopt.analyses.qualification.run import Group, Qualification
from frpopt.analyses.qualification.tests import TESTS
from frpopt.codes.common.specimens import TENSILE
from frpopt.codes.qualification import Result, shown_in
from frpopt.core.arrays import Array
from frpopt.files.export import write_table
from frpopt.reports import qualification_figures as figures
from frpopt.reports.page import Page, listing, number
from frpopt.reports.qualification_files import compact, limit_text, write_files
from frpopt.reports.style import RC

_HEADLINES = (
    *("area", "equivalent diameter", "effective length", "m", "k1", "million-hour ratio"),
    *("million-hour strength", "million-hour loss", "strength at two million cycles"),
    *("design bond strength", "highest service temperature"),
)
_MOST_DRAWN = 12
_FAILURES_NAMED = 3
_METHOD = {
    "tensile": "Deviations are those of the sample (n − 1). A missing strain is strength over "
    "modulus, and a missing modulus is strength over strain. Weibull's distribution has two "
    "parameters, fitted by maximum likelihood.",
    "creep-rupture": "The line with run-outs takes the logarithm of life as normal about a "
    "straight line in the load, fitted by maximum likelihood: a run-out counts as a life longer "
    "than its test. The annex's line is by least squares through the failures alone.",
    "retention": "Retention is the mean of the exposed specimens over that of the controls.",
}
_METHOD["fatigue"] = _METHOD["creep-rupture"]


def _amount(value: Array, unit: str) -> str:
    return number(value) + ("" if not unit else unit if unit == "%" else f" {unit}")


def _endurance(group: Group) -> Iterator[str]:
    found = {r.quantity: r for code, r in group.results if not code and not isnan(r.value)}
    for life in ("a million hours", "two million cycles"):
        for kind, share in (
            ("mean", "Half of the specimens"),
            ("5% fractile", "Nineteen in twenty"),
        ):
            if result := found.get(f"{kind} at {life}"):
                load = _amount(result.value, result.unit)
                load = load if result.unit else f"{result.value:.1%} of the mean strength"
                yield f"{share} would last {life} at {load}."


def _summary(found: Qualification, group: Group, titles: Mapping[str, str]) -> Iterator[str]:
    codes = ["", *titles]
    for measured in group.measured[:3]:
        name = measured.quantity
        code = next(c for c in codes if not isnan(group.value(f"mean {name}", c)))
        mean, cov = (group.value(f"{kind} {name}", code) for kind in ("mean", "COV of"))
        scatter = "" if isnan(cov) else f", with a COV of {cov:.1%}"
        yield f"The mean {name} is {_amount(mean, measured.unit)}{scatter}."
    strengths = [(group.value("characteristic strength", c), titles[c]) for c in titles]
    if strengths := sorted(pair for pair in strengths if not isnan(pair[0])):
        low, high = strengths[0], strengths[-1]
        by = f"{number(low[0])} MPa"
        by = (
            f"from {by} to {number(high[0])} MPa, depending on the code" if high[0] > low[0] else by
        )
        yield f"The characteristic strength is {by}."
    yield from _endurance(group)
    for code in titles:
        own = [r for c, r in group.results if c == code and not isnan(r.value)]
        if own := [r for r in own if r.quantity in _HEADLINES]:
            values = listing(f"the {r.quantity} is {_amount(r.value, r.unit)}" for r in own)
            yield f"By {titles[code]}, {values}."
    kept = [r for c, r in group.results if not c and r.quantity.startswith("retention of")]
    if kept:
        worst = min(kept, key=lambda result: result.value)
        yield f"The lowest figure is {worst.value:.1f}%, for the {worst.quantity}."


def _shortfall(result: Result) -> str:
    limit = limit_text(result.minimum, result.maximum)
    advised = f", {result.note}" * (result.note in ("recommended", "preferred"))
    amount = _amount(result.value, result.unit)
    return f"{result.quantity} {amount} ({limit}, {result.clause}{advised})"


def _named(results: Sequence[Result]) -> str:
    more = len(results) - _FAILURES_NAMED
    return "; ".join(map(_shortfall, results[:_FAILURES_NAMED])) + f"; and {more} more" * (more > 0)


def _verdict(results: Sequence[Result]) -> Iterator[str]:
    """Too few tests is no fault of the material, and so is told apart."""
    failed = [r for r in results if r.status == "fail" and not r.warning]
    few = {
        (r.value, r.minimum, r.clause): r for r in results[::-1] if r.status == "fail" and r.warning
    }
    if failed:
        yield f"Not met: {_named(failed)}."
    if few:
        yield f"Too few tests: {_named(list(few.values())[::-1])}."
    if passed := sum(r.status == "pass" for r in results):
        others = "other " * bool(failed or few)
        yield f"{passed} {others}requirement{'s are' if passed > 1 else ' is'} met."
    if skipped := [r.quantity for r in results if r.status == "skipped"]:
        yield f"Not judged: {listing(skipped)}."


def _verdicts(group: Group, titles: Mapping[str, str]) -> Iterator[str]:
    for code, title in titles.items():
        own = [r for c, r in group.results if c == code and r.status]
        scopes = list(dict.fromkeys(r.scope for r in own if r.scope)) or [""]
        for scope in scopes:
            if said := " ".join(_verdict([r for r in own if r.scope in ("", scope)])):
                yield f"{title}{f', if these are {scope}' * bool(scope)}. {said}"


def _specimen_table(group: Group) -> pd.DataFrame:
    columns = {"id": group.specimens.ids}
    for measured in group.measured:
        unit = f" ({measured.unit})" if measured.unit else ""
        columns[measured.quantity + unit] = shown_in(measured.unit, measured.values)
    return pd.DataFrame(columns)


def _characteristic_table(group: Group, titles: Mapping[str, str]) -> pd.DataFrame:
    rows = [
        (title, *(group.value(f"characteristic {name}", code) for name in TENSILE))
        for code, title in titles.items()
    ]
    return pd.DataFrame(rows, columns=["code", "strength (MPa)", "modulus (MPa)", "strain (%)"])


def _section(page: Page, found: Qualification, group: Group, titles: Mapping[str, str]) -> None:
    table = found.table[found.table["group"] == group.name].drop(columns="group")
    if group in found.groups[:_MOST_DRAWN]:
        for name, figure, caption in figures.of_group(found, group):
            page.figure(f"{name} {group.name}", figure, caption)
    if found.test == "tensile":
        caption = "Characteristic values, before any factor: ffu and ef of a member table."
        page.table(f"characteristic {group.name}", _characteristic_table(group, titles), caption)
    if len(limits := table[table["status"] != ""]):
        page.table(f"limits {group.name}", compact(limits), "The limits of each code.")
    if len(values := table[table["status"] == ""]):
        caption = "Every result. One that names no code holds under any."
        page.table(
            f"results {group.name}", compact(values), caption, folded=found.test == "tensile"
        )
    if group.measured:
        caption = "The specimens that count."
        page.table(f"specimens {group.name}", _specimen_table(group), caption, folded=True)


def write_report(
    found: Qualification, folder: Path, files: dict[str, str], warnings: Sequence[str]
) -> Path:
    titles = {code.id: code.title + f" ({code.caveat})" * bool(code.caveat) for code in found.codes}
    page = Page(f"{TESTS[found.test].title}: {found.source}")
    findings = []
    for group in found.groups:
        lines = [" ".join(_summary(found, group, titles)), *_verdicts(group, titles)]
        findings += [f"{group.name}. {line}" if group.name else line for line in lines if line]
    page.findings(findings or ["The specimens give no result under these codes."])
    with mpl.rc_context(RC):
        for group in found.groups:
            page.heading(group.name or "Results")
            _section(page, found, group, titles)
        if files:
            page.heading("For studies")
            use = f'Name a file under [members], as in product = "{next(iter(files))}".'
            use = (
                use if found.test == "tensile" else "Paste its table into a study of service life."
            )
            page.text(f"Beside this report: {listing(files)}. {use}")
        page.heading("Assumptions")
        pooled = "Lots are pooled. Values are not rounded before they meet a limit."
        page.bullets(filter(None, (_METHOD.get(found.test), pooled)))
        page.heading("Warnings")
        if warnings:
            page.bullets(dict.fromkeys(warnings), warning=True)
        else:
            page.text("There were none.")
        write_files(folder, found.test, files)
        write_table(found.table, folder / "summary.csv")
        return page.save(folder)
