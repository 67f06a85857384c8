"""What the parents' rules share: a section with one layer of steel."""

from collections.abc import Callable
from dataclasses import dataclass

from frpopt.codes.check import Check, Compute, check
from frpopt.codes.code import Code
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.concrete import ConcreteLaw
from frpopt.mechanics.equilibrium import Bending, State
from frpopt.mechanics.section import Section, steel_layer, tee


@dataclass(frozen=True)
class Parent:
    code: Code
    """With the one check `flexure`."""
    fy: float
    """The grade of steel that is usual under it."""
    axis_used: Callable[[Member, Factors], Array]
    """The depth of the neutral axis over the largest that is allowed without compression steel."""


def crushed(m: Member, law: ConcreteLaw, strain: Array, fy: Array, factor: Array = 1.0) -> State:
    section = Section(tee(m.b, m.bf, m.hf), (steel_layer(m.d, m.a_s, fy, factor),))
    return Bending(section, law, law, strain).crushing()


def steel_flexure(reference: str) -> Callable[[Compute], Check]:
    needs = ("b", "d", "fc", "a_s", "fy")
    return check("flexure", reference, needs=needs, unit="kN·m", action="m_ed", standing="parent")
