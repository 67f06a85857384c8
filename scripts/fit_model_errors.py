"""Fit the shipped model errors and reference models again, and their tables in the manual."""

import re
import sys
from argparse import ArgumentParser
from collections.abc import Iterator, Mapping
from pathlib import Path

import pandas as pd

from frpopt.analyses.validation.comparison import Tests
from frpopt.analyses.validation.shipped import Fitted, fit_collection, held_out_table
from frpopt.core.errors import FrpoptError
from frpopt.files.codes import code_ids, load_code
from frpopt.files.model_errors import model_errors_text
from frpopt.files.tables import read_members
from frpopt.files.toml import read_toml
from frpopt.reports.validation.tables import class_table

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs" / "model-errors.md"
_ABOUT = (
    "Model errors (test / nominal prediction), written by `make fit`; do not edit. The method is "
    "in docs/model-errors.md. The measurements are those of the original papers."
)
_TABLES = re.compile(r"(?<=<!-- written by make fit -->\n).*(?=<!-- end -->)", re.DOTALL)
_SECTION = ["member", "b", "h", "d", "fc", "rho_sv", "fyv"]


def collections() -> dict[str, dict]:
    return read_toml(ROOT / "configs" / "test-collections.toml")


def fit_all(data: Path) -> dict[str, Fitted]:
    codes, fitted = [load_code(code_id) for code_id in code_ids()], {}
    for name, entry in collections().items():
        frames = [read_members(data / file).to_frame() for file in entry["files"]]
        frames += [control_beams(frame) for frame in frames if "vf_test" in frame]
        table = read_members(pd.concat(frames, ignore_index=True), needs=(entry["column"],))
        tests = Tests(entry["check"], entry["column"], table.member)
        fitted[name] = fit_collection(tests, codes, entry["credit"])
    return fitted


def control_beams(strengthened: pd.DataFrame) -> pd.DataFrame:
    """Each test less its measured gain, so that "before" and "after" rest on the same series.

    A gain as large as the whole strength is wrong, and so discredits all gains of that section.
    """
    controls = strengthened[[*_SECTION, "a_d"]].assign(
        plies=0.0, v_test=strengthened["v_test"] - strengthened["vf_test"]
    )
    return controls[controls.groupby(_SECTION, dropna=False)["v_test"].transform("min") > 0]


def files(fitted: Mapping[str, Fitted]) -> dict[Path, str]:
    """The text of each file that holds a fit."""
    texts = {
        ROOT / "configs" / "model-errors" / f"{name}.toml": model_errors_text(
            fitted[name].entries, f"{_ABOUT} {entry['about']}"
        )
        for name, entry in collections().items()
    }
    tables = "".join(f"\n{block}\n" for block in _blocks(fitted)) + "\n"
    return texts | {PAGE: _TABLES.sub(lambda _: tables, PAGE.read_text(encoding="utf-8"))}


def _blocks(fitted: Mapping[str, Fitted]) -> Iterator[str]:
    for name, entry in collections().items():
        found = fitted[name]
        screening = found.tests.screening
        yield f"### {entry['title']}"
        yield (
            f"Rows: {len(found.tests)}. Repeats: {screening.repeat.sum()}. "
            f"Suspect: {screening.only_suspect.sum()}. {entry['about']}"
        )
        yield _markdown(class_table([fit for fit in found.classes if fit.usable]))
        if found.model is not None:
            yield "The reference model on series left out of its fit:"
            yield _markdown(held_out_table(found))


def _markdown(frame: pd.DataFrame) -> str:
    cells = frame.map(lambda value: f"{value:.2f}" if isinstance(value, float) else str(value))
    rows = [list(frame.columns), ["---"] * frame.shape[1], *cells.to_numpy().tolist()]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of the files in test-collections.toml")
    try:
        texts = files(fit_all(parser.parse_args().data))
    except FrpoptError as error:
        sys.exit(f"error: {error}")
    for path, text in texts.items():
        changed = not path.exists() or path.read_text(encoding="utf-8") != text
        if changed:
            path.write_bytes(text.encode())
        print(f"{path.relative_to(ROOT)}: {'written' if changed else 'unchanged'}")


if __name__ == "__main__":
    main()
