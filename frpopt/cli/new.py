"""Copy a shipped study, and any file that it needs, into this folder."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from frpopt.files.shipped import STUDIES, names_in


def arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help="one of: " + ", ".join(names_in(STUDIES)))


def run(given: Namespace) -> None:
    from frpopt.files.study.copying import copy_study

    written = copy_study(given.name.removesuffix(".toml"), Path())
    print(f"Wrote {', '.join(map(str, written))}. Run it with: frpopt run {written[0]}")
