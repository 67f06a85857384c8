"""Options that several commands share."""

from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path


def names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


def count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"{text!r} is not a whole number above zero")
    return int(text)


def add_codes(parser: ArgumentParser, required: bool = True) -> None:
    parser.add_argument(
        "--code",
        dest="codes",
        metavar="ID",
        action="extend",
        type=names,
        required=required,
        help="a design code; repeat for each",
    )
    parser.add_argument(
        "--plugin",
        dest="plugins",
        metavar="FILE",
        action="append",
        type=Path,
        default=[],
        help="a TOML file, or a Python file (which is run as code), that adds a code",
    )


def add_table_reading(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--column-map", metavar="FILE", type=Path, help="for other people's headers"
    )
    parser.add_argument("--sheet-name", metavar="NAME", help="the sheet of a workbook to read")


def add_format(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--format", choices=("table", "csv", "json"), default="table", help="of standard output"
    )


def add_execution(parser: ArgumentParser) -> None:
    parser.add_argument("--out", metavar="DIR", type=Path, help="the folder for the results")
    parser.add_argument(
        "--overwrite", action="store_true", help="replace another study's results in that folder"
    )
    parser.add_argument("--workers", metavar="N", type=count, help="processes; one for each core")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="of a dask.distributed cluster")
