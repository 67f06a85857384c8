"""How hard the outer layer of bars works in service."""

from dataclasses import dataclass

from frpopt.codes.clause import show
from frpopt.codes.common.bars import bar_section, outer_depth
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.elastic import Elastic, cracked

SERVICE_NEEDS = ("b", "d", "fc", "ef", "af")


@dataclass(frozen=True)
class Service:
    """The cracked section under a moment, with the strain and stress in its outer layer."""

    section: Elastic
    strain: Array
    stress: Array


def in_service(m: Member, moment: Array, concrete_modulus: Array) -> Service:
    """The outer layer of the cracked elastic section, shown on the calculation sheet."""
    section = cracked(bar_section(m), concrete_modulus)
    show("kd", section.neutral_axis, "mm", "Depth of the neutral axis of the cracked section")
    show("I_cr", section.inertia, "mm⁴", "Second moment of area of the cracked section")
    strain = show("ε_f", section.strain(moment, outer_depth(m)), "", "Strain in the outer bars")
    stress = show("σ_f", strain * m.ef, "MPa", "Stress in the outer bars")
    return Service(section, strain, stress)
