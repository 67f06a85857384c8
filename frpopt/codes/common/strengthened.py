"""An existing section with FRP along it, set up for the mechanics, and its failure in bending."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from frpopt.codes.check import Outcome, Remarks
from frpopt.codes.clause import is_recording, recording, show
from frpopt.codes.common import columns
from frpopt.codes.common.bars import ultimate_state
from frpopt.codes.common.bonded import Sheet, is_column, is_wall
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member
from frpopt.mechanics.concrete import ConcreteLaw, Parabola, ParabolaRectangle, Thorenfeldt
from frpopt.mechanics.elastic import cracked
from frpopt.mechanics.equilibrium import Bending
from frpopt.mechanics.section import STEEL_MODULUS, Layer, Section, steel_layer, tee

BEAM_NEEDS = ("b", "d", "fc", "a_s", "fy")

SHORT, SLENDER = 22, 40
"""Below the first k·l/r no parent code counts slenderness; above the second, every one does."""
BENDING_ALONE = "no axial force is given: bending alone"
SECOND_ORDER = "slender: m_ed must include the second-order moment"

_CURVES: dict[type, str] = {
    Parabola: "σ = fc (2x − x²) with x = ε / ε'_c",
    ParabolaRectangle: "a parabola that reaches the block's stress at 0.002",
    Thorenfeldt: "Thorenfeldt's curve times φ_c",
}


@dataclass(frozen=True)
class Materials:
    """What a code says of the materials of a strengthened section."""

    at_crushing: ConcreteLaw
    before_crushing: ConcreteLaw
    crushing_strain: Array
    modulus: Array
    """Of the concrete or masonry, for the strain at bonding."""
    frp_limit: Array
    """The FRP's own strain when it is lost."""
    ruptures: Array
    """True where that limit is rupture, and false where it is debonding."""
    frp_factor: Array
    steel_factor: Array = 1.0

    def laws(self) -> tuple[ConcreteLaw, ConcreteLaw]:
        curve = _CURVES[type(self.before_crushing)]
        meaning = f"Crushing strain, at which the stress block holds; short of it, {curve}"
        show("ε_cu", self.crushing_strain, "", meaning)
        return self.at_crushing, self.before_crushing


@dataclass(frozen=True)
class Failure:
    moment: Array
    mode: Array
    steel_strain: Array
    """In the steel nearest the tension face."""
    axial: Array = 0.0
    yielded_before: Array = np.False_
    """True where `m_bond` yields the steel, so that the elastic strain at bonding is too low."""
    bare: Bending | None = None
    """A beam's section with no FRP."""


ByFailure = Callable[[Failure], Array]


def steel(m: Member, depth: Array, area: Array, factor: Array) -> Layer:
    """A layer of steel bars, harmless for the members that have none."""
    absent = ~(area > 0)
    depth, strength = np.where(absent, 1, depth), np.where(absent, 1, m.fy)
    return steel_layer(depth, np.where(absent, 0, area), strength, factor)


def steel_at_faces(m: Member, factor: Array) -> tuple[Layer, ...]:
    tension = steel(m, m.d, m.a_s, factor)
    return (tension, steel(m, m.d_sc, m.a_sc, factor)) if np.any(m.a_sc > 0) else (tension,)


def beam_section(m: Member, factor: Array = 1.0) -> Section:
    """A rectangle or T as it stood, with steel in tension and compression."""
    return Section(tee(m.b, m.bf, m.hf), steel_at_faces(m, factor))


def initial_strain(m: Member, frp: Sheet, existing: Section, modulus: Array) -> Array:
    """The strain beside the FRP when it is bonded: as given, or by the cracked elastic section."""
    loaded = frp.present & (m.m_bond > 0)
    elastic = cracked(existing, modulus).strain(m.m_bond, frp.depth) if np.any(loaded) else 0.0
    strain = np.where(frp.present, first_given(m.initial_strain, np.where(loaded, elastic, 0)), 0)
    return show("ε_bi", strain, "", "Strain of the substrate when the FRP is bonded")


def frp_layer(m: Member, frp: Sheet, limit: Array, initial: Array, factor: Array = 1.0) -> Layer:
    """All the FRP at its full depth, harmless for the members that have none."""
    depth, modulus, limit = (np.where(frp.present, v, 1) for v in (frp.depth, m.ef, limit))
    area = frp.area * np.cos(np.radians(frp.angle)) ** 2
    show("A_f", area, "mm²", "Area of the FRP along the member, times cos² of its fibres' angle")
    return Layer(depth, area, modulus, limit, prestrain=-initial, factor=factor)


def mode_of(lost: Array, frp: Sheet, materials: Materials) -> Array:
    loss = np.where(materials.ruptures, "rupture", "debonding")
    return np.where(lost & frp.present, loss, "crushing")


def bend(m: Member, frp: Sheet, materials: Materials, existing: Section | None = None) -> Failure:
    """The failure of a beam. An `existing` section lists its lowest steel first."""
    existing = existing or beam_section(m, materials.steel_factor)
    initial = initial_strain(m, frp, existing, materials.modulus)
    bonded = frp_layer(m, frp, materials.frp_limit, initial, materials.frp_factor)
    layers = (*existing.layers, bonded) if np.any(frp.present) else existing.layers
    section, laws = Section(existing.outline, layers), materials.laws()
    state = ultimate_state(Bending(section, *laws, materials.crushing_strain))
    mode = mode_of(state.ruptured, frp, materials)
    bare = Bending(existing, *laws, materials.crushing_strain)
    failure = Failure(state.moment, mode, state.strain(existing.layers[0]), bare=bare)
    if is_recording() and np.all(frp.present):
        stress = bonded.factor * bonded.stress(state.strain(bonded))
        meaning = "Stress of the FRP, the last layer: its factor × ef × its strain, net of ε_bi"
        show("f_f", stress, "MPa", meaning)
    derived = frp.present & (m.m_bond > 0) & ~m.has("initial_strain")
    if not np.any(derived):
        return failure
    strain = cracked(existing, materials.modulus).strain(m.m_bond, existing.layers[0].depth)
    return replace(failure, yielded_before=derived & (strain > yield_strain(m)))


def yield_strain(m: Member) -> Array:
    return m.fy / STEEL_MODULUS


def has_steel(m: Member) -> Array:
    """In tension, or spread along a wall."""
    return (m.a_s > 0) | (m.a_s_web > 0)


def section_needs(m: Member, frp: Sheet) -> Remarks:
    """The columns that only some sections need."""
    upright, at_faces = is_column(m) | is_wall(m), ~is_column(m)
    elastic_beam = ~upright & ((m.a_s > 0) | m.has("flange_width"))
    return [
        *frp.needs,
        *((where & upright, name) for where, name in columns.shape_needs(m)),
        ((m.a_s > 0) | (m.a_sc > 0) | (m.a_s_web > 0), "fy"),
        (at_faces & (m.a_s > 0), "d"),
        (at_faces & (m.a_sc > 0), "d_sc"),
        (frp.present & (m.m_bond > 0) & ~elastic_beam, "initial_strain"),
    ]


def bonding_notes(m: Member, frp: Sheet) -> Remarks:
    unloaded = frp.present & ~m.has("m_bond") & ~m.has("initial_strain")
    return [*frp.notes, (unloaded, "taken as unloaded when bonded")]


def layout_notes(m: Member, where: Array = np.True_) -> Remarks:
    assumed = where & is_column(m) & (m.a_s > 0)
    return [(mask & assumed, text) for mask, text in columns.layout_notes(m)]


def biaxial(m: Member) -> Remarks:
    return [((m.m_ed_b > 0) | (m.eccentricity_b > 0), "bending about both axes is not covered")]


def slenderness(m: Member, depth: Array) -> Array:
    """The effective height over the radius of gyration of a section that is this deep."""
    return columns.effective_length(m) / first_given(m.diameter / 4, depth / np.sqrt(12))


def _weakened(frp: Sheet, capacity: Array, bare: Bending, design_moment: ByFailure) -> Array:
    """True where the beam has more design resistance with no FRP."""
    layers = bare.section.layers
    with recording(None):
        # A bound spares most samples a second solution.
        ceiling = sum(bar.force(1.0) * bar.depth for bar in layers)
        if not np.any(frp.present & (capacity < design_moment(Failure(ceiling, "", 1.0)))):
            return np.False_
        state = bare.crushing()
        before = design_moment(Failure(state.moment, "", state.strain(layers[0])))
    show("M_0", before, "kN·m", "Design moment with no FRP, for comparison")
    return frp.present & (capacity < 0.999 * before)


def flexure_outcome(
    m: Member,
    frp: Sheet,
    failure: Failure,
    phi: ByFailure | None = None,
    out_of_scope: Remarks = (),
) -> Outcome:
    """The outcome of any flexure check. `phi` is the code's factor on the whole moment."""

    def design_moment(failure: Failure) -> Array:
        return failure.moment if phi is None else phi(failure) * failure.moment

    capacity, bare = design_moment(failure), failure.bare
    if phi is not None:
        show("φM_n", capacity, "kN·m", "Design moment: φ × M")
    weakened = np.False_ if bare is None else _weakened(frp, capacity, bare, design_moment)
    upright = is_column(m) | is_wall(m)
    early = frp.present & (m.a_s > 0) & (failure.steel_strain < yield_strain(m))
    notes = [
        *bonding_notes(m, frp),
        *layout_notes(m),
        (early, "the section fails before its steel yields"),
        (weakened, "the member has more design resistance without its FRP"),
        (upright & ~m.has("n_ed"), BENDING_ALONE),
        (
            upright & (failure.moment == 0) & (np.abs(m.n_ed) > 0),
            "the axial force leaves no moment",
        ),
    ]
    beyond = [
        *out_of_scope,
        (~upright & (np.abs(m.n_ed) > 0), "the axial force on a beam is ignored"),
        (failure.yielded_before, "m_bond yields the steel: give initial_strain"),
        (upright & (m.n_ed > 0) & (slenderness(m, m.h) > SLENDER), SECOND_ORDER),
        (m.grout_factor < 1, "the section is taken as solid"),
    ]
    return Outcome(
        capacity,
        m.m_ed,
        failure.mode,
        notes,
        out_of_scope=beyond,
        not_covered=[*frp.not_covered, *biaxial(m)],
        also_needs=section_needs(m, frp),
    )
