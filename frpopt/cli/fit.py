"""Fit the shipped model errors and reference models, and print the tables for the docs."""

import sys
from argparse import ArgumentParser
from pathlib import Path

import pandas as pd

from frpopt.analyses.validation.result import class_table
from frpopt.analyses.validation.shipped import Fitted, held_out_table
from frpopt.api.fitting import fit_shipped
from frpopt.cli import say
from frpopt.core.errors import FrpoptError, InputError
from frpopt.files.shipped import CONFIGS


def markdown(frame: pd.DataFrame) -> str:
    cells = frame.map(lambda value: f"{value:.2f}" if isinstance(value, float) else str(value))
    rows = [list(frame.columns), ["---"] * frame.shape[1], *cells.to_numpy().tolist()]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def tables(fitted: Fitted) -> list[str]:
    found = [class_table([fit for fit in fitted.classes if fit.usable]), held_out_table(fitted)]
    return [markdown(frame) for frame in found if len(frame)]


def main() -> int:
    parser = ArgumentParser(prog="python -m frpopt.cli.fit", description=__doc__)
    parser.add_argument(
        "data", type=Path, help="the folder with the files of test-collections.toml"
    )
    parser.add_argument("--out", type=Path, default=CONFIGS / "model-errors", help="for the fits")
    given = parser.parse_args()
    try:
        for name, fitted in fit_shipped(given.data, given.out).items():
            print("\n\n".join([f"## {name}", *tables(fitted)]), end="\n\n")
    except FrpoptError as error:
        say(f"error: {error}")
        return 2 if isinstance(error, InputError) else 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
