"""Tables and progress on the terminal."""

import shutil
import sys
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import pandas as pd

from frpopt.files.export import to_csv, to_json
from frpopt.files.text import printable


def print_table(frame: pd.DataFrame, style: str = "table") -> None:
    text = {"table": aligned, "csv": to_csv, "json": to_json}[style](frame)
    print(text.rstrip("\n"))


def _cell(value: object) -> str:
    if isinstance(value, float):
        if value != value:
            return "-"
        return f"{value:.0f}" if 1e4 <= abs(value) < 1e12 else f"{value:.4g}"
    return "-" if value is None else printable(str(value))


def aligned(frame: pd.DataFrame) -> str:
    """Columns padded with spaces. On a terminal the last one wraps; nothing is ever cut."""
    columns = []
    for name, values in frame.items():
        cells = [printable(str(name)), *map(_cell, values.tolist())]
        width = max(map(len, cells))
        pad = str.rjust if values.dtype.kind in "iuf" else str.ljust
        columns.append([pad(cell, width) for cell in cells])
    lines = ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]
    if not sys.stdout.isatty():
        return "\n".join(lines)
    start = sum(len(column[0]) + 2 for column in columns[:-1])
    screen = shutil.get_terminal_size().columns
    return "\n".join(_wrapped(line, start, screen) for line in lines)


def _wrapped(line: str, start: int, screen: int) -> str:
    if len(line) <= max(screen, start):
        return line
    if screen - start >= 30:
        return line[:start] + ("\n" + " " * start).join(textwrap.wrap(line[start:], screen - start))
    below = textwrap.wrap(
        line[start:], screen - 1, initial_indent=" " * 4, subsequent_indent=" " * 4
    )
    return "\n".join([line[:start].rstrip(), *below])


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    """One bar on standard error, which follows the stage in hand."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    label_column = TextColumn("{task.description}", markup=False)
    columns = (label_column, BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
    bar = Progress(*columns, console=Console(stderr=True), refresh_per_second=4)

    def advance(label: str, done: int, total: int) -> None:
        if not bar.tasks:
            bar.start()
            bar.add_task("")
        bar.tasks[0].finished_time = None
        bar.update(bar.task_ids[0], description=printable(label), completed=done, total=total)

    try:
        yield advance
    finally:
        if bar.tasks:
            bar.stop()
