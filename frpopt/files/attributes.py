"""Lists and tables in a result's attributes, kept as JSON so that any netCDF reader shows them."""

import json
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import xarray as xr


def store(dataset: "xr.Dataset", **objects: Any) -> "xr.Dataset":
    for name, value in objects.items():
        dataset.attrs[name] = json.dumps(value, ensure_ascii=False, default=lambda v: v.tolist())
    return dataset


def stored(dataset: "xr.Dataset", name: str, default: Any = None) -> Any:
    return json.loads(dataset.attrs[name]) if name in dataset.attrs else default
