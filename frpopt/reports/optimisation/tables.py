"""The designs of a result as tables."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from frpopt.core.columns import COLUMNS
from frpopt.files.attributes import stored

Design = Mapping[str, Any]

_ALWAYS = ("b", "d", "fc", "fibre", "ffu", "ef", "af", "m_ed")


def designs_of(result: xr.Dataset) -> list[Design]:
    return stored(result, "designs")


def is_feasible(design: Design) -> bool:
    return bool(design["outcome"]["feasible"])


def by_index(design: Design) -> bool:
    return design["labels"].get("basis") == "index"


def setting(design: Design, *without: str) -> str:
    """Its labels besides the code, as in "span = 6000, gain = 0.2"."""
    return ", ".join(
        f"{name} = {value:g}" if isinstance(value, float) else f"{name} = {value}"
        for name, value in design["labels"].items()
        if name not in ("code", *without)
    )


def summary(result: xr.Dataset) -> pd.DataFrame:
    """A row for each problem. `id` is that of its rows in best.csv."""
    designs = designs_of(result)
    labels = pd.DataFrame([design["labels"] for design in designs])
    figures = pd.DataFrame([design["outcome"] | {"id": design["id"]} for design in designs])
    figures = figures.rename(columns={name: f"{name}_found" for name in labels})
    return pd.concat([labels, figures], axis=1)


def member_table(designs: Sequence[Design]) -> pd.DataFrame:
    """A row for each part of each design, as `frpopt check` reads it."""
    rows = [
        {"id": ", ".join(filter(None, [design["id"], part])), "code": design["labels"]["code"]}
        | {name: _cell(value) for name, value in row.items() if name != "id"}
        | {"cost": design["measures"]["cost"] if not part else None}
        for design in designs
        for part, row in design.get("rows", {}).items()
    ]
    used = {*_ALWAYS, *(name for row in rows for name in row)} - {"id"}
    columns = ["id", "code", *(name for name in COLUMNS if name in used), "cost"]
    return pd.DataFrame(rows, columns=columns, dtype=object)


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return int(value) if isinstance(value, float) and value.is_integer() else value


def files(result: xr.Dataset) -> dict[str, pd.DataFrame]:
    """Only designs that meet their code go in best.csv."""
    designs = designs_of(result)
    winners = [design for design in designs if is_feasible(design)]
    others = {
        "best-by-index.csv": [design for design in winners if by_index(design)],
        "nearest.csv": [d for d in designs if not is_feasible(d) and "rows" in d],
    }
    tables = {"best.csv": member_table([design for design in winners if not by_index(design)])}
    return tables | {name: member_table(some) for name, some in others.items() if some}


def check_rows(design: Design) -> pd.DataFrame:
    def role(check: Mapping[str, Any]) -> str:
        if check["replaced"]:
            return "replaced by the index"
        return "asks nothing" if check["exempt"] else check["status"]

    fields = ("check", "clause", "demand", "capacity", "unit", "utilisation")
    return pd.DataFrame(
        {name: check[name] for name in fields}
        | {"status": role(check), "note": "; ".join(filter(None, [check["mode"], check["note"]]))}
        for check in design["checks"]
    )


def index_rows(designs: Sequence[Design]) -> pd.DataFrame:
    return pd.DataFrame(
        {"design": design["id"], "check": name, "β": index["beta"], "error": index["error"]}
        for design in designs
        for name, index in design["indices"].items()
    )


def front_rows(designs: Sequence[Design]) -> pd.DataFrame:
    return pd.DataFrame({"id": d["id"], **point} for d in designs for point in d["front"])


def choice_rows(designs: Sequence[Design]) -> pd.DataFrame:
    rows = (
        {"member": design["kind"], "choice": name, "options": ", ".join(options)}
        for design in designs
        for name, options in design.get("options", {}).items()
    )
    return pd.DataFrame(rows).drop_duplicates()


def sweeps(designs: Sequence[Design], axis: str) -> list[list[Design]]:
    """The designs that differ only along an axis, each set in the order of that axis."""
    series: dict[tuple[str, str], list[Design]] = {}
    for design in (design for design in designs if axis in design["labels"]):
        series.setdefault((design["labels"]["code"], setting(design, axis)), []).append(design)
    ordered = (sorted(same, key=lambda design: design["labels"][axis]) for same in series.values())
    return [same for same in ordered if len(same) > 1 and any(map(is_feasible, same))]


def outcomes(series: Sequence[Design], name: str) -> np.ndarray:
    return np.array([design["outcome"][name] for design in series], dtype=float)


def free_of_charge(series: Sequence[Design]) -> np.ndarray:
    """True along a sweep where the cost is the least of it, if that holds for several values."""
    cost = outcomes(series, "cost")
    least = np.isclose(cost, np.nanmin(cost), rtol=1e-9)
    return least & (least.sum() > 1)
