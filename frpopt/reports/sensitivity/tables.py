"""The indices of a sensitivity study as one table, and split by check and output."""

from dataclasses import dataclass

import pandas as pd
import xarray as xr

from frpopt.files.attributes import stored
from frpopt.files.study.sensitivity import BY_ASSUMPTIONS, BY_DESIGN
from frpopt.reports.page import number
from frpopt.reports.results import code_title, groups, long_table

SUBJECTS = {BY_DESIGN: "index against the design", BY_ASSUMPTIONS: "index against the statistics"}


NEGLIGIBLE = 0.01
"""Of the variance; for Morris, ten times this of the largest effect."""


@dataclass(frozen=True)
class Topic:
    """One output of one check. `rows` has a row for each design and input."""

    output: str
    check: str
    rows: pd.DataFrame
    measure: str

    @property
    def title(self) -> str:
        return f"{self.check.capitalize()}: {SUBJECTS.get(self.output, self.output)}"

    @property
    def designs(self) -> int:
        return self.rows["design"].nunique()

    def medians(self, name: str = "") -> pd.Series:
        """By input, largest effect first."""
        by_input = self.rows.groupby("variable", sort=False)
        order = by_input[self.measure].median().sort_values(ascending=False, kind="stable").index
        return by_input[name or self.measure].median()[order]

    def slight(self) -> list[str]:
        """The inputs that matter little in every design, even at the top of their intervals."""
        largest = self.rows.groupby("design")[self.measure].transform("max")
        floor = NEGLIGIBLE if self.measure == "st" else 10 * NEGLIGIBLE * largest
        under = self.rows[f"{self.measure}_high"] < floor
        always = under.groupby(self.rows["variable"], sort=False).all()
        return always.index[always].tolist()


def measure_of(result: xr.Dataset) -> str:
    return "st" if result.attrs["sensitivity_method"] == "sobol" else "mu_star"


def design_labels(result: xr.Dataset, frame: pd.DataFrame) -> pd.Series:
    """Each row's design, by the axes in which designs of one check differ."""
    parts = []
    for axis in stored(result, "design_axes"):
        if axis == "code" and result.sizes[axis] > 1:
            parts.append(frame[axis].map(lambda code: code_title(result, code)))
        elif axis != "check" and result.sizes[axis] > 1:
            spec = ".10g" if frame[axis].map(number).nunique() < frame[axis].nunique() else ""
            parts.append(axis + " " + frame[axis].map(lambda value, s=spec: number(value, s)))
    return parts[0].str.cat(parts[1:], sep=", ") if parts else pd.Series("", frame.index)


def index_table(result: xr.Dataset) -> pd.DataFrame:
    """A row for each design and input. Inputs whose intervals overlap may share a rank."""
    measure = measure_of(result)
    above = result[f"{measure}_low"].rename(variable="rival") > result[f"{measure}_high"]
    rank = (1 + above.sum("rival")).where(result[measure].notnull())
    frame = long_table(result.assign(rank=rank.transpose(*result[measure].dims)), measure)
    if "output" not in frame:
        frame.insert(2, "output", result.attrs["output"])
    answered = frame.groupby(["output", *stored(result, "design_axes")])[measure].transform("count")
    # A design that has no indices keeps its rows, for the status that says why.
    return frame[frame[measure].notna() | ((answered == 0) & (frame["status"] != ""))]


def topics(result: xr.Dataset, table: pd.DataFrame) -> list[Topic]:
    measure = measure_of(result)
    rows = table.assign(design=design_labels(result, table)).dropna(subset=measure)
    return [
        Topic(str(key["output"]), str(key["check"]), own, measure)
        for key, own in groups(rows, ["check", "output"])
    ]
