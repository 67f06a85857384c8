"""Shear of beams and one-way slabs."""

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause
from frpopt.codes.common.bars import has_stirrups
from frpopt.codes.common.british import shear as british
from frpopt.codes.common.british.materials import beam_area, cube_strength
from frpopt.codes.common.scope import no_stirrups
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member


@clause("3.4.5.4, Eq. 3a", "v_c", "MPa")
def concrete_stress(percentage: Array, d: Array, fcu: Array, gamma_v: Array) -> Array:
    """Design shear stress of the concrete."""
    return 0.27 * (percentage * fcu) ** 0.33 * np.maximum(400 / d, 1) ** 0.25 / gamma_v


@clause("3.4.5.2", "v_max", "MPa", standing="parent")
def greatest_stress(fcu: Array) -> Array:
    """Limit on the shear stress: 0.8 √fcu, and 5 MPa."""
    return np.minimum(0.8 * np.sqrt(fcu), 5)


@clause("3.4.5.12", "Δv_c", "MPa", standing="parent")
def axial_gain(n_ed: Array, area: Array, vh_over_m: Array) -> Array:
    """Change in the concrete's shear stress under an axial force, 0.6 N V h / (Ac M)."""
    return 0.6 * n_ed / area * np.minimum(vh_over_m, 1)


def plain_stress(m: Member, f: Factors) -> Array:
    percentage = british.effective_percentage(m.af, m.b, m.d, m.ef, f.gamma_e)
    return concrete_stress(percentage, m.d, cube_strength(m), f.gamma_v)


def concrete_share(m: Member, f: Factors) -> Array:
    stress = plain_stress(m, f) * british.concrete_modifier(m, f)
    if not np.any(loaded := np.abs(m.n_ed) > 0):
        return stress
    # Without M / V, the safe end of the range: all of a tension, and none of a compression.
    ratio = np.where(m.has("a_d"), m.h / (m.a_d * m.d), m.n_ed < 0)
    return np.maximum(stress + np.where(loaded, axial_gain(m.n_ed, beam_area(m), ratio), 0), 0)


@check("shear", "3.4.5, 3.5.5", needs=british.SHEAR_NEEDS, unit="kN", action="v_ed")
def shear(m: Member, f: Factors) -> Outcome:
    """Shear resistance of the concrete and the links."""
    stress = concrete_share(m, f) + british.links_share(m, f)
    greatest = greatest_stress(cube_strength(m))
    return Outcome(
        np.minimum(stress, greatest) * m.b * m.d,
        m.v_ed,
        notes=[
            (stress > greatest, "web crushing governs"),
            ((m.n_ed > 0) & ~m.has("a_d"), "no a_d: the gain from n_ed is ignored"),
            *british.link_notes(m, f),
        ],
        out_of_scope=british.thin_slab(m, has_stirrups(m)),
        not_covered=british.twisted_slab(m),
        also_needs=[*british.stiffness_needs(m, f, has_stirrups(m)), (np.abs(m.n_ed) > 0, "h")],
    )


web_crushing = british.web_crushing_check("3.4.5.2", greatest_stress)


def _needs_no_links(m: Member, f: Factors) -> Array:
    slab = m.member == "slab"
    low = m.v_ed <= np.where(slab, 1, 0.5) * concrete_share(m, f) * m.b * m.d
    # A beam's shear must be that low throughout, and closer links at its ends say that it is not.
    return low & (slab | ~(m.s_end < m.s))


@check(
    "min-stirrups",
    "Table 3.7a, Table 3.16",
    needs=(*british.SHEAR_NEEDS, "fibre", "v_ed"),
    unit="MPa",
    group="detailing",
)
def min_stirrups(m: Member, f: Factors) -> Outcome:
    """Links for 0.4 MPa, where the shear stress passes vc / 2 in a beam or vc in a slab."""
    return british.least_links(m, f, _needs_no_links(m, f), british.twisted_slab(m))


@check(
    "stirrup-spacing",
    "3.4.5.5, Table 3.16",
    needs=("d", "s"),
    unit="mm",
    group="detailing",
    standing="parent",
)
def stirrup_spacing(m: Member, f: Factors) -> Outcome:
    """Links at most 0.75 d apart in a beam, and d in a slab."""
    limit = np.where(m.member == "slab", 1, 0.75) * m.d
    return Outcome(limit, m.s, exempt=no_stirrups(m))
