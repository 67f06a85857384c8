"""Run again the study that a stored result holds."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from frpopt.cli import options


def arguments(parser: ArgumentParser) -> None:
    parser.add_argument("result", metavar="RESULT", type=Path, help="a result.nc, or its folder")
    options.add_execution(parser)
    parser.add_argument(
        "--trust", action="store_true", help="run the Python plug-ins that the result holds"
    )


def run(given: Namespace) -> None:
    from frpopt.cli.run import run_and_report
    from frpopt.files.study.archive import stored_study

    folder = given.result if given.result.is_dir() else given.result.parent
    with stored_study(given.result, given.trust) as study:
        run_and_report(study, given, given.out or folder / "rerun")
