"""The report of a sensitivity study."""

import pandas as pd
import xarray as xr

from frpopt.core.wording import in_years, listing, span
from frpopt.files.study.sensitivity import BY_ASSUMPTIONS, BY_DESIGN
from frpopt.reports.page import Page
from frpopt.reports.results import code_title, long_table
from frpopt.reports.sensitivity import figures
from frpopt.reports.sensitivity.findings import findings
from frpopt.reports.sensitivity.tables import SUBJECTS, Topic, design_labels, index_table, topics

_MOST_PANELS, _MOST_PAIRS = 8, 10
_MEANINGS = {
    "resistance": "The true resistance, with its model error, against the random variables.",
    "margin": "The true resistance less the load effect, against the random variables. These are "
    "shares of the scatter about the mean; in the tail, where members fail, a variable with a "
    "long tail counts for more.",
    "utilisation": "The load effect over the true resistance, against the random variables.",
    BY_DESIGN: "How the reliability index changes from one design to another.",
    BY_ASSUMPTIONS: "How the reliability index of the same member under the same nominal loads "
    "would change if a statistic were wrong. The answer is only as good as the ranges in the "
    "table: a range twice as wide gives about four times the variance.",
}
_HEADLINES = {
    "st": "The share of each output's variance that is due to each input. The first-order "
    "share would go, on average, if that input were known exactly; the total share would be left "
    "if all the others were.",
    "mu_star": "Morris's screening. μ* ranks the inputs; a σ of like size means that the effect "
    "is not linear, or depends on other inputs.",
}
_HEADINGS = {
    "variable": "input",
    "range_low": "from",
    "range_high": "to",
    "study_value": "study's value",
    "range_basis": "range",
    "s1": "first order",
    "st": "total",
    "mu_star": "μ*",
    "mu": "μ",
    "sigma": "σ",
}


def summary(result: xr.Dataset) -> pd.DataFrame:
    """A row for each design, output and input."""
    return index_table(result)


def files(result: xr.Dataset) -> dict[str, pd.DataFrame]:
    return {"pairs.csv": _pairs(result)} if "s2" in result else {}


def fill(page: Page, result: xr.Dataset) -> None:
    table = index_table(result)
    found = topics(result, table)
    page.findings(findings(found, table))
    if not found:
        return
    page.heading("What matters most")
    caption = _HEADLINES[found[0].measure]
    if any(topic.designs > 1 for topic in found):
        caption += " Bars are medians over the designs."
    for first in range(0, len(found), _MOST_PANELS):
        page.figure("indices", figures.bars(found[first : first + _MOST_PANELS]), caption)
    for topic in found:
        _topic(page, result, topic)
    _accuracy(page, result, found)


def _part(result: xr.Dataset, topic: Topic) -> xr.Dataset:
    own = result.sel(check=[topic.check])
    return own.sel(output=[topic.output]) if "output" in own.dims else own


def _topic(page: Page, result: xr.Dataset, topic: Topic) -> None:
    name = f"{topic.check}-{topic.output}"
    page.heading(topic.title)
    page.text(_MEANINGS[topic.output] + _unimportant(topic))
    if topic.designs > 1:
        caption = "The total index" if topic.measure == "st" else "μ*"
        some = f"{figures.MOST_DESIGNS} of the" if topic.designs > figures.MOST_DESIGNS else "all"
        caption += f" of the leading inputs, for {some} {topic.designs} designs."
        page.figure(f"{name}-by-design", figures.by_design(topic), caption)
    if topic.output in SUBJECTS and "curve" in result:
        points = long_table(_part(result, topic), "curve").dropna(subset="curve")
        titles = points["code"].map(lambda code: code_title(result, code))
        points = points.assign(design=design_labels(result, points), title=titles)
        caption = (
            f"The index over {in_years(result.attrs['period'])} against each leading input, as a "
            "mean over the ranges of all the others."
        )
        if topic.designs > 1:
            caption += f" A line for each design, up to {figures.MOST_DESIGNS}."
        page.figure(f"{name}-curves", figures.curves(topic, points), caption)
    _indices(page, name, topic)
    if "s2" in result:
        pairs = _pairs(_part(result, topic))
        pairs = pairs.assign(design=design_labels(result, pairs)).nlargest(_MOST_PAIRS, "s2")
        shown = pairs.assign(error=pairs["s2_high"] - pairs["s2"])
        columns = {"design": "design"} if topic.designs > 1 else {}
        columns |= {"variable": "input", "other_variable": "with", "s2": "share", "error": "±"}
        caption = "The largest shares that are due to two inputs together. pairs.csv has them all."
        formats = {"share": ".3f", "±": ".3f"}
        page.table(f"{name}-pairs", shown[list(columns)].rename(columns=columns), caption, formats)


def _unimportant(topic: Topic) -> str:
    largest = topic.rows.groupby("variable", sort=False)[topic.measure].max()
    idle = largest.index[largest == 0].tolist()
    slight = [name for name in topic.slight() if name not in idle]
    size = "1% of the variance" if topic.measure == "st" else "a tenth of the largest effect"
    said = f" Under {size}: {listing(slight)}." if slight else ""
    return said + (f" No effect at any point tried: {listing(idle)}." if idle else "")


def _indices(page: Page, name: str, topic: Topic) -> None:
    rows = topic.rows[topic.rows[topic.measure] > 0] if topic.output not in SUBJECTS else topic.rows
    rows = rows.assign(order=pd.factorize(rows["design"])[0])
    rows = rows.sort_values(["order", topic.measure], ascending=[True, False])
    shown = rows[["design"] * (topic.designs > 1) + ["rank", "variable"]].rename(columns=_HEADINGS)
    formats, spec = {"rank": ".0f"}, ".3f" if topic.measure == "st" else ".3g"
    for key in ("st", "s1") if topic.measure == "st" else ("mu_star", "mu", "sigma"):
        shown[_HEADINGS[key]], formats[_HEADINGS[key]] = rows[key], spec
        if f"{key}_high" in rows:
            error = f"± {_HEADINGS[key]}"
            shown[error], formats[error] = rows[f"{key}_high"] - rows[key], spec
    if topic.output in SUBJECTS:
        basis = ["standing", "range_basis"] if topic.output == BY_ASSUMPTIONS else []
        for key in ("range_low", "range_high", "study_value", *basis):
            shown[_HEADINGS.get(key, key)] = rows[key]
        formats |= dict.fromkeys(("from", "to", "study's value"), ".3g" if basis else "g")
    caption = (
        "The indices, with half the width of their 95% intervals. A rank counts only the inputs "
        "that are clearly ahead, so those that cannot be told apart share one."
    )
    if topic.output == BY_ASSUMPTIONS:
        caption += (
            " An assumed range is in standard deviations of the variable for a bias, and relative "
            "for a COV. One from resampled tests holds 95% of the fits."
        )
    folded = len(shown) > (30 if topic.output in SUBJECTS else 14)
    page.table(name, shown, caption, formats, folded=folded)


def _pairs(result: xr.Dataset) -> pd.DataFrame:
    frame = long_table(result[["s2", "s2_low", "s2_high"]], "s2").dropna(subset="s2")
    return frame[frame["variable"] < frame["other_variable"]]


def _accuracy(page: Page, result: xr.Dataset, found: list[Topic]) -> None:
    page.heading("How good the numbers are")
    rows = []
    for topic in found:
        own, designs = topic.rows, topic.rows.drop_duplicates("design")
        errors = [own[f"{key}_high"] - own[key] for key in ("s1", topic.measure) if key in own]
        rows.append(
            {
                "output": topic.title,
                "designs": len(designs),
                "most samples": int(designs["samples"].max()),
                "evaluations": int(designs["evaluations"].sum()),
                "widest interval, ±": max(error.max() for error in errors),
            }
        )
    caption = "The sampling behind the indices. The assumptions below matter more than its error."
    page.table("accuracy", pd.DataFrame(rows), caption, {"widest interval, ±": ".2g"})
    if "beta" in result and (gap := abs(result["beta"] - result["beta_approximate"])).count():
        page.text(
            f"As the study states it, the reliability index over "
            f"{in_years(result.attrs['period'])} is {span(result['beta'].to_series())} by "
            f"sampling. {result.attrs['index_method']}, which the indices above rest on, is "
            f"within {float(gap.max()):.2f} of that."
        )
