"""Fits the shipped model errors again, from a folder that holds the collections of tests."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from frpopt.analyses.validation.comparison import Tests
from frpopt.analyses.validation.shipped import Fitted, fit_collection
from frpopt.files.codes import code_ids, load_code
from frpopt.files.model_errors import write_model_errors
from frpopt.files.shipped import CONFIGS
from frpopt.files.tables import read_members
from frpopt.files.toml import read_toml

_ABOUT = (
    "Model errors (test / nominal prediction), written by `python -m frpopt.cli.fit`; do not edit. "
    "The method is in docs/model-errors.md. The measurements are those of the original papers."
)


def fit_shipped(data: Path, out: Path = CONFIGS / "model-errors") -> dict[str, Fitted]:
    """Writes a file for each collection, once all of them have been fitted."""
    fitted = list(_fitted(data))
    out.mkdir(parents=True, exist_ok=True)
    for name, about, found in fitted:
        write_model_errors(out / f"{name}.toml", found.entries, f"{_ABOUT} {about}")
    return {name: found for name, _, found in fitted}


def _fitted(data: Path) -> Iterator[tuple[str, str, Fitted]]:
    codes = [load_code(code_id) for code_id in code_ids()]
    for name, entry in read_toml(CONFIGS / "test-collections.toml").items():
        frames = [read_members(data / file).to_frame() for file in entry["files"]]
        frames += [_control_beams(frame) for frame in frames if "vf_test" in frame]
        table = read_members(pd.concat(frames, ignore_index=True), needs=(entry["column"],))
        tests = Tests(entry["check"], entry["column"], table.member)
        yield name, entry["about"], fit_collection(tests, codes, entry["credit"])


def _control_beams(strengthened: pd.DataFrame) -> pd.DataFrame:
    """Each test less its measured gain, so that "before" and "after" rest on the same series."""
    section = ("member", "b", "h", "d", "a_d", "fc", "rho_sv", "fyv")
    controls = strengthened[[name for name in section if name in strengthened]]
    controls = controls.assign(plies=0.0, v_test=strengthened["v_test"] - strengthened["vf_test"])
    return controls[controls["v_test"] > 0]
