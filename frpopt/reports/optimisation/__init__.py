"""The report of an optimisation."""

from collections.abc import Sequence
from textwrap import fill as wrapped

import pandas as pd
import xarray as xr

from frpopt.core.wording import listing
from frpopt.files.attributes import stored
from frpopt.reports.optimisation import drawings, figures, tables
from frpopt.reports.optimisation.findings import amount, findings, governed, title
from frpopt.reports.optimisation.tables import Design, files, is_feasible, summary
from frpopt.reports.page import Page
from frpopt.reports.results import code_title, titled

__all__ = ["files", "fill", "summary"]

_MOST_DRAWN = 12
_MOST_LINES = 8


def fill(page: Page, result: xr.Dataset) -> None:
    designs = tables.designs_of(result)
    winners = [design for design in designs if is_feasible(design)]
    shown = _shown(result, designs)
    page.findings(findings(result))
    _sweeps(page, result, designs)
    _fronts(page, result, [design for design in winners if design["front"]])
    _winners(page, result, designs, [design for design in shown if is_feasible(design)])
    for design in shown:
        _design(page, result, design)
    page.heading("The search")
    if searched := [design for design in shown if design["histories"] and is_feasible(design)]:
        caption = "The best feasible layout so far, generation by generation."
        page.figure("convergence", figures.convergence(result, searched[:_MOST_LINES]), caption)
    page.table("choices", tables.choice_rows(designs), "The choices, in mm and MPa.")


def _shown(result: xr.Dataset, designs: Sequence[Design]) -> list[Design]:
    """Those that are drawn: all of a few; of a sweep its ends; and else an even selection."""
    drawn = [design for design in designs if "drawing" in design]
    if len(drawn) > _MOST_LINES:
        for axis in _swept(result, designs):
            inner = [d["id"] for series in tables.sweeps(drawn, axis) for d in series[1:-1]]
            drawn = [design for design in drawn if design["id"] not in inner]
    return drawn[:: max(1, -(-len(drawn) // _MOST_DRAWN))]


def _swept(result: xr.Dataset, designs: Sequence[Design]) -> list[str]:
    """The factors that vary, or else the last numeric axis."""
    numeric = [str(dim) for dim in result["cost"].dims if result[dim].dtype.kind in "fi"]
    varied = [name for name in numeric if tables.sweeps(designs, name)]
    return [name for name in varied if name in stored(result, "factor_axes")] or varied[-1:]


def _sweeps(page: Page, result: xr.Dataset, designs: Sequence[Design]) -> None:
    names = _swept(result, designs)
    if not names:
        return
    factors = names[0] in stored(result, "factor_axes")
    page.heading("The price of safety" if factors else f"Cost against {names[0]}")
    caption = "The least cost, and the index that the same design reaches."
    if factors:
        caption += (
            " Along a shaded stretch the factor is free: other checks hold the design, so it costs"
            " nothing and buys nothing."
        )
    for first in range(0, len(names), 4):
        some = names[first : first + 4]
        page.figure(
            "price-of-safety" if factors else "sweep",
            figures.along_axes(result, designs, some),
            caption,
        )


def _fronts(page: Page, result: xr.Dataset, designs: Sequence[Design]) -> None:
    if not designs:
        return
    page.heading("Pareto fronts")
    objectives = listing(stored(result, "objectives"))
    caption = f"Each mark is a feasible layout that no other betters in all of {objectives}."
    if len(designs) > _MOST_LINES:
        caption += f" The first {_MOST_LINES} of {len(designs)} fronts; the table has all."
    page.figure("pareto", figures.fronts(result, designs[:_MOST_LINES]), caption)
    page.table("pareto", tables.front_rows(designs), "The layouts on the fronts.", folded=True)


def _winners(
    page: Page, result: xr.Dataset, designs: Sequence[Design], shown: Sequence[Design]
) -> None:
    page.heading("The winning designs")
    if shown:
        sections = [(_caption(result, design), design["drawing"]["section"]) for design in shown]
        page.figure("sections", drawings.side_by_side(sections), "To one scale, in mm.")
    frame = summary(result).drop(
        columns=["pf", "feasible", "proven", "layouts", "evaluations", "id"]
    )
    frame = frame.drop(columns=["depth", "beta_error"]).rename(columns={"beta": "β"})
    frame = titled(result, frame)
    caption = (
        f"Cost in {result['cost'].units}, and carbon in kg CO2e. A check governs if it stops "
        "some choice from moving one step to the better. best.csv has these designs."
    )
    page.table("designs", frame, caption, {"β": ".2f", "carbon": ",.0f", "cost": ",.2f"})
    if shown:
        caption = f"What the money buys, for {listing(dict.fromkeys(d['priced'] for d in shown))}."
        page.figure("costs", figures.breakdown(result, shown), caption)
    indices = tables.index_rows([design for design in designs if is_feasible(design)])
    if len(indices):
        caption = "The index of each design in each strength check, with its sampling error."
        page.table("indices", indices, caption, {"β": ".2f", "error": ".2f"}, folded=True)


def _caption(result: xr.Dataset, design: Design) -> str:
    lines = [code_title(result, design["labels"]["code"]), *tables.setting(design).split(", ")]
    lines.append(amount(result, design["outcome"]["cost"]))
    return "\n".join(wrapped(line, 24) for line in lines if line)


def _design(page: Page, result: xr.Dataset, design: Design) -> None:
    name, feasible = design["id"], is_feasible(design)
    page.heading(
        title(result, design) + ("" if feasible else ": the nearest design, which fails"), 3
    )
    cost = f"{amount(result, design['measures']['cost'])} for {design['priced']}"
    sentences = [f"{design['design']}: {cost}."]
    if feasible:
        sentences.append(f"It is {'proven the best' if design['proven'] else 'the best found'}")
        sentences.append(
            f"of {design['layouts']:,} layouts, and is governed by {governed(design)}."
        )
        sentences += [f"A wider range may do better: {edge}." for edge in design["edges"]]
    if design["uncovered"]:
        sentences.append(f"Not covered under this code: {listing(design['uncovered'])}.")
    idle = [c["check"] for c in design["checks"] if c["status"] == "no-demand" and not c["exempt"]]
    if idle:
        sentences.append(f"Not checked, as nothing is asked of them: {listing(idle)}.")
    page.text(" ".join(sentences))
    caption = "To scale, in mm; very thin parts are thickened."
    page.figure(f"drawing-{name}", drawings.drawing(design["drawing"]), caption)
    if design["schedule"]:
        formats = {"mass (kg)": ".1f", "length (mm)": ",.0f"}
        caption = (
            "The bar schedule." if "diameter (mm)" in design["schedule"][0] else "The schedule."
        )
        page.table(f"schedule-{name}", pd.DataFrame(design["schedule"]), caption, formats)
    if any(not check["exempt"] and check["status"] != "no-demand" for check in design["checks"]):
        page.figure(f"utilisation-{name}", figures.utilisation(design), "Demand over capacity.")
    if design["checks"]:
        caption, formats = "Every check, with its clause.", {"utilisation": ".2f"}
        page.table(f"checks-{name}", tables.check_rows(design), caption, formats, folded=True)
    if design["items"]:
        items = pd.DataFrame(design["items"]).rename(columns={"name": "item"})
        caption, formats = "Cost and carbon by item.", {"cost": ",.2f", "carbon": ",.1f"}
        page.table(f"costs-{name}", items, caption, formats, folded=True)
