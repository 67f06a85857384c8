"""The FRP that a row describes, along the member and across it, and the formulas of its bond.

`plies`, `tf` and `wf` belong to one of the two and never to both, so that no ply counts twice.
"""

from dataclasses import dataclass, replace

import numpy as np

from frpopt.codes.check import Outcome, Remarks
from frpopt.codes.clause import show
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member

BEAM = ("bonded-beam",)
SLAB = ("bonded-slab",)
COLUMN = ("wrapped-column",)
WALL = ("bonded-wall",)
MASONRY_BEAM = ("masonry-beam",)
MASONRY_COLUMN = ("masonry-column",)
MASONRY_WALL = ("masonry-wall",)
STEEL_BEAM = ("steel-beam",)
ANY_COLUMN = COLUMN + MASONRY_COLUMN

BASELINE = "no FRP for this check: the member as it stands"
MIN_CORNER_RADIUS = 20.0
MIN_HOOP_ANGLE = 75.0
"""Fibres at this angle to the axis, or more, count as running around the member."""
DIAGONAL = 45.0


def is_column(m: Member) -> Array:
    return np.isin(m.member, ANY_COLUMN)


def is_wall(m: Member) -> Array:
    return np.isin(m.member, WALL + MASONRY_WALL)


def is_in_plane(m: Member) -> Array:
    """`h` is always the depth in the direction of the load: for a shear wall, its length."""
    return is_wall(m) & (m.h > m.b)


def describes_wrap(m: Member) -> Array:
    """True where `plies`, `tf` and `wf` are those of FRP across the member."""
    strips_on_web = m.has("sf") & np.isin(m.member, BEAM + MASONRY_BEAM)
    named = m.has("wrap") | m.has("plies_long")
    return named | is_column(m) | strips_on_web | (m.fibre_angle > DIAGONAL)


def without_frp(m: Member) -> Member:
    """The member as it stood."""
    return m.replace(plies=0.0, plies_long=0.0, a_nsm=0.0)


def material_needs(present: Array) -> Remarks:
    return [(present, "ef"), (present, "ffu")]


@dataclass(frozen=True)
class Sheet:
    """FRP along the member, bonded to its surface or mounted just under it."""

    bonded: Array
    mounted: Array
    thickness: Array
    """Of all plies; 0 where there are none."""
    area: Array
    width: Array
    angle: Array
    depth: Array
    needs: Remarks
    notes: Remarks
    not_covered: Remarks

    @property
    def present(self) -> Array:
        return self.bonded | self.mounted


def sheet(m: Member) -> Sheet:
    """The FRP that resists bending. On a column or wall it covers the whole face unless told."""
    own = ~describes_wrap(m)
    plies = np.where(own, m.plies, m.plies_long)
    in_plane, column = is_in_plane(m), is_column(m)
    face = np.where(in_plane, m.h, first_given(np.where(column, np.pi * m.diameter, np.nan), m.b))
    strips = own & m.has("sf")
    given = np.where(own, m.wf, m.wf_long)
    bonded, mounted = (plies > 0) & (given != 0), m.a_nsm > 0
    whole_face = (column | is_wall(m)) & np.isnan(given) & ~strips
    width = np.where(strips | whole_face, face, given)
    covered = np.where(strips, m.wf / m.sf, 1) * np.where(in_plane, m.faces, 1)
    thickness = np.where(bonded, plies * first_given(m.tf_long, m.tf), 0)
    area = np.where(mounted, m.a_nsm, np.where(bonded, thickness * width * covered, 0))
    present = bonded | mounted
    wrap_only = ~present & ~own & (m.plies > 0)
    needs = [
        *material_needs(present),
        (bonded & ~m.has("tf_long"), "tf"),
        (bonded & ~whole_face & own, "wf"),
        (bonded & ~whole_face & ~own, "wf_long"),
        (bonded & ~m.has("df") & ~m.has("diameter"), "h"),
        (mounted, "df"),
    ]
    notes = [
        (~present & ~wrap_only, BASELINE),
        (wrap_only, "the wrap adds nothing in bending; FRP along the member is plies_long"),
        (bonded & whole_face, "the FRP is taken to cover the whole face"),
        (bonded & (width > face), "the FRP is wider than the face, and all taken at that depth"),
    ]
    both = [(bonded & mounted, "laminates and near-surface bars together are not covered")]
    angle = np.where(own & bonded, np.nan_to_num(m.fibre_angle), 0)
    return Sheet(
        bonded, mounted, thickness, area, width, angle, first_given(m.df, m.h), needs, notes, both
    )


@dataclass(frozen=True)
class Wrap:
    """FRP across the member: strips or a whole sheet, on the sides, as a U or all round."""

    present: Array
    full: Array
    u: Array
    thickness: Array
    """Of all plies; 0 where there are none."""
    coverage: Array
    """A strip's width over its spacing along the member."""
    angle: Array
    in_strips: Array
    needs: Remarks
    notes: Remarks

    @property
    def smeared(self) -> Array:
        """The area on one face for each unit of the member's length."""
        return np.where(self.present, self.thickness * self.coverage, 0)

    @property
    def mean_thickness(self) -> Array:
        """With any strips smeared over their spacing."""
        return np.where(self.in_strips, self.smeared, self.thickness)

    @property
    def turns_corners(self) -> Array:
        return self.present & (self.full | self.u)

    def area_per_length(self, faces: Array = 2) -> Array:
        meaning = "Area of the wrap for each unit of length: faces × plies × tf × wf / sf"
        return show("A_fv/s_f", faces * self.smeared, "mm²/mm", meaning)


def wrap(m: Member) -> Wrap:
    """The FRP that resists shear and confines."""
    across, column = describes_wrap(m), is_column(m)
    present = across & (m.plies > 0) & (m.wf != 0)
    angle = first_given(m.fibre_angle, 90.0)
    whole = np.sin(np.radians(angle))
    coverage = np.where(m.has("sf"), m.wf / m.sf, whole)
    along_only = ~across & (m.plies > 0)
    needs = [
        *material_needs(present),
        (present, "tf"),
        (present & ~column, "wrap"),
        (present & m.has("sf"), "wf"),
        (present & m.has("wf") & ~column, "sf"),
    ]
    notes = [
        (~present & ~along_only, BASELINE),
        (along_only, "with no `wrap`, the plies run along the member and add nothing here"),
        (present & m.has("wf") & ~m.has("sf"), "with no sf, the wrap is taken as continuous"),
        (present & (angle < DIAGONAL), "fibre_angle is from the member's axis: a hoop has 90°"),
    ]
    return Wrap(
        present=present,
        full=(m.wrap == "full") | (column & ~m.has("wrap")),
        u=m.wrap == "u",
        thickness=np.where(present, m.plies * m.tf, 0),
        coverage=coverage,
        angle=angle,
        in_strips=present & (coverage < 0.999 * whole),
        needs=needs,
        notes=notes,
    )


def wrapped_depth(m: Member, frp: Wrap, d: Array) -> Array:
    """The depth of web that the wrap covers above the tension steel."""
    top = first_given(m.frp_top, np.where(frp.full, 0, np.nan_to_num(m.hf)))
    depth = np.maximum(np.fmin(m.frp_bottom, d) - top, 0)
    return show("d_fv", depth, "mm", "Depth of the wrap, from its top edge to the tension steel")


def no_strips(m: Member) -> tuple[Array, str]:
    frp = wrap(m)
    return ~frp.present | ~(frp.in_strips | np.isnan(frp.coverage)), "no separate strips"


def no_sheet(frp: Sheet) -> tuple[Array, str]:
    return ~frp.present, "no FRP along the member"


def stirrup_needs(m: Member) -> Remarks:
    return [(m.asv_s > 0, "fyv")]


def stirrup_notes(m: Member) -> Remarks:
    mistaken = (m.afv_s > 0) & ~(m.asv_s > 0)
    return [(mistaken, "no stirrups are counted: give steel ones as asv or rho_sv")]


def slab_shear_outcome(bare: Outcome) -> Outcome:
    notes = [note for note in bare.notes if note[1] != BASELINE]
    return replace(bare, notes=[*notes, (np.True_, "FRP on a slab adds nothing in shear")])


def one_face(m: Member, frp: Wrap) -> Remarks:
    return [(frp.present & (m.faces == 1), "FRP on one face is covered only for walls")]


def out_of_plane(m: Member) -> Remarks:
    return [
        (m.h <= m.b, "only shear in a wall's plane is covered: h is its length, b its thickness")
    ]


def sharp_corners(m: Member, around: Array, least: float = MIN_CORNER_RADIUS) -> Remarks:
    sharp = around & ~m.has("diameter") & (m.corner_radius < least)
    return [(sharp, f"the corners must be rounded to {least:g} mm or more")]


def corner_outcome(m: Member, least: Array = MIN_CORNER_RADIUS) -> Outcome:
    turns = wrap(m).turns_corners & ~m.has("diameter")
    return Outcome(m.corner_radius, least, exempt=[(~turns, "no wrap goes round a corner")])


def debonding_strain(strength: Array, thickness: Array, ef: Array) -> Array:
    """Strain at which a laminate comes away from its substrate."""
    return 0.41 * np.sqrt(strength / (thickness * ef))


def bond_length(thickness: Array, ef: Array) -> Array:
    """Length over which the bond of a wrap is active."""
    return 23_300 / (thickness * ef) ** 0.58


def concrete_bond_factor(fc: Array) -> Array:
    """Effect of the concrete's strength on the bond of a wrap."""
    return (fc / 27) ** (2 / 3)


def scheme_bond_factor(depth: Array, length: Array, free_ends: Array) -> Array:
    """Share of a wrap's depth that is left once its free ends are anchored."""
    return np.maximum(1 - free_ends * length / depth, 0)


def bond_reduction(k1: Array, k2: Array, length: Array, rupture_strain: Array) -> Array:
    """Share of its rupture strain that an open wrap reaches."""
    return np.minimum(k1 * k2 * length / (11_900 * rupture_strain), 0.75)
