"""Keeps a study inside its result, and takes it out again."""

import base64
import hashlib
import json
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from pathlib import Path, PurePosixPath
from typing import Any

import xarray as xr

from frpopt.codes.code import Code
from frpopt.codes.factors import Factor
from frpopt.core.errors import InputError, warn
from frpopt.files.attributes import store, stored
from frpopt.files.results import load_result
from frpopt.files.shipped import CONFIGS
from frpopt.files.statistics import StatisticalModel
from frpopt.files.study.inputs import Inputs
from frpopt.files.study.loading import Study, resolve

_LARGEST_FILE = 2**30


def _resolved_keys(study: Study) -> dict[str, Any]:
    return study.keys.model_dump(mode="json", by_alias=True, exclude_none=True)


def _digest(*parts: bytes) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()


def identity(study: Study) -> str:
    """The same for two runs of one study: its keys, whatever their layout, and its files."""
    keys = study.keys.model_dump(mode="json", by_alias=True, exclude_defaults=True)
    return _digest(json.dumps(keys).encode(), *study.inputs.files.values())


def fingerprint(study: Study) -> str:
    """Changes with anything that could change a number."""
    configs = (path.read_bytes() for path in sorted(CONFIGS.rglob("*.toml")))
    statistics = study.statistics.model_dump(mode="json")
    pinned = json.dumps([_factors(study), statistics, study.catalogue.modules])
    return _digest(identity(study).encode(), pinned.encode(), *configs)


def _factors(study: Study) -> dict[str, dict[str, Any]]:
    return {code.id: {n: asdict(f) for n, f in code.factors.items()} for code in study.codes}


def archive(result: xr.Dataset, study: Study) -> xr.Dataset:
    """The result with the study's keys, its files, and the factors and statistics that it used."""
    result.attrs |= {"title": study.title, "analysis": study.keys.analysis}
    files = {
        name: base64.b64encode(zlib.compress(content)).decode()
        for name, content in study.inputs.files.items()
    }
    return store(
        result,
        study=_resolved_keys(study),
        study_files=files,
        code_titles={code.id: code.title for code in study.codes},
        caveats={code.id: code.caveat for code in study.codes if code.caveat},
        plugin_modules=study.catalogue.modules,
        code_factors=_factors(study),
        statistics=study.statistics.model_dump(mode="json", exclude_defaults=True),
    )


@contextmanager
def stored_study(path: Path, trust: bool) -> Iterator[Study]:
    """The study that a result holds, with the factors and statistics of its own day."""
    result = load_result(path)
    if "study" not in result.attrs:
        raise InputError(f"{path} holds no study. Give a result.nc that `frpopt run` wrote.")
    keys = stored(result, "study")
    programs = [name for name in keys.get("plugins", []) if not name.lower().endswith(".toml")]
    if programs and not trust:
        raise InputError(
            f"{path} holds the plug-in {programs[0]}, which would be run as code. "
            "If you trust where the result came from, add --trust."
        )
    with tempfile.TemporaryDirectory() as folder:
        moved = {
            name: _unpack(name, packed, Path(folder) / str(number))
            for number, (name, packed) in enumerate(stored(result, "study_files").items())
        }
        study = resolve(keys, Inputs(Path(f"the study in {path.name}"), moved=moved))
        for name, digest in stored(result, "plugin_modules", {}).items():
            if study.catalogue.modules.get(name) != digest:
                message = f"The module {name} has changed since {path} was made, so numbers may."
                warn(message)
        factors = stored(result, "code_factors")
        yield replace(
            study,
            codes=tuple(_with_factors(code, factors[code.id]) for code in study.codes),
            statistics=StatisticalModel.model_validate(stored(result, "statistics")),
        )


def _unpack(name: str, packed: str, folder: Path) -> Path:
    # Only the last part of the name is used, so that a result cannot write anywhere else.
    path = folder / (
        PurePosixPath(name.replace("\\", "/").replace(":", "/")).name.strip(".") or "x"
    )
    folder.mkdir()
    path.write_bytes(zlib.decompressobj().decompress(base64.b64decode(packed), _LARGEST_FILE))
    return path


def _with_factors(code: Code, factors: dict[str, Any]) -> Code:
    def pinned(current: Any) -> dict[str, Factor]:
        return {n: Factor(**factors[n]) if n in factors else f for n, f in current.items()}

    loads = replace(code.loads, factors=pinned(code.loads.factors))
    return replace(code, own_factors=pinned(code.own_factors), loads=loads)
