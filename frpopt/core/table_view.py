"""A member's columns as a table shows them, for expressions, ranges and reports."""

from collections.abc import Callable, Iterator, Mapping

from frpopt.core.arrays import Array
from frpopt.core.column import to_table_units
from frpopt.core.columns import COLUMNS
from frpopt.core.columns.section import CYLINDER_PER_CUBE
from frpopt.core.member import Member
from frpopt.core.shapes import area_under_rho

_RESTATED: dict[str, Callable[[Member], Array]] = {
    "rho": lambda m: m.af / area_under_rho(m),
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
