"""List the codes and what each covers; with --code, its clauses and factors."""

import textwrap
from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from frpopt.cli import options

if TYPE_CHECKING:
    from frpopt.codes.code import Code


def arguments(parser: ArgumentParser) -> None:
    options.add_codes(parser, required=False)


def run(given: Namespace) -> None:
    from frpopt.cli.output import print_table
    from frpopt.files.catalogue import catalogue
    from frpopt.reports.coverage import coverage_table, factor_table

    available = catalogue(given.plugins)
    for code in available.select(given.codes or available.ids):
        print(_overview(code) + "\n")
        if given.codes:
            for table in (factor_table(code), coverage_table(code)):
                print_table(table)
                print()


def _overview(code: "Code") -> str:
    from frpopt.files.text import printable
    from frpopt.reports.coverage import checks_by_member

    lines = [f"caution: {code.caveat}"] if code.caveat else []
    lines.append(f"fibres: {', '.join(code.fibres)}; loads: {code.loads.title}")
    lines += [f"{kinds}: {', '.join(names)}" for kinds, names in checks_by_member(code).items()]
    wrapper = textwrap.TextWrapper(96, "  ", " " * 6, break_on_hyphens=False)
    return "\n".join([printable(f"{code.id}: {code.title}"), *map(wrapper.fill, lines)])
