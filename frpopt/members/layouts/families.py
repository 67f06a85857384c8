"""The design space of each type of member. A new family is one class, listed here."""

from frpopt.codes.common.spans import is_loaded
from frpopt.core.errors import InputError
from frpopt.members.layouts.beams import Beams
from frpopt.members.layouts.bonded import BondedSpans, Jackets, with_demands
from frpopt.members.layouts.columns import Posts
from frpopt.members.layouts.slabs import Connections, FlatSlabs, Slabs
from frpopt.members.layouts.space import Brief, Layouts, Space

FAMILIES: dict[str, type[Layouts]] = {
    kind: family
    for family in (Beams, Slabs, FlatSlabs, Posts, BondedSpans, Jackets)
    for kind in family.kinds
}


def family_of(kind: str) -> type[Layouts]:
    if kind not in FAMILIES:
        raise InputError(f"a {kind} cannot be optimised. These can: {', '.join(FAMILIES)}.")
    return FAMILIES[kind]


def design_space(brief: Brief) -> Space:
    family = family_of(str(brief.member.member))
    if family is FlatSlabs and not is_loaded(brief.member):
        family = Connections
    return Space.of(family, with_demands(brief) if family.bonded else brief)
