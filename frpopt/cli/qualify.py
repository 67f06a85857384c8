"""Turn a laboratory's test results into design values."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from frpopt.cli import options

TESTS = (
    "tensile (the default), area, bend, pull-out, shear, expansion, creep-rupture, relaxation, "
    "fatigue, retention, kb, tension-stiffening, pull-off, sheet-bond, lap-splice, physical"
)


def arguments(parser: ArgumentParser) -> None:
    parser.add_argument("table", metavar="SPECIMENS", type=Path, help="CSV, TSV, xlsx or xls")
    parser.add_argument("--test", metavar="NAME", help=TESTS)
    options.add_codes(parser, required=False)
    parser.add_argument("--fibre", metavar="NAME", help="for a table that does not name it")
    parser.add_argument("--form", metavar="NAME", help="bar or sheet, likewise")
    parser.add_argument(
        "--out", metavar="DIR", type=Path, help="a folder for the report and the product file"
    )
    parser.add_argument(
        "--overwrite", action="store_true", help="replace other results in that folder"
    )
    options.add_format(parser)
    options.add_table_reading(parser)


def run(given: Namespace) -> None:
    from frpopt.api.qualifying import qualify
    from frpopt.cli import say
    from frpopt.cli.output import print_table
    from frpopt.reports.qualification.files import compact

    table = qualify(
        given.table,
        given.codes,
        given.test,
        fibre=given.fibre,
        form=given.form,
        out=given.out,
        overwrite=given.overwrite,
        plugins=given.plugins,
        column_map=given.column_map,
        sheet_name=given.sheet_name,
    )
    print_table(compact(table) if given.format == "table" else table, given.format)
    if given.format == "table" and "study" in table.attrs:
        print(f"\n{table.attrs['study']}", end="")
    if given.out:
        say(f"Report: {given.out / 'report.html'}")
