"""Runs independent blocks of work on dask, which is imported only when it is needed."""

from frpopt.parallel.blocks import map_blocks
from frpopt.parallel.settings import execution

__all__ = ["execution", "map_blocks"]
