"""The columns that one kind of table may hold."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from frpopt.core.arrays import Array
from frpopt.core.column import Column, Impossible
from frpopt.core.columns import COLUMNS
from frpopt.core.member import Member, impossible

Columns = Mapping[str, Array]


@dataclass(frozen=True, eq=False)
class Schema:
    columns: Mapping[str, Column]
    impossible: Callable[..., list[tuple[Impossible, Array]]] = lambda **columns: []
    """From columns in table units, the rules that they break, each with the rows concerned."""
    derivable: Callable[[Columns], Collection[str]] = lambda columns: ()
    """The names that follow from these columns."""
    zero_for_none: Collection[str] = ()
    """Columns about a part that may be absent, where people write 0 for "does not apply"."""
    doubtful: Mapping[str, str] = field(default_factory=dict)
    """Headers that mean different things to different people, each with advice."""
    outputs: Collection[str] = ()
    """Headers that are expected beside the columns, and so are no misspelling."""

    @classmethod
    def of(cls, columns: Iterable[Column], **rules: Any) -> "Schema":
        return cls({"id": COLUMNS["id"]} | {column.name: column for column in columns}, **rules)


def _derivable(columns: Columns) -> set[str]:
    defaults = {name for name, column in COLUMNS.items() if column.default is not None}
    return defaults | set(Member.of(**columns).columns)


MEMBERS = Schema(
    COLUMNS,
    impossible,
    _derivable,
    zero_for_none=(
        *("bf", "hf", "diameter", "layer_spacing", "d1", "d2", "d3", "d4"),
        *("dbv", "legs", "ffv", "efv", "ffb", "bend_ratio", "fy", "fyv", "d_sc"),
        *("tf", "sf", "tf_long", "df", "af_top", "n_top", "db_top", "d_top"),
        *("side_db", "side_spacing"),
    ),
    doubtful={
        "vf": "name it v_ed if it is the factored shear force",
        "m": "name it m_ed for a factored moment, or m_test for a measured one",
        "v": "name it v_ed for a factored shear force, or v_test for a measured one",
        "p": "name it n_ed for a factored axial force, or n_test for a measured one",
        "av": "name it afv for FRP stirrups, or asv for steel ones",
        "e": "name it ef for the modulus of the FRP, or eccentricity",
        **dict.fromkeys(
            ("modulus", "elasticmodulus", "modulusofelasticity"),
            "name it ef if it is the modulus of the FRP",
        ),
        **dict.fromkeys(("fu", "tensilestrength"), "name it ffu if it is the strength of the FRP"),
        **dict.fromkeys(
            ("fcm", "concretestrength", "compressivestrength"),
            "name it fc for a cylinder strength, or name it fcu for a cube strength",
        ),
        "spacing": "name it s if it is the spacing of stirrups",
        "depth": "name it h for the overall depth, or d for the effective one",
        "type": "name it member for the type of member, or fibre for that of the FRP",
    },
    outputs=(
        *("code", "check", "clause", "demand", "capacity", "unit", "utilisation", "status"),
        *("mode", "note", "notes", "cost", "carbon", "beta", "pf", "product", "governs"),
        *("ratio", "predicted", "tolerance", "year"),
    ),
)
