"""`result.nc`, in and out."""

import io
import os
import platform
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import frpopt
from frpopt.core.errors import FrpoptError, InputError
from frpopt.files.writing import write_atomically

if TYPE_CHECKING:
    import xarray as xr

RESULT_NAME = "result.nc"
FORMAT_VERSION = 1
MIGRATIONS: dict[int, Callable[["xr.Dataset"], "xr.Dataset"]] = {}
"""To change the format, raise FORMAT_VERSION and add the step from the old number here."""

_LIBRARIES = ("numpy", "scipy", "pandas", "xarray", "dask", "SALib", "pymoo")


def versions() -> dict[str, str]:
    """The versions of frpopt and of what it computes with, as attributes of a result."""
    from importlib import metadata

    found = {"frpopt_version": frpopt.__version__, "python_version": platform.python_version()}
    for library in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            found[f"{library.lower()}_version"] = metadata.version(library)
    return found


def _result_file(path: str | os.PathLike[str]) -> Path:
    return Path(path, RESULT_NAME) if Path(path).is_dir() else Path(path)


def save_result(dataset: "xr.Dataset", path: str | os.PathLike[str]) -> Path:
    """Write `dataset` to a file, or to `result.nc` in an existing folder. Returns the file."""
    from frpopt.files.netcdf import encode

    file = _result_file(path)
    # A result that is saved again keeps the versions that computed it.
    stamped = dataset.assign_attrs(versions() | dataset.attrs | {"format_version": FORMAT_VERSION})
    # HDF5 can crash on a full disk, so it writes to memory.
    image = io.BytesIO()
    encode(stamped).to_netcdf(image, engine="h5netcdf")
    with write_atomically(file) as partial:
        partial.write_bytes(image.getbuffer())
    return file


@contextmanager
def _opened(file: Path) -> Iterator["xr.Dataset"]:
    """The dataset as it is stored, if it is a result in a format that this version knows."""
    import xarray as xr

    try:
        with file.open("rb") as stream, xr.open_dataset(stream, engine="h5netcdf") as stored:
            version = int(stored.attrs["format_version"])
            if version > FORMAT_VERSION:
                raise InputError(
                    f"{file} was written by a newer frpopt, in format {version}; this one reads "
                    f"up to format {FORMAT_VERSION}. Upgrade frpopt to read it."
                )
            yield stored
    except (FrpoptError, MemoryError):
        raise
    except FileNotFoundError as error:
        raise InputError(
            f"{file} does not exist. Give the folder of a finished run; "
            "an interrupted run is finished by repeating its command."
        ) from error
    except PermissionError as error:
        raise InputError(f"cannot read {file}: {error.strerror}.") from error
    except Exception as error:  # A damaged file can fail in any way, deep within HDF5.
        raise InputError(
            f"{file} is damaged, or is not a result of frpopt. Run the study again to make one."
        ) from error


def read_attributes(path: str | os.PathLike[str]) -> dict[str, Any]:
    """The attributes of a result as they are stored, without reading its arrays."""
    with _opened(_result_file(path)) as stored:
        return dict(stored.attrs)


def load_result(path: str | os.PathLike[str]) -> "xr.Dataset":
    """The result in a file or a run's folder, in memory and in the current format."""
    from frpopt.files.netcdf import decode

    with _opened(_result_file(path)) as stored:
        dataset = decode(stored.load())
        for version in range(dataset.attrs["format_version"], FORMAT_VERSION):
            dataset = MIGRATIONS[version](dataset)
    return dataset.assign_attrs(format_version=FORMAT_VERSION)
