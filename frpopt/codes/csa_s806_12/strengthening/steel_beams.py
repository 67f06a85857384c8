"""Steel and composite beams with FRP on the tension flange (11.9)."""

from dataclasses import replace

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause
from frpopt.codes.common import bonded, strengthened
from frpopt.codes.csa_s806_12.strengthening import flexure
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.section import Section, rectangle, steel_layer

_WEB_STRIPS = 16
_HINGE_STRAIN = 0.02
"""With no slab to crush, the section is followed until it is plastic all but through."""


@clause("11.9.2", "ε_Fmax")
def strain_limit(rupture_strain: Array) -> Array:
    """Largest strain of FRP on steel."""
    return np.minimum(flexure.MAX_STRAIN, rupture_strain)


@clause("CSA S16", "class", standing="parent")
def section_class(flange_slenderness: Array, web_slenderness: Array, fy: Array) -> Array:
    """2 if a section becomes plastic before it buckles locally, 3 if it just yields, else 4."""
    flange, web = flange_slenderness * np.sqrt(fy), web_slenderness * np.sqrt(fy)
    return np.where((flange > 200) | (web > 1900), 4, np.where((flange > 170) | (web > 1700), 3, 2))


def _web_depth(m: Member) -> Array:
    return m.h - np.nan_to_num(m.hf) - 2 * m.flange_thickness


def _section(m: Member, phi: Array) -> Section:
    slab, web, flange = np.nan_to_num(m.hf), _web_depth(m), m.flange_thickness
    plates = [(depth, m.flange_width * flange) for depth in (m.h - flange / 2, slab + flange / 2)]
    plates += [
        (slab + flange + web * (n + 0.5) / _WEB_STRIPS, web * m.web_thickness / _WEB_STRIPS)
        for n in range(_WEB_STRIPS)
    ]
    layers = tuple(steel_layer(depth, area, m.fy, phi) for depth, area in plates)
    return Section(rectangle(np.where(slab > 0, m.bf, 0), slab), layers)


@check(
    "flexure",
    "11.9.1",
    needs=("h", "flange_width", "flange_thickness", "web_thickness", "fy"),
    unit="kN·m",
    members=bonded.STEEL_BEAM,
    action="m_ed",
)
def steel_flexure(m: Member, f: Factors) -> Outcome:
    """Factored moment resistance of a braced steel beam, alone or fully composite with a slab."""
    frp, composite, rupture = flexure.sheet(m), m.hf > 0, m.ffu / m.ef
    # A bare beam has no area of concrete, so that any strength will do.
    slab = flexure.factored(m.replace(fc=np.where(composite, m.fc, 30)), frp, f)
    flange = np.where(composite, 0, m.flange_width / (2 * m.flange_thickness))
    grade = section_class(flange, _web_depth(m) / m.web_thickness, m.fy)
    in_flange = np.where(grade > 2, strengthened.yield_strain(m), _HINGE_STRAIN)
    strain, limit = np.where(composite, slab.crushing_strain, in_flange), strain_limit(rupture)
    materials = replace(slab, crushing_strain=strain, frp_limit=limit, ruptures=limit == rupture)
    failure = strengthened.bend(m, frp, materials, _section(m, f.phi_structural_steel))
    mode = np.where(~composite & (failure.mode == "crushing"), "", failure.mode)
    slender = [(composite & (grade > 2), "the web buckles locally before it is plastic")]
    outcome = strengthened.flexure_outcome(m, frp, replace(failure, mode=mode), None, slender)
    buckles = (~composite & (grade == 4), "class 4: the section buckles locally before it yields")
    return replace(
        outcome,
        notes=[
            *outcome.notes,
            (composite, "the shear connection is taken as full"),
            (~composite, "the beam is taken as braced along its length"),
            (~composite & (grade == 3), "class 3: held to first yield of the compression flange"),
            (frp.present & (m.fibre == "carbon"), "insulate carbon from the steel (11.9.4)"),
        ],
        not_covered=[*outcome.not_covered, buckles],
        also_needs=[*outcome.also_needs, (composite, "fc"), (composite, "bf")],
    )
