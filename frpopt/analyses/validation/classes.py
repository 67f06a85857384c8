"""The classes of member that have a model error each, because they fail in different ways."""

from dataclasses import dataclass

import numpy as np

from frpopt.codes.check import BEAMS
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.core.table_view import TableView
from frpopt.files.expressions import parse


@dataclass(frozen=True)
class Family:
    members: tuple[str, ...]
    classes: dict[str, str]
    """Each name with its condition. The conditions exclude each other; "" holds for all."""
    by_mode: bool = False


_ARCHING = "a_d < 2.5 and not indirect_support"
_NO_AXIAL = "not abs(n_ed) > 0"
_STIRRUPS = {"no stirrups": "afv_s == 0", "FRP stirrups": "afv_s > 0"}
_SPANS = {"slender": f"not ({_ARCHING})", "arching": _ARCHING}
_SHEAR = {
    f"{span}, {stirrups}": f"{web} and {length} and asv_s == 0 and {_NO_AXIAL}"
    for stirrups, web in _STIRRUPS.items()
    for span, length in _SPANS.items()
} | {"steel stirrups": f"asv_s > 0 and {_NO_AXIAL}", "axial force": "abs(n_ed) > 0"}

_CENTRED = "not e_unbalanced > 0 and not m_unbalanced > 0"
_PLAIN_SLAB = f'position == "interior" and afv_punching == 0 and {_CENTRED}'
_PUNCHING = {"interior columns": _PLAIN_SLAB, "edges, moment or links": f"not ({_PLAIN_SLAB})"}

_AXIAL = {"concentric": "not eccentricity > 0", "eccentric": "eccentricity > 0"}

_LAMINATE = '((plies > 0 and wrap == "" and not sf > 0) or plies_long > 0)'
_BONDED_FLEXURE = {
    "laminates": f"{_LAMINATE} and not a_nsm > 0",
    "near-surface bars": "a_nsm > 0",
    "no FRP": f"not {_LAMINATE} and not a_nsm > 0",
}
_WRAPS = {"side strips": "sides", "U-wraps": "u", "full wraps": "full"}
_BONDED_SHEAR = {name: f'plies > 0 and wrap == "{wrap}"' for name, wrap in _WRAPS.items()} | {
    "no wrap": 'not plies > 0 or (wrap == "" and not sf > 0)'
}
_WRAPPED = {"wrapped": "plies > 0", "no FRP": "not plies > 0"}


def family(kind: str, check: str) -> Family:
    if kind in BEAMS:
        return Family(BEAMS, _SHEAR if check == "shear" else {"": ""})
    if kind in ("bonded-beam", "bonded-slab") and check in ("flexure", "shear"):
        flexure = check == "flexure"
        return Family((kind,), _BONDED_FLEXURE if flexure else _BONDED_SHEAR, by_mode=flexure)
    classes = {"flat-slab": _PUNCHING, "wrapped-column": _WRAPPED}.get(kind, {"": ""})
    return Family((kind,), _AXIAL if (kind, check) == ("column", "axial") else classes)


def holds(condition: str, m: Member) -> Array:
    return np.broadcast_to(parse(condition)(TableView(m)) if condition else True, m.shape)


def class_names(check: str, m: Member) -> Array:
    """The class of each test; the type of member where the check has no classes."""
    names = np.full(m.shape, "", dtype=object)
    for kind in np.unique(m.member).tolist():
        for name, condition in family(kind, check).classes.items():
            names = np.where((m.member == kind) & holds(condition, m), name or kind, names)
    return names
