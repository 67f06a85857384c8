"""What a qualification found, in plain sentences."""

from collections.abc import Iterator, Mapping, Sequence
from math import isnan

from frpopt.analyses.qualification.run import Group, Qualification
from frpopt.codes.qualification import Result
from frpopt.core.arrays import Array
from frpopt.core.wording import listing
from frpopt.reports.page import number
from frpopt.reports.qualification.files import limit_text

_HEADLINES = (
    *("area", "equivalent diameter", "effective length", "m", "k1", "million-hour ratio"),
    *("million-hour strength", "million-hour loss", "strength at two million cycles"),
    *("design bond strength", "highest service temperature"),
)


_FAILURES_NAMED = 3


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


def _summary(group: Group, titles: Mapping[str, str]) -> Iterator[str]:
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


def findings(found: Qualification, titles: Mapping[str, str]) -> list[str]:
    sentences = []
    for group in found.groups:
        lines = [" ".join(_summary(group, titles)), *_verdicts(group, titles)]
        sentences += [f"{group.name}. {line}" if group.name else line for line in lines if line]
    return sentences or ["The specimens give no result under these codes."]
