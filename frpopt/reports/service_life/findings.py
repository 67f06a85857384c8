"""What a service-life study found, in plain sentences."""

import numpy as np
import pandas as pd
import xarray as xr

from frpopt.core.wording import in_years, listing
from frpopt.reports.indices import headline, how_loaded, not_converged, under_loads
from frpopt.reports.page import number
from frpopt.reports.reliability.findings import odds
from frpopt.reports.results import code_title, groups

_WORTH_SAYING = 0.05
"""A smaller change of the index is within the sampling error."""


def at_end(frame: pd.DataFrame) -> pd.DataFrame:
    return frame[frame["year"] == frame["year"].max()]


def findings(result: xr.Dataset, frame: pd.DataFrame) -> list[str]:
    target, life, main = result.attrs["target_beta"], result.attrs["period"], headline(frame)
    sentences = [
        f"Members {how_loaded(result)} were followed for {in_years(life)}, "
        f"{under_loads(result, frame)}. The target for that life is "
        f"β\u00a0=\u00a0{target:.3g}, a chance of failure of {odds(target)}."
    ]
    for key, rows in groups(main, ["check"]):
        end, check = at_end(rows), str(key["check"])
        sentences += [_course(result, rows, check), _shortfall(result, end, check)]
        sentences += [_ageing(end, check), _creep(end, check)]
    if doubtful := not_converged(at_end(frame)):
        sentences.append(f"Not every history converged ({doubtful:,} did not). See the warnings.")
    return [sentence for sentence in sentences if sentence]


def _course(result: xr.Dataset, rows: pd.DataFrame, check: str) -> str:
    first, last = (
        part.groupby("code", sort=False)["beta"].median()
        for part in (rows[rows["year"] == 1], at_end(rows))
    )
    parts = [
        f"from {number(first[code], '.2f')} to {number(last[code], '.2f')} under "
        f"{code_title(result, code)}"
        for code in last.sort_values(ascending=False).index
    ]
    return (
        f"In {check}, the median cumulative index goes, between the first year and the last, "
        f"{listing(parts)}."
    )


def _shortfall(result: xr.Dataset, end: pd.DataFrame, check: str) -> str:
    short = end[end["beta"] < result.attrs["target_beta"]]
    if short.empty:
        return f"In {check}, every design meets the target for the whole life."
    counts = end["code"].value_counts()
    parts = []
    for key, rows in groups(short, ["code"]):
        code, lasted = str(key["code"]), rows["years_above_target"].min()
        when = f"after {in_years(lasted)}" if lasted else "within a year"
        first = "the first " if len(rows) > 1 else ""
        parts.append(
            f"{len(rows):,} of {counts[code]:,} under {code_title(result, code)} ({first}{when})"
        )
    return f"In {check}, some designs fall below the target: {listing(parts)}."


def _ageing(end: pd.DataFrame, check: str) -> str:
    end = end[np.isfinite(end["beta_new"]) & np.isfinite(end["beta_aged"])]
    if end.empty:
        return ""
    if (end["beta_new"] - end["beta_aged"]).max() < _WORTH_SAYING:
        return f"Loss of strength with age does not move the index in {check}."
    if "creep_share" in end and end["creep_share"].notna().any():
        return ""
    cost, excess = end["beta_new"] - end["beta"], end["beta"] - end["beta_aged"]
    mode = end.loc[cost.idxmax(), "mode"]
    worst = f", in a member designed for {mode}" if mode else ""
    return (
        f"Ageing lowers the index of a whole life in {check} by up to {cost.max():.2f}{worst}. "
        "Taking the final strength from the start, as a reliability study with aged bars does, "
        f"errs on the safe side by up to {max(excess.max(), 0):.2f}."
    )


def _creep(end: pd.DataFrame, check: str) -> str:
    if "creep_share" not in end or (end := end.dropna(subset="creep_share")).empty:
        return ""
    if end["creep_share"].max() < 0.01:
        return f"Creep rupture adds under 1% to the probability of failure in {check}."
    governed = int((end["creep_share"] > 0.5).sum())
    return (
        f"With the curve given, creep rupture makes up to {end['creep_share'].max():.0%} of the "
        f"probability of failure in {check}, and outweighs overload in {governed:,} of "
        f"{len(end):,} designs."
    )
