"""What a reliability study found, in plain sentences."""

import numpy as np
import pandas as pd
import xarray as xr
from scipy import special

from frpopt.core.wording import in_years, listing, span
from frpopt.files.attributes import stored
from frpopt.reports.indices import (
    as_built,
    headline,
    how_loaded,
    rankable,
    ranked,
    setting,
    with_headline_bars,
)
from frpopt.reports.results import code_title, groups, target_of

_WORTH_SAYING = 0.03
"""A smaller change of the index is within the sampling error."""


def odds(beta: float) -> str:
    pf = special.ndtr(-beta)
    if pf < 1e-9:
        return "under 1 in a billion"
    return f"about 1 in {float(f'{1 / pf:.2g}'):,.0f}" if pf < 0.1 else f"about {pf:.0%}"


def findings(result: xr.Dataset, frame: pd.DataFrame) -> list[str]:
    target, years = result.attrs["target_beta"], result.attrs["period"]
    sentences = [
        f"The study found {len(frame):,} reliability {'index' if len(frame) == 1 else 'indices'} "
        f"for members {how_loaded(result)}. The target is β\u00a0=\u00a0{target:.3g} "
        f"over {in_years(years)}, a chance of failure of {odds(target)}. Unless said otherwise, "
        f"what follows is {setting(result, frame)}."
    ]
    main = headline(frame)
    sentences += _in_service(result, main)
    sentences += [
        _ranking(result, rows, str(key["check"])) for key, rows in groups(main, ["check"])
    ]
    later = (
        _strengthening(frame),
        _ageing(frame),
        _own_loads(result, frame),
        _modes(result, main),
        robust_finding(main),
    )
    return sentences + [sentence for sentence in later if sentence]


def _in_service(result: xr.Dataset, rows: pd.DataFrame) -> list[str]:
    """What failure means there, before any index of it is given."""
    meanings = stored(result, "service_failures", {})
    checks = [check for check in meanings if check in set(rows["check"])]
    if not checks:
        return []
    target = target_of(result, checks[0])
    apart = target != result.attrs["target_beta"]
    own = f", and the target is β\u00a0=\u00a0{target:.3g}" if apart else ""
    said = " ".join(f"In {check}, a member fails when {meanings[check]}." for check in checks)
    if stored(result, "study", {}).get("uncertainty", {}).get("resistance") == "code":
        caution = "The measures and limits differ, so these indices do not compare the codes."
    else:
        caution = (
            "Every code is judged against these limits, so one whose own limit is looser, or is "
            "on only part of the load, has a low index."
        )
    return [f"In service, failure does not mean collapse{own}. {said} {caution}"]


def _ranking(result: xr.Dataset, rows: pd.DataFrame, check: str) -> str:
    target = target_of(result, check)
    rows, aside = rankable(result, rows)
    medians = rows.groupby("code", sort=False)["beta"].median().sort_values()
    short = (rows["beta"] < target).groupby(rows["code"]).mean()

    def about(code: str) -> str:
        share = short[code]
        below = {0: "no design", 1: "every design"}.get(share, f"{share:.0%} of designs")
        if 0 < share < 0.005 or 0.995 <= share < 1:
            below = "under 1% of designs" if share < 0.5 else "over 99% of designs"
        if np.isinf(medians[code]):
            return f"{code_title(result, code)} shows no failure for most designs"
        index = f"a median β of {medians[code]:.2f} (failure {odds(medians[code])})"
        return f"{code_title(result, code)} gives {index}, with {below} below the target"

    if len(medians) == 1:
        return f"In {check}, {about(medians.index[0])}.{aside}"
    if medians.max() - medians.min() < _WORTH_SAYING:
        return f"In {check} the codes are alike: {about(medians.index[0])}.{aside}"
    return (
        f"In {check}, at the safe end {about(medians.index[-1])}; at the other, "
        f"{about(medians.index[0])}.{aside}"
    )


def _shifts(frame: pd.DataFrame, axis: str, start: str, by: list[str]) -> pd.Series:
    """How the median index moves when `axis` leaves the value `start`."""
    left = frame[axis] == start
    medians = [
        rows.groupby(by, sort=False)["beta"].median() for rows in (frame[~left], frame[left])
    ]
    return (medians[0] - medians[1]).replace([np.inf, -np.inf], np.nan).dropna()


def _ageing(frame: pd.DataFrame) -> str:
    if "bars" not in frame or frame["bars"].nunique() < 2:
        return ""
    by = [key for key in ("check", "fibre", "code") if key in frame]
    falls = _shifts(as_built(ranked(frame)), "bars", "aged", by).rename("fall").reset_index()
    parts = [
        f"{span(rows['fall'].clip(lower=0))} in {' with '.join(map(str, key.values()))}"
        for key, rows in groups(falls, by[:-1])
        if rows["fall"].max() >= _WORTH_SAYING
    ]
    if not parts:
        return "Ageing hardly moves the median index: the FRP's strength seldom governs."
    return f"New FRP would flatter the codes: it raises the median index by {listing(parts)}."


def _strengthening(frame: pd.DataFrame) -> str:
    if "state" not in frame:
        return ""
    rows = with_headline_bars(ranked(frame))
    parts = []
    for key, part in groups(rows, ["check"]):
        before = part[part["state"] == "before"]
        if len(before):
            medians, least = before.groupby("code")["beta"].median(), before["beta"].min()
            parts.append(f"{span(medians)} in {key['check']} (the least is {least:.2f})")
    return f"Before strengthening, under the same loads, the median index is {listing(parts)}."


def _own_loads(result: xr.Dataset, frame: pd.DataFrame) -> str:
    if "combinations" not in frame or frame["combinations"].nunique() < 2:
        return ""
    common = ranked(frame)["combinations"].iloc[0]
    rows = as_built(frame[frame["combinations"].isin([common, "own"])])
    shifts = _shifts(rows, "combinations", common, ["code"])
    if shifts.empty or shifts.abs().max() < _WORTH_SAYING:
        return ""
    code = shifts.abs().idxmax()
    return (
        "Under each code's own load factors and load statistics the median index moves by up to "
        f"{abs(shifts[code]):.2f} ({code_title(result, code)}), which is why one set ranks the "
        "codes."
    )


def robust_finding(rows: pd.DataFrame) -> str:
    if "beta_robust" not in rows:
        return ""
    rows = rows.assign(shift=rows["beta_robust"] - rows["beta"]).dropna(subset="shift")
    parts = []
    for key, own in groups(rows, ["check"]):
        if abs((shifts := own.groupby("code")["shift"].median()).median()) >= _WORTH_SAYING:
            verb = "raises" if shifts.median() > 0 else "lowers"
            parts.append(f"{verb} it by {span(shifts.abs())} in {key['check']}")
    if not parts:
        return ""
    return (
        "The model errors are fitted to collections of tests that hold mistakes, and their scatter "
        f"weighs on the index. A robust fit, which gives outliers less say, {listing(parts)}."
    )


def _modes(result: xr.Dataset, rows: pd.DataFrame) -> str:
    if "rupture_share" not in rows:
        return ""
    crushing = rows[(rows["mode"] == "crushing") & rows["rupture_share"].notna()]
    surprised = (crushing["rupture_share"] > 0.5).groupby(crushing["code"]).mean()
    if surprised.empty or surprised.max() < 0.005:
        return ""
    code = surprised.idxmax()
    return (
        f"A member designed to crush can rupture: that is the likelier failure for up to "
        f"{surprised[code]:.0%} of such designs ({code_title(result, code)})."
    )
