"""A member's columns as a table shows them, for expressions, ranges and reports."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np

from frpopt.core.arrays import Array
from frpopt.core.column import to_table_units
from frpopt.core.columns import COLUMNS
from frpopt.core.columns.bars import circle_area, first_given
from frpopt.core.columns.section import CYLINDER_PER_CUBE
from frpopt.core.member import Member


def _ratio(m: Member) -> Array:
    gross = first_given(circle_area(m.diameter), m.b * m.h)
    return m.af / np.where(np.isin(m.member, ("column", "wall")), gross, m.b * m.d)


_RESTATED: dict[str, Callable[[Member], Array]] = {
    "rho": _ratio,
    "fcu": lambda m: m.fc / CYLINDER_PER_CUBE,
    "rho_v": lambda m: m.afv_s / m.b,
    "afv": lambda m: m.afv_s * m.s,
    "rho_sv": lambda m: m.asv_s / m.b,
    "asv": lambda m: m.asv_s * m.s,
}


class TableView(Mapping[str, Array]):
    """Every column in its table unit, including those that stand for another, such as `rho`."""

    def __init__(self, member: Member) -> None:
        self._member = member

    def __getitem__(self, name: str) -> Array:
        if name in _RESTATED:
            return _RESTATED[name](self._member)
        if COLUMNS[name].stands_for:
            raise KeyError(name)
        return to_table_units(getattr(self._member, name), COLUMNS[name].unit)

    def __iter__(self) -> Iterator[str]:
        return (name for name, c in COLUMNS.items() if name in _RESTATED or not c.stands_for)

    def __len__(self) -> int:
        return sum(1 for _ in self)
