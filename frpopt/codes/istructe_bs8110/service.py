"""Crack width, by Part 2 of BS 8110."""

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause
from frpopt.codes.common.british import cracks
from frpopt.codes.common.british.materials import cube_strength
from frpopt.codes.common.detailing import face_cover
from frpopt.codes.common.scope import axial_tension, bundled
from frpopt.codes.common.service import in_service
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member


@clause("Part 2 7.2", "E_c", "MPa", standing="parent")
def concrete_modulus(fcu: Array) -> Array:
    """Mean static modulus of dense concrete, 20 + 0.2 fcu GPa."""
    return 20_000 + 200 * fcu


@clause("Part 2 3.8.3, Eq. 13", "ε_1 − ε_m")
def stiffening_strain(b: Array, h: Array, d: Array, x: Array, stiffness: Array) -> Array:
    """Strain that the concrete between cracks takes off the tension face."""
    return b * (h - x) ** 2 / (3 * stiffness * (d - x))


@check("crack-control", "Part 2 3.8.3", needs=cracks.CRACK_NEEDS, unit="mm", group="service")
def crack_control(m: Member, f: Factors) -> Outcome:
    """Crack width under the service moment, with half of the concrete's modulus."""
    m = cracks.aged(m, f)
    section = in_service(m, m.m_ser, concrete_modulus(cube_strength(m)) / 2).section
    x = section.neutral_axis
    strain = cracks.face_strain(m, section)
    mean = strain - stiffening_strain(m.b, m.h, m.d, x, m.ef * m.af)
    width = cracks.crack_width(cracks.farthest_from_a_bar(m), face_cover(m), m.h - x, mean)
    return Outcome(
        f.crack_limit,
        width,
        out_of_scope=cracks.dense_concrete_only(m),
        not_covered=[*axial_tension(m), *bundled(m)],
    )
