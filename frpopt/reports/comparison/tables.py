"""The result of a comparison as tables."""

import numpy as np
import pandas as pd
import xarray as xr

from frpopt.analyses.validation.estimates import share_at_most
from frpopt.files.attributes import stored
from frpopt.reports.indices import CASES, by_case
from frpopt.reports.results import binned, code_title, groups, long_table

UNITS = {"af": "mm²", "afv_s": "mm²/mm", "plies": "plies", "plies_long": "plies"}
MATERIALS = {"af": "bars", "afv_s": "stirrups", "plies": "bonded FRP", "plies_long": "bonded FRP"}
_OF_TESTS = ["tests_counted", "share_below_design"]
_MAP_CELLS = 8


def parts(result: xr.Dataset) -> list[str]:
    return result["part"].to_numpy().tolist()


def designs(result: xr.Dataset) -> pd.DataFrame:
    """A row for each design that has an index, with a column for each part of its margin."""
    flat = result.assign(result["margin_part"].to_dataset("part").data_vars)
    own = result["needed"].sel(code=result.attrs["relative_to"], drop=True)
    for name in ("needed", "needed_for_strength"):
        flat[f"{name}_relative"] = result[name] / own.where(own > 0)
    frame = long_table(flat.drop_vars(_OF_TESTS, errors="ignore"), "beta")
    return frame.dropna(subset="beta")


def summary(result: xr.Dataset) -> pd.DataFrame:
    """A row for each code, check and case. The parts add up to the logarithm of the margin."""
    medians = ["relative_resistance", "beta_robust", "beta_own", "beta_common", "beta_steel"]
    medians += ["needed_relative", "beta_sized"]
    rows = []
    for key, own in by_case(result, designs(result)):
        split = own[parts(result)].mean()
        row = key | {"designs": len(own)}
        row |= {f"beta_{how}": own["beta"].agg(how) for how in ("median", "min", "max")}
        row |= {f"{name}_median": median(own[name]) for name in medians if name in own}
        row |= {"margin": np.exp(split.sum(min_count=1))}
        row |= {"log_" + name.replace(" ", "_").replace("-", "_"): v for name, v in split.items()}
        place = {"code": key["code"], "check": key["check"]}
        row |= {name: result[name].sel(place).item() for name in _OF_TESTS if name in result}
        caveat = stored(result, "caveats").get(key["code"], "")
        rows.append(row | {"period": result.attrs["period"], "caveat": caveat})
    return pd.DataFrame(rows)


def median(values: pd.Series) -> float:
    return float(values.median()) if values.notna().any() else np.nan


def mean_parts(result: xr.Dataset, rows: pd.DataFrame) -> pd.DataFrame:
    """By code, for the rows of one check and case."""
    return rows.groupby("code", sort=False)[parts(result)].mean().dropna()


def by_load_set(result: xr.Dataset, rows: pd.DataFrame) -> pd.DataFrame:
    """Each design twice, with its index under the common loads and under its code's own."""
    sets = {result.attrs["common_loads"]: "beta_common", "own": "beta_own"}
    both = [rows.assign(combinations=name, beta=rows[column]) for name, column in sets.items()]
    return pd.concat(both, ignore_index=True).dropna(subset="beta")


def map_cells(result: xr.Dataset, rows: pd.DataFrame) -> pd.DataFrame:
    """The two traits of the members that move the relative resistance most, in a few classes."""
    axes = dict.fromkeys([*stored(result, "trend_axes"), *stored(result, "situation_axes")])
    ratio, cells, spread = np.log(rows["relative_resistance"]), {}, {}
    for name in (a for a in axes if a in rows and a not in (*CASES, "sample")):
        numeric = rows[name].dtype.kind in "iuf"
        classes = binned(rows[name], _MAP_CELLS) if numeric else rows[name]
        whole = classes.notna().all() and not name.endswith("_share")
        if whole and 1 < classes.nunique() <= 2 * _MAP_CELLS:
            cells[name] = classes
            means = ratio.groupby([rows["code"], classes]).mean()
            spread[name] = means.groupby(level=0).std().mean()
    chosen = sorted(cells, key=lambda name: -np.nan_to_num(spread[name]))[:2]
    chosen = ["id"] if "id" in cells else chosen  # a short table is shown row by row
    return pd.DataFrame({name: cells[name] for name in chosen}, rows.index)


def needs_table(result: xr.Dataset, rows: pd.DataFrame) -> pd.DataFrame:
    """A row for each member, check and code, without the axes that sizing does not depend on."""
    axes = [*stored(result, "situation_axes"), *stored(result, "factor_axes")]
    axes = [name for name in axes if name in rows and _matters(result, name)]
    shown = rows.drop_duplicates([*axes, "check", "code"]).sort_values(
        ["check", *axes], kind="stable"
    )
    return shown[["check", *axes]].assign(
        code=[code_title(result, code) for code in shown["code"]],
        unit=shown["reinforcement"].map(UNITS),
        **{
            "for strength": shown["needed_for_strength"],
            "for all checks": shown["needed"],
            "governed by": shown["governing"],
            "β reached": shown["beta_sized"],
            "still fails": shown["still_fails"],
        },
    )


def loose_ends(rows: pd.DataFrame) -> pd.DataFrame:
    """By code: the checks that sized members fail, and those that could not be made."""

    def names(texts: pd.Series) -> str:
        return ", ".join(
            sorted({name for text in texts.unique() for name in text.split("; ")} - {""})
        )

    table = rows.groupby("code", sort=False)[["still_fails", "unchecked"]].agg(names)
    table.columns = pd.Index(["still fails", "not checked"])
    return table[(table != "").any(axis=1)].reset_index()


def _matters(result: xr.Dataset, axis: str) -> bool:
    found = (result[name] for name in ("needed", "needed_for_strength", "beta_sized"))
    reach = ((v.max(axis) - v.min(axis)) / abs(v).max(axis) for v in found)
    return any(bool((each > 1e-3).any()) for each in reach)


def tests_table(result: xr.Dataset) -> pd.DataFrame:
    """For each code and check that has tests: how many fall below their design resistance."""
    ratios = long_table(result, "test_ratio").dropna(subset="test_ratio")
    rows = []
    for key, own in groups(ratios, ["check", "code"]):
        sound = own.loc[own["test_sound"].astype(bool), "test_ratio"]
        below = int((sound < 1).sum())
        rows.append(
            key
            | {
                "tests": len(own),
                "below": int((own["test_ratio"] < 1).sum()),
                "share": (own["test_ratio"] < 1).mean(),
                "least ratio": own["test_ratio"].min(),
                "sound tests": len(sound),
                "sound, below": below,
                "sound, share at most": share_at_most(below, len(sound)),
            }
        )
    return pd.DataFrame(rows)
