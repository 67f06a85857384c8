"""An existing section with FRP along it, set up for the mechanics, and its failure in bending."""

from dataclasses import dataclass, replace

import numpy as np

from frpopt.codes.check import Outcome, Remarks
from frpopt.codes.clause import show
from frpopt.codes.common import columns
from frpopt.codes.common.bars import ultimate_state
from frpopt.codes.common.bonded import Sheet, is_column, is_in_plane, is_wall
from frpopt.core.arrays import Array
from frpopt.core.columns.bars import first_given
from frpopt.core.member import Member
from frpopt.mechanics.concrete import ConcreteLaw
from frpopt.mechanics.elastic import cracked
from frpopt.mechanics.equilibrium import Bending
from frpopt.mechanics.interaction import Interaction, Point
from frpopt.mechanics.section import STEEL_MODULUS, Layer, Section, steel_layer, tee

BEAM_NEEDS = ("b", "d", "fc", "a_s", "fy")

_STEPS = 12
SPREAD = tuple((n / _STEPS, (0.5 if n in (0, _STEPS) else 1) / _STEPS) for n in range(_STEPS + 1))
"""Positions from 0 to 1, and shares, of the layers that stand for something spread evenly."""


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


@dataclass(frozen=True)
class Failure:
    moment: Array
    mode: Array
    steel_strain: Array
    """In the steel nearest the tension face."""
    axial: Array = 0.0
    yielded_before: Array = np.False_
    """True where `m_bond` yields the steel, so that the elastic strain at bonding is too low."""


def steel(m: Member, depth: Array, area: Array, factor: Array) -> Layer:
    """A layer of steel bars, harmless for the members that have none."""
    absent = ~(area > 0)
    depth, strength = np.where(absent, 1, depth), np.where(absent, 1, m.fy)
    return steel_layer(depth, np.where(absent, 0, area), strength, factor)


def _steel_at_faces(m: Member, factor: Array) -> tuple[Layer, ...]:
    tension = steel(m, m.d, m.a_s, factor)
    return (tension, steel(m, m.d_sc, m.a_sc, factor)) if np.any(m.a_sc > 0) else (tension,)


def beam_section(m: Member, factor: Array = 1.0) -> Section:
    """A rectangle or T as it stood, with steel in tension and compression."""
    return Section(tee(m.b, m.bf, m.hf), _steel_at_faces(m, factor))


def upright_section(m: Member, factor: Array = 1.0) -> Section:
    """A column as it stood, with its steel all round; or a wall. One call takes one of the two."""
    if np.all(is_column(m)):
        rows = columns.bar_rows(m.replace(af=m.a_s))
        layers = tuple(steel(m, depth, share * m.a_s, factor) for depth, share in rows)
    else:
        layers = _steel_at_faces(m, factor)
        if np.any(m.a_s_web > 0):
            layers += tuple(steel(m, at * m.h, share * m.a_s_web, factor) for at, share in SPREAD)
    return Section(columns.outline(m), layers)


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
    return Layer(depth, area, modulus, limit, prestrain=-initial, factor=factor)


def _mode(lost: Array, frp: Sheet, materials: Materials) -> Array:
    loss = np.where(materials.ruptures, "rupture", "debonding")
    return np.where(lost & frp.present, loss, "crushing")


def bend(m: Member, frp: Sheet, materials: Materials, existing: Section | None = None) -> Failure:
    """The failure of a beam. An `existing` section lists its lowest steel first."""
    existing = existing or beam_section(m, materials.steel_factor)
    initial = initial_strain(m, frp, existing, materials.modulus)
    bonded = frp_layer(m, frp, materials.frp_limit, initial, materials.frp_factor)
    section = Section(existing.outline, (*existing.layers, bonded))
    laws = materials.at_crushing, materials.before_crushing
    state = ultimate_state(Bending(section, *laws, materials.crushing_strain))
    mode = _mode(state.ruptured, frp, materials)
    failure = Failure(state.moment, mode, state.strain(existing.layers[0]))
    derived = frp.present & (m.m_bond > 0) & ~m.has("initial_strain")
    if not np.any(derived):
        return failure
    strain = cracked(existing, materials.modulus).strain(m.m_bond, existing.layers[0].depth)
    return replace(failure, yielded_before=derived & (strain > yield_strain(m)))


class Upright:
    """A column or wall under an axial force and a moment."""

    def __init__(self, m: Member, frp: Sheet, materials: Materials) -> None:
        self._frp, self._materials = frp, materials
        existing = upright_section(m, materials.steel_factor)
        self._steel_depth = first_given(existing.layers[0].depth, m.d)
        if np.any(m.a_s_web > 0):
            self._steel_depth = np.where(m.a_s > 0, self._steel_depth, m.h)
        initial = np.nan_to_num(m.initial_strain)
        at_face = replace(frp, depth=first_given(m.diameter, frp.depth))
        self._outer = frp_layer(m, at_face, materials.frp_limit, initial, materials.frp_factor)
        section = Section(existing.outline, existing.layers + self._spread(m))
        laws = materials.at_crushing, materials.before_crushing
        self._diagram = Interaction(section, columns.height(m), *laws, materials.crushing_strain)

    def _spread(self, m: Member) -> tuple[Layer, ...]:
        """FRP lies all round a circle, and along a shear wall from its tension end."""
        outer, present = self._outer, self._frp.present
        around, along = present & m.has("diameter"), self._frp.bonded & is_in_plane(m)
        if not np.any(around | along):
            return (outer,)
        reach = np.where(along, np.minimum(self._frp.width, outer.depth), 0)

        def rise(at: float) -> Array:
            return np.where(around, outer.depth * np.sin(np.pi / 2 * at) ** 2, reach * at)

        return tuple(
            replace(outer, depth=outer.depth - rise(at), area=outer.area * share)
            for at, share in SPREAD
        )

    def at_axial(self, axial: Array) -> Failure:
        return self._failure(self._diagram.at_axial(axial))

    def at_eccentricity(self, eccentricity: Array) -> Failure:
        return self._failure(self._diagram.at_eccentricity(eccentricity))

    def _failure(self, point: Point) -> Failure:
        axis, outer, lost = point.neutral_axis, self._outer, point.ruptured & self._frp.present
        at_loss = (self._materials.frp_limit - outer.prestrain) / (outer.depth - axis)
        curvature = np.where(lost, at_loss, self._materials.crushing_strain / axis)
        show("c", axis, "mm", "Depth of the neutral axis, from equilibrium")
        strain = show("ε_s", curvature * (self._steel_depth - axis), "", "Strain in the steel")
        moment = show("M", np.maximum(point.moment, 0), "kN·m", "Moment about mid-depth")
        return Failure(moment, _mode(lost, self._frp, self._materials), strain, point.axial)


def yield_strain(m: Member) -> Array:
    return m.fy / STEEL_MODULUS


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


def flexure_outcome(
    m: Member, frp: Sheet, failure: Failure, phi: Array = 1.0, out_of_scope: Remarks = ()
) -> Outcome:
    """The outcome of any flexure check, with what every code has to say of it."""
    upright = is_column(m) | is_wall(m)
    early = frp.present & (m.a_s > 0) & (failure.steel_strain < yield_strain(m))
    notes = [
        *bonding_notes(m, frp),
        *layout_notes(m),
        (early, "the section fails before its steel yields"),
        (upright & ~m.has("n_ed"), "no axial force is given: bending alone"),
        (
            upright & (failure.moment == 0) & (np.abs(m.n_ed) > 0),
            "the axial force leaves no moment",
        ),
    ]
    beyond = [
        *out_of_scope,
        (~upright & (np.abs(m.n_ed) > 0), "the axial force on a beam is ignored"),
        (failure.yielded_before, "m_bond yields the steel: give initial_strain"),
    ]
    return Outcome(
        phi * failure.moment,
        m.m_ed,
        failure.mode,
        notes,
        out_of_scope=beyond,
        not_covered=[*frp.not_covered, *biaxial(m)],
        also_needs=section_needs(m, frp),
    )
