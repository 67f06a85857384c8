"""Compare laboratory tests with what design codes predict: those named, or all that can."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from frpopt.cli import options, say


def arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "tests", metavar="TESTS", type=Path, help="a member table with test results"
    )
    parser.add_argument(
        "--check", metavar="NAME", required=True, help="such as flexure, shear, punching or axial"
    )
    options.add_codes(parser, required=False)
    parser.add_argument(
        "--where",
        metavar="CONDITION",
        action="append",
        default=[],
        help='only these rows, as in "a_d >= 2.5"',
    )
    parser.add_argument(
        "--by",
        metavar="COLUMN",
        action="append",
        default=[],
        help="also by group: a column, a condition, mode (as predicted) or class",
    )
    parser.add_argument(
        "--out", metavar="DIR", type=Path, help="for a report, every ratio and a model-error file"
    )
    options.add_format(parser)
    options.add_table_reading(parser)
    parser.add_argument(
        "--skip-bad-rows", action="store_true", help="list rows that cannot be read, and go on"
    )


def run(given: Namespace) -> None:
    from frpopt.api.validating import MODEL_ERRORS, Reading, run_validation
    from frpopt.cli.output import print_table
    from frpopt.files.text import printable
    from frpopt.reports.validation import tables, text

    reading = Reading(given.column_map, given.sheet_name, given.skip_bad_rows)
    conditions = [f"({c})" for c in given.where] if len(given.where) > 1 else given.where
    where = " and ".join(conditions) if conditions else None
    v = run_validation(
        given.tests, given.check, given.codes, where, given.by, given.out, given.plugins, reading
    )
    if given.format != "table":
        print_table(v.summary, given.format)
    else:
        print_table(tables.to_three_places(tables.ratio_table(v)))
        if len(fits := tables.fit_table(v)):
            print(f"\n{text.fitted_rows(v)}:")
            print_table(tables.to_three_places(fits))
        if len(trends := tables.trend_table(v)):
            print("\nTrends: the power of each variable that the ratio follows:")
            print_table(trends)
        if flagged := text.flagged_lines(v):
            print("", *map(printable, flagged), sep="\n")
    if given.out is not None:
        if (given.out / MODEL_ERRORS).exists():
            say(f"Model errors: {given.out / MODEL_ERRORS}")
        say(f"Report: {given.out / 'report.html'}")
