"""Runs independent blocks of work on dask."""

from collections.abc import Callable, Sequence
from typing import TypeVar

S = TypeVar("S")
B = TypeVar("B")
R = TypeVar("R")


def map_blocks(work: Callable[[S, B], R], shared: S, blocks: Sequence[B], *, label: str) -> list[R]:
    """`work(shared, block)` for every block, in order."""
    return [work(shared, block) for block in blocks]
