"""Check a table of members against design codes."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from frpopt.cli import options


def arguments(parser: ArgumentParser) -> None:
    parser.add_argument("members", metavar="MEMBERS", type=Path, help="CSV, TSV, xlsx or xls")
    options.add_codes(parser)
    parser.add_argument(
        "--check",
        dest="checks",
        metavar="NAME",
        action="extend",
        type=options.names,
        help="only this check; repeat for each",
    )
    parser.add_argument("--nominal", action="store_true", help="set every partial factor to 1")
    parser.add_argument(
        "--sheet", metavar="FILE.html", type=Path, help="also write the working behind each row"
    )
    options.add_format(parser)
    options.add_table_reading(parser)


def run(given: Namespace) -> None:
    from frpopt.api.checking import check
    from frpopt.cli.output import print_table

    table = check(
        given.members,
        given.codes,
        given.checks,
        nominal=given.nominal,
        plugins=given.plugins,
        column_map=given.column_map,
        sheet_name=given.sheet_name,
        sheet=given.sheet,
    )
    print_table(table, given.format)
