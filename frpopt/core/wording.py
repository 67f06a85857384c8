"""Lists, counts and ranges as they stand in a sentence."""

from collections.abc import Iterable

import numpy as np

from frpopt.core.arrays import Array


def listing(items: Iterable[str]) -> str:
    """As in "a, b and c"."""
    *first, last = list(items) or [""]
    return f"{', '.join(first)} and {last}" if first else last


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 or noun == 'series' else 's'}"


def in_years(years: float) -> str:
    return "1 year" if years == 1 else f"{years:g} years"


def span(values: Array, spec: str = ".2f") -> str:
    """As in "1.20 to 3.40"; one number if both ends read the same."""
    return " to ".join(dict.fromkeys(format(end(values), spec) for end in (np.min, np.max)))


def first_few(items: Array, most: int = 8) -> str:
    """As in "a, b, c and 12 more"."""
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more
