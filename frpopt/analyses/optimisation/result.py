"""The designs of a study as a dataset, with what must be said of them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr
from scipy import special

from frpopt.analyses.optimisation.designs import Record
from frpopt.core.errors import warn

_GAPS: Record = {
    **dict.fromkeys(("cost", "carbon", "depth", "beta", "beta_error", "pf"), np.nan),
    "feasible": False,
    "proven": False,
    "layouts": 0,
    "evaluations": 0,
    **dict.fromkeys(("status", "governs", "design"), ""),
}


def name_of(labels: Mapping[str, Any]) -> str:
    """As in "csa-s806-12, span = 6000"."""
    shown = {k: f"{v:g}" if isinstance(v, float) else v for k, v in labels.items()}
    return ", ".join(v if k == "code" else f"{k} = {v}" for k, v in shown.items())


def shortcomings(design: Record) -> list[str]:
    """What the nearest layout fails."""
    failed = [
        f"{check['check']} ({check['utilisation']:.0%} used)"
        if check["status"] == "fail"
        else f"{check['check']} ({check['status']}: {check['note'] or 'no action is given'})"
        for check in design.get("checks", ())
        if not check["met"] and not check["replaced"]
    ]
    return design["misfits"] or failed or ["the target index"]


def outcome(design: Record) -> Record:
    """The figures of one design. Those of a layout that fails are not results, and are left out."""
    if design.get("gap"):
        return _GAPS | {"status": "not covered"}
    found = _GAPS | {
        name: design[name] for name in ("feasible", "proven", "layouts", "evaluations")
    }
    if not design["feasible"]:
        return found | {"status": "none feasible" if design["proven"] else "none found"}
    found |= design["measures"] | {
        "status": "proven" if design["proven"] else "best found",
        "governs": ", ".join(design["governing"]),
        "design": design["design"],
    }
    if indices := list(design["indices"].values()):
        least = indices[np.argmin([index["beta"] for index in indices])]  # a NaN comes first
        found |= {"beta": least["beta"], "beta_error": least["error"]}
        found["pf"] = float(special.ndtr(-least["beta"]))
    return found


def dataset(designs: Sequence[Record], axes: Mapping[str, list[Any]]) -> xr.Dataset:
    """A design that lacks an axis, such as another code's factor, is the same all along it."""
    shape = [len(labels) for labels in axes.values()]
    arrays = {k: np.full(shape, gap, object if gap == "" else None) for k, gap in _GAPS.items()}
    points = max(len(design.get("front", ())) for design in designs)
    for design in designs:
        labels = design["labels"]
        place = tuple(v.index(labels[k]) if k in labels else slice(None) for k, v in axes.items())
        for name, value in design["outcome"].items():
            arrays[name][place] = value
        for number, point in enumerate(design.get("front", ())):
            for name in (name for name in point if name != "design"):
                front = arrays.setdefault(f"front_{name}", np.full([*shape, points], np.nan))
                front[*place, number] = point[name]
    dims = [*axes, "point"]
    names = {name: f"{name}_found" if name in axes else name for name in arrays}
    return xr.Dataset({names[k]: (dims[: v.ndim], v) for k, v in arrays.items()}, dict(axes))


def _cautions(design: Record) -> Iterator[str]:
    if design.get("gap"):
        yield f"there is no design, as {design['gap']}"
        return
    if not design["feasible"]:
        none = "no layout is feasible" if design["proven"] else "no feasible layout was found"
        yield f"{none}. The nearest is {design['design']}. It fails: {'; '.join(design['fails'])}"
        return
    for check in design["checks"]:
        for text in check["out_of_scope"]:
            yield f"in {check['check']}, the design is outside the code's scope: {text}"
    for name, index in design["indices"].items():
        if np.isnan(index["beta"]):
            yield f"the index in {name} could not be found"
        elif design["target"] and index["beta"] < design["target"]:
            yield f"sampling puts the index in {name} at {index['beta']:.2f}, below the target"


def warn_of_designs(designs: Sequence[Record]) -> None:
    concerned: dict[str, list[str]] = {}
    for design in designs:
        for text in _cautions(design):
            concerned.setdefault(text, []).append(design["id"])
    for text, (first, *others) in concerned.items():
        more = f" (and {len(others)} more)" if others else ""
        warn(f"{first}{more}: {text}.")
