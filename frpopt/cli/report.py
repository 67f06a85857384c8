"""Draw again the report of a stored result."""

from argparse import ArgumentParser, Namespace
from pathlib import Path


def arguments(parser: ArgumentParser) -> None:
    parser.add_argument("result", metavar="DIR", type=Path, help="the folder that holds result.nc")


def run(given: Namespace) -> None:
    from frpopt.core.errors import InputError
    from frpopt.files.results import load_result
    from frpopt.reports.study import write_report

    result = load_result(given.result)
    if "analysis" not in result.attrs:
        raise InputError(f"{given.result} is not the result of a study. Give a run's folder.")
    folder = given.result if given.result.is_dir() else given.result.parent
    print(f"Report: {write_report(result, folder)}")
