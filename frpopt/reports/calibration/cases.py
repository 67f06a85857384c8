"""Splits the result of a calibration into its cases: one for each code and set of loads."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from frpopt.analyses.calibration.subject import weighted_mean
from frpopt.files.attributes import stored
from frpopt.reports.page import starred
from frpopt.reports.results import long_table
from frpopt.reports.style import PALETTE, code_style

UNSIZED = "nothing"


@dataclass(frozen=True)
class Case:
    labels: dict[str, Any]
    data: xr.Dataset
    """With only its own factors and stages."""

    @property
    def title(self) -> str:
        caveat = stored(self.data, "caveats", {}).get(self.labels.get("code"), "")
        return starred(str(self.data["case_title"].item()), caveat)

    @property
    def colour(self) -> str:
        return code_style(self.labels["code"])["color"] if "code" in self.labels else PALETTE[0]

    @cached_property
    def factors(self) -> pd.DataFrame:
        return long_table(self.data, "calibrated").set_index("factor")

    @cached_property
    def stages(self) -> pd.DataFrame:
        return long_table(self.data, "mean_beta").set_index("stage")

    @cached_property
    def situations(self) -> pd.DataFrame:
        """Those that count."""
        frame = situation_table(self.data)
        return frame[frame["weight"] > 0]

    @cached_property
    def slopes(self) -> pd.DataFrame:
        """The change in each factor for 10% more of each statistic, the largest first."""
        slope = self.data["slope"].dropna("statistic", how="all").transpose("statistic", "factor")
        table = 0.1 * pd.DataFrame(slope.to_pandas())
        size = (table / self.factors["calibrated"].where(lambda v: v > 0)).abs().max(axis=1)
        return table.loc[size.sort_values(ascending=False, kind="stable").index]

    def slopes_of(self, moment: str) -> pd.DataFrame:
        return self.slopes[self.slopes.index.str.endswith(f": {moment}")]


def cases_of(result: xr.Dataset) -> list[Case]:
    """A code that lacks another's axis of factors is the same all along it, and appears once."""
    axes, found = stored(result, "case_axes"), dict[tuple[Any, str], Case]()
    for values in product(*(result[axis].to_numpy().tolist() for axis in axes)):
        labels = dict(zip(axes, values, strict=True))
        data = result.sel(labels, drop=True)
        data = data.isel(factor=data["calibrated"].notnull(), stage=data["mean_beta"].notnull())
        if data.sizes["factor"]:
            case = Case(labels, data)
            found.setdefault((labels.get("code"), case.title), case)
    return list(found.values())


def situation_table(result: xr.Dataset) -> pd.DataFrame:
    own = [name for name in result if result[name].dims == result["beta"].dims]
    return long_table(result[own], "beta").dropna(subset="weight")


def printed(factor: float) -> str:
    return f"{factor:.3f}" if factor >= 0.1 else f"{factor:.3g}"


def mean_of(rows: pd.DataFrame, name: str) -> float:
    """By the weights of the situations."""
    return float(weighted_mean(rows[name].to_numpy(float), rows["weight"].to_numpy()))


def material_rows(case: Case) -> list[dict[str, Any]]:
    rows = []
    for what, own in case.situations.groupby("resized", sort=False):
        change = own["material_change"]
        rows.append(
            {
                "what is resized": what or UNSIZED,
                "situations": len(own),
                "mean change": mean_of(own, "material_change"),
                "least": change.min(),
                "most": change.max(),
                "no amount will do": int(np.isnan(change).sum()) if what else 0,
                "or a change of load by": mean_of(own, "load_change"),
            }
        )
    return rows
