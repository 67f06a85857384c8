"""Runs a study: its analysis, then its result file, then its report."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

import xarray as xr

from frpopt.analyses.scope import require_codes
from frpopt.analyses.workload import Workload
from frpopt.api.common import noting_warnings
from frpopt.core.errors import warn
from frpopt.files.attributes import store
from frpopt.files.run_folder import RunFolder
from frpopt.files.study.archive import archive, fingerprint, identity
from frpopt.files.study.loading import Study, load_study
from frpopt.parallel import execution


def run(
    study: str | Path,
    *,
    out: str | Path | None = None,
    settings: Mapping[str, Any] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    overwrite: bool = False,
) -> xr.Dataset:
    """The result of a study file. With `out`, the result and its report are written there too.

    `settings` changes keys of the study: `{"members.fc": [30, 50]}`. The work goes to the active
    dask.distributed client if there is one, and otherwise to a process for each core.
    """
    changes = [(tuple(key.split(".")), value) for key, value in (settings or {}).items()]
    running = execution(workers=workers, scheduler=scheduler)
    return run_study(
        load_study(Path(study), changes), Path(out) if out else None, overwrite, running
    )


def _analysis(study: Study) -> ModuleType:
    return import_module(f"frpopt.analyses.{study.keys.analysis.replace('-', '_')}")


def workload(study: Study) -> Workload:
    """The size of the work. A study that is too large is refused here, before any array is made."""
    if study.keys.members:
        require_codes(study)
    return _analysis(study).workload(study).within_limits(study.inputs)


def run_study(
    study: Study, out: Path | None, overwrite: bool, running: AbstractContextManager[Any]
) -> xr.Dataset:
    with noting_warnings() as noted:
        workload(study)
        if out is None:
            with running:
                return _result(study, noted)
        keys = {"identity": identity(study), "fingerprint": fingerprint(study)}
        with running, RunFolder(out, overwrite=overwrite, **keys) as folder:
            with execution(store=folder.store):
                result = _result(study, noted)
            folder.save(result)

            from frpopt.reports.study import write_report

            write_report(result, out)
        return result


def _result(study: Study, noted: list[str]) -> xr.Dataset:
    for code in study.codes:
        if code.caveat:
            warn(f"{code.title}: {code.caveat}.")
    result = archive(_analysis(study).run(study), study)
    return store(result, warnings=list(dict.fromkeys([*study.warnings, *noted])))
