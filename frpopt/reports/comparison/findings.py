"""What a comparison found, in plain sentences."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import xarray as xr

from frpopt.core.wording import in_years, listing, span
from frpopt.files.attributes import stored
from frpopt.reports.comparison import tables
from frpopt.reports.indices import headline, rankable, setting
from frpopt.reports.reliability.findings import robust_finding
from frpopt.reports.results import code_title, groups

_WORTH_SAYING = 0.03
"""Of an index, or of the logarithm of a margin."""


def findings(result: xr.Dataset, frame: pd.DataFrame) -> list[str]:
    main = headline(frame)
    level = {"limit": "designed to each code's limit", "given": "under their given loads"}
    sentences = [
        f"The same members are {level[result.attrs['level']]}, {setting(result, frame)}. A margin "
        f"is the mean true resistance over the mean load effect. The target is "
        f"β\u00a0=\u00a0{result.attrs['target_beta']:.3g} over {in_years(result.attrs['period'])}."
    ]
    if varied := stored(result, "factor_axes"):
        sentences[0] += f" Figures pool the values of {listing(varied)}; summary.csv has each."
    for key, rows in groups(main, ["check"]):
        sentences += _margins(result, rows, str(key["check"]))
    sentences += [
        *filter(None, [robust_finding(main)]),
        *_loads(result, main),
        *_steel(result, main),
    ]
    for key, rows in groups(main[main["reinforcement"] != ""], ["check"]):
        sentences += _needs(result, rows, str(key["check"]))
    return [*sentences, *_tests(result)]


def _margins(result: xr.Dataset, rows: pd.DataFrame, check: str) -> Iterator[str]:
    rows, aside = rankable(result, rows)
    if (parts := tables.mean_parts(result, rows)).empty:
        return
    totals, indices = parts.sum(axis=1), rows.groupby("code")["beta"].median()

    def about(code: object) -> str:
        index = f" and a median β of {indices[code]:.2f}" if np.isfinite(indices[code]) else ""
        return (
            f"{code_title(result, str(code))}, with a margin of {np.exp(totals[code]):.2f}{index}"
        )

    most, least = totals.idxmax(), totals.idxmin()
    if totals[most] - totals[least] < _WORTH_SAYING:
        opening = "the only code ranked is" if len(totals) == 1 else "the codes are all close to"
        part = parts.loc[most].idxmax()
        largest = f"The largest part is {part} (×{np.exp(parts.loc[most, part]):.2f})."
        yield f"In {check}, {opening} {about(most)}. {largest}{aside}"
        return
    gaps = (parts.loc[most] - parts.loc[least]).sort_values(ascending=False)
    causes = [f"{part} (×{np.exp(gap):.2f})" for part, gap in gaps.items()]
    widening = causes[: max(1, int((gaps >= _WORTH_SAYING).sum()))]
    narrowing = causes[len(causes) - int((gaps <= -_WORTH_SAYING).sum()) :]
    yield (
        f"In {check}, the most conservative is {about(most)}. The least is {about(least)}. The "
        f"gap of ×{np.exp(gaps.sum()):.2f} comes from {listing(widening)}"
        + (f", against {listing(narrowing)}." if narrowing else ".")
        + aside
    )


def _loads(result: xr.Dataset, rows: pd.DataFrame) -> Iterator[str]:
    shifts = (rows["beta_own"] - rows["beta_common"]).replace([np.inf, -np.inf], np.nan).dropna()
    shifts = shifts.groupby(rows["code"]).median()
    if len(shifts) and shifts.abs().max() >= _WORTH_SAYING:
        code = str(shifts.abs().idxmax())
        shift = f"{abs(shifts[code]):.2f} {'higher' if shifts[code] > 0 else 'lower'}"
        yield (
            f"Under its own load factors and statistics, {code_title(result, code)} has an index "
            f'{shift} than under the common set, "{result.attrs["common_loads"]}". No code moves '
            "more."
        )


def _steel(result: xr.Dataset, rows: pd.DataFrame) -> Iterator[str]:
    if "beta_steel" not in rows:
        return
    rows = rows[np.isfinite(rows["beta_steel"]) & np.isfinite(rows["beta"])]
    if rows.empty:
        return
    medians = rows.groupby("code", sort=False)[["beta", "beta_steel"]].median()
    lower = medians.index[medians["beta"] < medians["beta_steel"] - _WORTH_SAYING]
    verdict = "Under no code is the median of the FRP members clearly lower."
    if len(lower):
        titles = listing(code_title(result, code) for code in lower)
        verdict = f"FRP members fall short of their twins under {titles}."
    yield (
        "Steel-reinforced twins in flexure, designed to the parent codes, have a median β of "
        f"{span(medians['beta_steel'])}. {verdict}"
    )


def _needs(result: xr.Dataset, rows: pd.DataFrame, check: str) -> Iterator[str]:
    what = listing(dict.fromkeys(rows["reinforcement"].map(tables.MATERIALS)))
    impossible = rows["needed"].isna().groupby(rows["code"], sort=False).mean()
    sized, said = rows[rows["needed"].notna()], []
    ratios = sized.dropna(subset="needed_relative").groupby("code")["needed_relative"].median()
    if ratios.nunique() > 1:
        ends = [
            f"{ratios[code]:.2f} under {code_title(result, str(code))}"
            for code in dict.fromkeys([ratios.idxmin(), ratios.idxmax()])
        ]
        reference = code_title(result, result.attrs["relative_to"])
        said.append(f"the need for {what}, with {reference} as 1, is from {' to '.join(ends)}")
    if len(governing := sized.loc[sized["governing"] != "", "governing"].value_counts()):
        said.append(f"{governing.index[0]} governs {governing.iloc[0] / len(sized):.0%} of designs")
    if len(
        reached := sized[np.isfinite(sized["beta_sized"])].groupby("code")["beta_sized"].median()
    ):
        said.append(f"the median index reached is {span(reached)}")
    if impossible.max() > 0:
        worst = code_title(result, str(impossible.idxmax()))
        said.append(f"no amount is enough for up to {impossible.max():.0%} of designs ({worst})")
    if said:
        yield f"For the same load in {check}, {'; '.join(said)}."


def _tests(result: xr.Dataset) -> Iterator[str]:
    if "test_ratio" not in result:
        return
    for key, rows in groups(tables.tests_table(result), ["check"]):
        short = rows[rows["below"] > 0].sort_values("share", ascending=False)
        counts = [
            f"{row.below} of {row.tests:,} under {code_title(result, str(row.code))}"
            for row in short.itertuples()
        ]
        if not counts:
            yield f"No test in {key['check']} falls below any code's design resistance."
        else:
            rest = "; none under the others" if len(short) < len(rows) else ""
            yield f"Tests in {key['check']} below their design resistance: {listing(counts)}{rest}."
