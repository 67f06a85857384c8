"""Tables as people save them, through one reader.

A source becomes a `grid` of cells; `layout` finds the header and the rows in it; `numbers` and
`values` read each column; `reader` gathers every slip and builds the `table`.
"""

from frpopt.files.tables.reader import read_members, read_table
from frpopt.files.tables.schema import Schema
from frpopt.files.tables.table import MemberTable, Rejected, Table

__all__ = ["MemberTable", "Rejected", "Schema", "Table", "read_members", "read_table"]
