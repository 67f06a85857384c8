"""Seismic retrofit of columns (12.5 and 11.7.3) and of shear walls (12.6)."""

from dataclasses import replace

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause, show
from frpopt.codes.common import a23_3, bonded, columns, jackets, strengthened
from frpopt.codes.common.bonded import Sheet
from frpopt.codes.common.strengthened import Materials
from frpopt.codes.common.upright import Upright
from frpopt.codes.csa_s806_12 import materials
from frpopt.codes.csa_s806_12.strengthening import confinement, flexure, masonry, shear
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member

MIN_LOAD_RATIO = 0.15
CLAMPING_STRAIN = 0.0015
MIN_LAP_DIAMETERS = 20
_SEISMIC = ("ductility_class", "design_drift")


@clause("12.1", "P_o", "kN")
def squash_load(alpha1: Array, fc: Array, net_area: Array, steel: Array) -> Array:
    """Nominal axial strength of the unconfined column."""
    return alpha1 * fc * net_area + steel


@clause("12.5.3.2", "δ")
def design_drift(drift: Array, ductility_class: Array) -> Array:
    """Drift ratio of the design, no less than the frame's class asks."""
    classes = [ductility_class == "ductile", ductility_class == "moderate"]
    return np.fmax(drift, np.select(classes, [0.04, 0.025], np.nan))


@clause("12.5.3.2", "f_Fj", "MPa")
def jacket_stress(circular: Array, load_ratio: Array, ef: Array, most: Array) -> Array:
    """Stress of a jacket, which doubles as P/P_o rises from 0.15 to 0.30."""
    strain = np.where(circular, 0.005, 0.003) * np.clip(load_ratio / MIN_LOAD_RATIO, 1, 2)
    return np.minimum(strain * ef, most)


@clause("12.5.3.2, Eq. 12-1", "t_j", "mm")
def thickness_for_drift(
    size: Array, fc: Array, factored_stress: Array, load_ratio: Array, drift: Array, kc: Array
) -> Array:
    """Thickness of jacket for a drift ratio."""
    load = np.maximum(load_ratio, MIN_LOAD_RATIO)
    return 2 * size * fc / factored_stress * load * drift / np.sqrt(kc)


@clause("12.5.3.3, Eq. 12-2", "t_j", "mm")
def thickness_for_ductility(
    size: Array, fc: Array, factored_stress: Array, yp: Array, circular: Array, ductile: Array
) -> Array:
    """Thickness of jacket for a ductile or a moderately ductile frame."""
    beta = np.where(circular, 0.05, 0.12) * np.where(ductile, 1, 0.5)
    return beta * yp * size * fc / factored_stress


@clause("12.5.3.3, Eq. 12-3", "Y_p")
def axial_load_factor(load_ratio: Array) -> Array:
    """Effect of the axial load on the jacket that a hinge needs."""
    return 1 + 13 * load_ratio**5


@clause("12.5.3.4", "ℓ_o", "mm")
def hinge_length(size: Array, clear_height: Array) -> Array:
    """Length over which a jacket has its full thickness."""
    return np.maximum(np.maximum(1.2 * size, clear_height / 6), 600)


@clause("12.5.3.5", "ℓ_hinge", "mm")
def reach_past_hinge(hinge: Array, size: Array) -> Array:
    """Length of a jacket with its extension, at half thickness, past a hinge."""
    return hinge + size


@clause("12.5.4.4", "ℓ_splice", "mm")
def reach_past_splice(lap: Array, size: Array, clear_height: Array) -> Array:
    """Length of a jacket with its extension, at half thickness, past a splice."""
    return lap + np.maximum(clear_height / 8, size / 2)


@clause("A23.3", "ℓ_s", "mm", standing="parent")
def full_lap_length(db: Array, fy: Array, fc: Array, density: Array) -> Array:
    """Class B splice of uncoated bars, with no credit for ties or for small bars."""
    k3 = np.where(density < 1, 1.3, 1)
    return 1.3 * np.maximum(0.6 * k3 * fy / np.minimum(np.sqrt(fc), 8) * db, 300)


def _load_ratio(m: Member, alpha1: Array, fc: Array) -> Array:
    squash = squash_load(alpha1, fc, jackets.net_area(m), jackets.steel_force(m))
    return show("P/P_o", m.n_ser / squash, "", "Specified axial load over that strength")


def _jacket_outcome(m: Member, required: Array) -> Outcome:
    frp = bonded.wrap(m)
    return Outcome(
        jackets.thickness(frp),
        required,
        notes=jackets.notes(frp),
        out_of_scope=jackets.beyond_scope(m, frp, confinement.MAX_ASPECT),
        also_needs=[
            *jackets.needs(m, frp),
            *bonded.material_needs(~frp.present),
            (m.a_s > 0, "fy"),
            (~m.has("design_drift"), "ductility_class"),
        ],
    )


def _hinge_jacket(m: Member, f: Factors, alpha1: Array, fc: Array) -> Outcome:
    circular, size, phi = columns.is_circular(m), columns.height(m), f.phi_f_bonded
    ratio, drift = _load_ratio(m, alpha1, fc), design_drift(m.design_drift, m.ductility_class)
    stress = phi * jacket_stress(circular, ratio, m.ef, phi * m.ffu)
    kc, yp = confinement.shape_factor(circular), axial_load_factor(ratio)
    by_drift = thickness_for_drift(size, fc, stress, ratio, drift, kc)
    by_class = thickness_for_ductility(
        size, fc, stress, yp, circular, m.ductility_class == "ductile"
    )
    return _jacket_outcome(m, np.where(m.has("design_drift"), by_drift, by_class))


@check(
    "seismic-confinement",
    "12.5.3",
    needs=("fc", "a_s", "n_ser"),
    unit="mm",
    members=bonded.COLUMN,
    when_given=_SEISMIC,
)
def seismic_confinement(m: Member, f: Factors) -> Outcome:
    """Thickness of the jacket at a plastic hinge: for the drift if given, else for the class."""
    fc = materials.design_strength(m.fc)
    return _hinge_jacket(m, f, a23_3.alpha1(fc), fc)


@check(
    "seismic-confinement",
    "11.7.3",
    needs=("fm", "n_ser"),
    unit="mm",
    members=bonded.MASONRY_COLUMN,
    when_given=_SEISMIC,
)
def masonry_seismic_confinement(m: Member, f: Factors) -> Outcome:
    """Thickness of the jacket at a plastic hinge of a masonry column."""
    return _hinge_jacket(m, f, 0.85, m.fm)


@check(
    "lap-splice",
    "12.5.4",
    needs=("fc", "a_s", "n_ser", "lap_length", "db"),
    unit="mm",
    members=bonded.COLUMN,
    when_given=("lap_length",),
)
def lap_splice(m: Member, f: Factors) -> Outcome:
    """Thickness of the jacket that clamps a lap splice in a plastic hinge."""
    fc, phi, circular = materials.design_strength(m.fc), f.phi_f_bonded, columns.is_circular(m)
    ratio, drift = (
        _load_ratio(m, a23_3.alpha1(fc), fc),
        design_drift(m.design_drift, m.ductility_class),
    )
    stress = phi * np.minimum(CLAMPING_STRAIN * m.ef, phi * m.ffu)
    outcome = _jacket_outcome(
        m, thickness_for_drift(columns.height(m), fc, stress, ratio, drift, 1)
    )
    short = circular & (m.lap_length < MIN_LAP_DIAMETERS * m.db)
    barred = [
        (short, "no jacket may clamp a splice under 20 bar diameters long"),
        (~circular, "no jacket may clamp a splice in a rectangular column"),
    ]
    capacity = np.where(short | ~circular, 0, outcome.capacity)
    enough = m.lap_length >= full_lap_length(m.db, m.fy, fc, m.density_factor)
    exempt = [(enough & ~short, "the splice is as long as A23.3 asks, and needs no jacket")]
    return replace(outcome, capacity=capacity, notes=[*outcome.notes, *barred], exempt=exempt)


@check(
    "jacket-length",
    "12.5.3.4 and 12.5.4.3",
    needs=("jacket_length", "length"),
    unit="mm",
    members=bonded.ANY_COLUMN,
    group="detailing",
    when_given=("jacket_length", *_SEISMIC),
)
def jacket_length(m: Member, f: Factors) -> Outcome:
    """Length of a jacket over the plastic hinge and any splice."""
    hinge = hinge_length(columns.height(m), m.length)
    needed = np.maximum(hinge, np.nan_to_num(m.lap_length))
    return Outcome(m.jacket_length, needed, also_needs=columns.shape_needs(m))


@check(
    "jacket-extension",
    "12.5.3.5 and 12.5.4.4",
    needs=("jacket_length", "length"),
    unit="mm",
    members=bonded.ANY_COLUMN,
    group="detailing",
    when_given=("jacket_length", *_SEISMIC),
)
def jacket_extension(m: Member, f: Factors) -> Outcome:
    """Whole length of a jacket, with the part at half thickness."""
    size = columns.height(m)
    needed = reach_past_hinge(hinge_length(size, m.length), size)
    if np.any(m.has("lap_length")):
        needed = np.fmax(needed, reach_past_splice(m.lap_length, size, m.length))
    return Outcome(
        m.jacket_length + np.nan_to_num(m.jacket_extension),
        np.minimum(needed, m.length),
        also_needs=columns.shape_needs(m),
    )


def _shear_at_hinge(m: Member, resisted: Outcome, frp: Sheet, nominal: Materials) -> Outcome:
    moment = Upright(m, frp, nominal).at_axial(np.nan_to_num(m.n_ed)).moment
    return replace(
        resisted,
        demand=moment / first_given(m.m_ed / m.v_ed, m.a_d * m.d),
        also_needs=[
            *resisted.also_needs,
            *strengthened.section_needs(m, frp),
            *((~(m.has("a_d") & m.has("d")), name) for name in ("m_ed", "v_ed")),
        ],
    )


@check(
    "flexure-before-shear",
    "12.6.2.1",
    needs=("b", "h", "fc", "a_s"),
    unit="kN",
    members=bonded.WALL,
    when_given=("ductility_class",),
)
def wall_hierarchy(m: Member, f: Factors) -> Outcome:
    """Shear resistance of a ductile wall, against the shear at its nominal moment."""
    frp = flexure.sheet(m)
    return _shear_at_hinge(
        m, shear.wall_shear.compute(m, f), frp, flexure.concrete(m, frp, 1, 1, 1)
    )


@check(
    "flexure-before-shear",
    "12.6.3.1",
    needs=("b", "h", "fm", "v_m"),
    unit="kN",
    members=bonded.MASONRY_WALL,
    when_given=("ductility_class",),
)
def masonry_wall_hierarchy(m: Member, f: Factors) -> Outcome:
    """Shear resistance of a ductile masonry wall, against the shear at its nominal moment."""
    frp, resisted = flexure.sheet(m), masonry.wall_shear.compute(m, f)
    outcome = _shear_at_hinge(m, resisted, frp, masonry.masonry(m, frp, 1, 1, 1))
    plain = ~strengthened.has_steel(m)
    elastic = (plain, "a wall with no steel cannot be ductile: design it for elastic forces")
    return replace(outcome, not_covered=[*outcome.not_covered, elastic])
