"""The report of a calibration."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
import xarray as xr

from frpopt.analyses.calibration.diagnosis import IDLE, OK
from frpopt.analyses.validation.estimates import CONFIDENCE
from frpopt.core.wording import in_years
from frpopt.reports.calibration import figures
from frpopt.reports.calibration.cases import Case, cases_of, material_rows, mean_of, situation_table
from frpopt.reports.calibration.findings import findings
from frpopt.reports.indices import not_converged
from frpopt.reports.page import Page
from frpopt.reports.results import groups
from frpopt.reports.style import axis_label

_FACTOR_COLUMNS = {
    "present": "present",
    "calibrated": "calibrated",
    "rounded": "rounded",
    "calibrated_low": "from",
    "calibrated_high": "to",
    "calibrated_robust": "robust fit",
    "calibrated_new": "new FRP",
    "design_value": "design value",
    "factor_status": "status",
}
_STAGES = {
    "before": "present",
    "calibrated": "calibrated",
    "rounded": "rounded",
    "new": "calibrated, with new FRP",
    "robust": "calibrated, under the robust fit",
}
_STAGE_COLUMNS = {
    "mean_beta": "mean β",
    "std_beta": "deviation",
    "min_beta": "least β",
    "max_beta": "largest β",
    "below_target": "below target",
    "objective": "objective",
}
_LEADING = ("live_share", "variable_share", "rho", "material", "load")
_MOST_TRENDS = 4
_MOST_LABELS = 12
_MOST_DRAWN = 8


def summary(result: xr.Dataset) -> pd.DataFrame:
    """A row for each factor of each calibration."""
    rows = []
    for case in cases_of(result):
        before, after = case.stages.loc["before"], case.stages.loc["calibrated"]
        whole = {
            "target": after["mean_target"],
            "mean_beta_before": before["mean_beta"],
            "mean_beta": after["mean_beta"],
            "min_beta": after["min_beta"],
            "max_beta": after["max_beta"],
            "period": result.attrs["period"],
        }
        own = case.factors[list(_FACTOR_COLUMNS)].reset_index().to_dict("records")
        rows += [case.labels | factor | whole for factor in own]
    return pd.DataFrame(rows)


def files(result: xr.Dataset) -> dict[str, pd.DataFrame]:
    return {"indices.csv": situation_table(result)}


def fill(page: Page, result: xr.Dataset) -> None:
    cases = cases_of(result)
    page.findings(findings(result, cases))
    _factors(page, cases)
    _indices(page, result, cases)
    _landscape(page, result, cases[:_MOST_DRAWN])
    _certainty(page, cases)
    _material(page, cases)
    _accuracy(page, cases)


def _joined(cases: Sequence[Case], table: Callable[[Case], pd.DataFrame]) -> pd.DataFrame:
    """The tables of all cases, without the columns that none of them fills."""
    frame = pd.concat([table(case).assign(code=case.title) for case in cases], ignore_index=True)
    titles = ["code"] if len(cases) > 1 else []
    return frame[[*titles, *frame.columns.drop("code")]].dropna(axis=1, how="all")


def _factors(page: Page, cases: Sequence[Case]) -> None:
    page.heading("The factors")
    cut = f" The figures show the first {_MOST_DRAWN} calibrations." * (len(cases) > _MOST_DRAWN)
    page.figure(
        "factors",
        figures.overview(cases[:_MOST_DRAWN]),
        "The factors, and the indices of members loaded to the limit before and after." + cut,
    )
    table = _joined(cases, lambda case: case.factors[list(_FACTOR_COLUMNS)].reset_index())
    table = table.rename(columns=_FACTOR_COLUMNS)
    if (table["status"] == OK).all():
        table = table.drop(columns="status")
    caption = "Rounding is to the nearest 0.05. "
    if "from" in table:
        caption += f"From and to are the {CONFIDENCE:.0%} interval from resampling the tests. "
    caption += (
        "A design value puts the design resistance and the factored load, each by itself, nearest "
        "to their values at FORM's α times the target. It need not give the target unless the "
        "other side's factors are design values too."
    )
    page.table("calibrated", table, caption)


def _trend_axes(result: xr.Dataset, cases: Sequence[Case]) -> list[str]:
    rows = pd.concat([case.situations for case in cases])
    names = dict.fromkeys([*_LEADING, *map(str, result["beta"].dims)])
    counts = {n: rows[n].nunique() for n in names if n in rows and n not in ("check", "share_step")}
    return [
        name
        for name, count in counts.items()
        if count > 1 and (count <= _MOST_LABELS or rows[name].dtype.kind == "f")
    ][:_MOST_TRENDS]


def _indices(page: Page, result: xr.Dataset, cases: Sequence[Case]) -> None:
    page.heading("The indices before and after")

    def by_stage(case: Case) -> pd.DataFrame:
        table = case.stages[list(_STAGE_COLUMNS)].rename(index=_STAGES, columns=_STAGE_COLUMNS)
        return table.rename_axis("factors").reset_index()

    formats = dict.fromkeys(_STAGE_COLUMNS.values(), ".3f")
    page.table(
        "stages",
        _joined(cases, by_stage),
        f"Weighted indices over {in_years(result.attrs['period'])}. "
        "indices.csv has every situation.",
        formats | {"below target": ".0%", "objective": ".4f"},
    )
    if len(table := _joined(cases, _by_mode)) > len(cases):
        caption = "By check, and by the failure mode that the calibrated code predicts."
        formats = dict.fromkeys(["target", "mean β before", "mean β after", "least β"], ".2f")
        page.table("modes", table, caption, formats | {"weight": ".0%"})
    for x in _trend_axes(result, cases):
        page.figure(
            f"beta-against-{x}",
            figures.trend(cases[:_MOST_DRAWN], x),
            f"The weighted mean index by {axis_label(x)}, and its range after calibration (bars).",
        )


def _by_mode(case: Case) -> pd.DataFrame:
    return pd.DataFrame(
        key
        | {
            "situations": len(own),
            "changed mode": int((own["mode"] != own["mode_before"]).sum()),
            "weight": own["weight"].sum(),
            "target": mean_of(own, "target"),
            "mean β before": mean_of(own, "beta_before"),
            "mean β after": mean_of(own, "beta"),
            "least β": own["beta"].min(),
        }
        for key, own in groups(case.situations, ["check", "mode"])
    )


def _landscape(page: Page, result: xr.Dataset, cases: Sequence[Case]) -> None:
    page.heading("The objective's landscape")
    page.text(f"The objective is {result.attrs['objective']}. Its square root is the typical miss.")
    page.figure(
        "landscape",
        figures.profiles(cases),
        "Along each factor between its bounds, with the others as calibrated. A step is a switch "
        "of failure mode, and a level line a factor that the situations do not determine.",
    )
    pairs = [
        (case, str(pair))
        for case in (cases if "pair" in result.dims else ())
        for pair in result["pair"].to_numpy()
        if case.data["surface"].sel(pair=pair).notnull().all()
    ]
    if pairs:
        page.figure(
            "landscape-of-pairs",
            figures.surfaces(pairs),
            "Contours of the typical miss, for the factors that act most alike. Along a narrow "
            "valley, one can be traded for the other. Any shading is where a floor is not met.",
        )


def _certainty(page: Page, cases: Sequence[Case]) -> None:
    page.heading("How sure the factors are")
    moving = [c for c in cases if (c.factors["factor_status"] != IDLE).any()][:_MOST_DRAWN]
    if moving:
        page.figure(
            "slopes",
            figures.slopes(moving),
            "The means and the COVs that move the factors most: the slope at the optimum, times "
            "10% of the statistic. A factor that is held by a bound does not move.",
        )
        caption = "The factors for a higher or lower target. All targets and any floor move alike."
        page.figure("targets", figures.by_target(moving), caption)

    def slopes(case: Case) -> pd.DataFrame:
        about = case.data[["statistic_value", "standing"]].to_dataframe().loc[case.slopes.index]
        return about.rename(columns={"statistic_value": "value"}).join(case.slopes).reset_index()

    formats = {name: "+.4f" for case in cases for name in case.factors.index}
    caption = "The change in each factor for 10% more of each statistic. A mean is a bias."
    page.table("slopes", _joined(cases, slopes), caption, formats, folded=True)

    def alphas(case: Case) -> pd.DataFrame:
        table = case.data[["alpha", "design_over_mean"]].to_dataframe().dropna(subset="alpha")
        return table.set_axis(["α", "design value / mean"], axis=1).reset_index()

    caption = (
        "FORM's α at the calibrated factors: means over the situations that have the variable."
    )
    formats = {"α": "+.2f", "design value / mean": ".3f"}
    page.table("alphas", _joined(cases, alphas), caption, formats, folded=True)


def _material(page: Page, cases: Sequence[Case]) -> None:
    page.heading("The change in material")
    page.table(
        "material",
        _joined(cases, lambda case: pd.DataFrame(material_rows(case))),
        "Each member is resized once, to carry the loads of its present limit under the calibrated "
        "factors. Only the check in hand is met: where deflection or cracking governs a real "
        "design, the change is smaller.",
        dict.fromkeys(["mean change", "least", "most", "or a change of load by"], "+.1%"),
    )


def _accuracy(page: Page, cases: Sequence[Case]) -> None:
    def errors(case: Case) -> pd.DataFrame:
        rows = case.situations
        row = {
            "method": ", ".join(rows["method"].unique()),
            "situations": len(rows),
            "not converged": not_converged(rows),
            "largest sampling error of β": rows["beta_error"].max(),
            "of a factor": np.fmax.reduce(case.factors["sampling_error"].to_numpy()),
            "search less analysis, in β": case.data["search_error"].item(),
        }
        return pd.DataFrame([row])

    page.heading("How good the numbers are")
    table = _joined(cases, errors)
    caption = (
        "Standard errors from sampling, of which FORM and SORM have none; and the root mean square "
        "by which the indices that steered the search differ from those reported."
    )
    page.table("accuracy", table, caption, dict.fromkeys(table.select_dtypes(float), ".4f"))
