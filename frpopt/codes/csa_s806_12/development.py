"""Development of straight bars, hooks and grids; splices and anchors (9.2 to 9.5, 9.9 to 9.11)."""

from dataclasses import replace

import numpy as np

from frpopt.codes.check import Outcome, Remarks, check
from frpopt.codes.clause import clause, show
from frpopt.codes.common.bars import FLEXURE_NEEDS, outer_strain
from frpopt.codes.common.detailing import bar_count, bar_cover, centre_cover, clear_gap
from frpopt.codes.csa_s806_12 import flexure, materials
from frpopt.codes.csa_s806_12.limits import governing
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member

BOND_NEEDS = (*FLEXURE_NEEDS, "db")
MIN_LENGTH = 300.0
MAX_LAPPED_DIAMETER = 30.0
SURFACE_FACTORS = {"spiral": 1.05, "ribbed": 1.05, "indented": 1.8}


@clause("9.3.3", "k_1")
def location_factor(top_bar: Array) -> Array:
    """Effect of fresh concrete below the bar."""
    return np.where(top_bar, 1.3, 1.0)


@clause("9.3.3", "k_2")
def concrete_factor(density_factor: Array) -> Array:
    """Effect of low-density concrete, interpolated on λ."""
    return np.interp(density_factor, (0.75, 0.85, 1.0), (1.3, 1.2, 1.0))


@clause("9.3.3", "k_3")
def bar_size_factor(bar_area: Array) -> Array:
    """Effect of the size of the bar."""
    return np.where(bar_area <= 300 * (1 + 1e-9), 0.8, 1.0)


@clause("9.3.3", "k_4")
def fibre_factor(fibre: Array) -> Array:
    """Effect of the fibre."""
    return np.where(fibre == "aramid", 1.25, 1.0)


@clause("9.3.3", "k_5")
def surface_factor(surface: Array, tested: Array) -> Array:
    """Effect of the bar's surface, unless tests have given it."""
    listed = np.select([surface == s for s in SURFACE_FACTORS], list(SURFACE_FACTORS.values()), 1.0)
    return first_given(tested, listed)


@clause("9.1, 9.3.2", "d_cs", "mm")
def bond_cover(to_centre: Array, spacing: Array, db: Array) -> Array:
    """Concrete that confines a bar."""
    return np.maximum(np.minimum(np.minimum(to_centre, 2 / 3 * spacing), 2.5 * db), 1e-6)


@clause("Eq. 9-1, 9.3.8", "ℓ_d", "mm")
def straight_length(k: Array, dcs: Array, stress: Array, fc: Array, bar_area: Array) -> Array:
    """Length that develops a stress in a straight bar, where k is k1 to k5 together."""
    length = 1.15 * k / dcs * stress / np.minimum(np.sqrt(fc), 5) * bar_area
    return np.maximum(length, MIN_LENGTH)


@clause("9.4, Eq. 9-2", "ℓ_d", "mm")
def grid_length(k: Array, rib_area: Array, spacing: Array, stress: Array, fc: Array) -> Array:
    """Length that develops a grid and holds three cross bars, where k is k2 k4."""
    length = 3.3 * k * rib_area / spacing * stress / np.sqrt(fc)
    return np.maximum(length, np.maximum(50 + 2 * spacing, 250))


@clause("Eq. 9-3 to 9-5", "ℓ_d", "mm")
def bent_length(k2: Array, db: Array, stress: Array, fc: Array) -> Array:
    """Length that develops a stress in a bent bar."""
    ratio = np.where(stress <= 520, 165, np.where(stress > 1040, 330, stress / 3.1))
    return np.maximum(ratio * k2 * db / np.sqrt(fc), np.maximum(12 * db, 230))


def stress_at_failure(m: Member, f: Factors) -> Array:
    """In the outer bars when the section fails in bending, with no resistance factor on it."""
    state = flexure.bending_alone(m, f).ultimate()
    stress = m.ef * outer_strain(m, state)
    return show("f_F", stress, "MPa", "Stress in the outer bars when the section fails")


def _single_bar_length(m: Member, stress: Array) -> Array:
    area = m.af / bar_count(m)
    k = location_factor(m.top_bar) * concrete_factor(m.density_factor) * bar_size_factor(area)
    k = k * fibre_factor(m.fibre) * surface_factor(m.bar_surface, m.surface_factor)
    to_side = np.where(m.member == "slab", np.inf, bar_cover(m) + m.db / 2)
    dcs = bond_cover(np.minimum(centre_cover(m), to_side), clear_gap(m) + m.db, m.db)
    return straight_length(k, dcs, stress, m.fc, area)


def required_length(m: Member, stress: Array, excess: Array = 1.0) -> Array:
    """Of a straight bar, a hook or a grid, whichever the member has; or as tested."""
    fc, k2 = materials.design_strength(m.fc), concrete_factor(m.density_factor)
    length = _single_bar_length(m, stress * excess)
    if np.any(hooked := m.hook_tail > 0):
        length = np.where(hooked, bent_length(k2, m.db, stress, fc), length)
    if np.any(is_grid := m.has("grid_spacing")):
        k, rib = k2 * fibre_factor(m.fibre), m.af / bar_count(m)
        length = np.where(is_grid, grid_length(k, rib, m.grid_spacing, stress, fc), length)
    return first_given(np.maximum(m.ld * excess, MIN_LENGTH), length)


def length_needs(m: Member, where: Array = True) -> Remarks:
    """A bundle's length is its maker's to give (9.3.4)."""
    untested = where & ~m.has("ld")
    straight = untested & ~(m.hook_tail > 0) & ~m.has("grid_spacing")
    return [(untested, "db"), (straight, "cover"), (where & (m.bundle > 1), "ld")]


def developed_share(m: Member, embedment: Array, stress: Array) -> Array:
    """The share of a stress that an embedment develops, in proportion to it; all if not given."""
    if np.all(np.isnan(embedment)):
        return 1.0
    return np.where(np.isnan(embedment), 1, np.minimum(embedment / required_length(m, stress), 1))


@check("development", "9.3 to 9.5", needs=(*BOND_NEEDS, "embedment"), unit="mm", group="detailing")
def development(m: Member, f: Factors) -> Outcome:
    """Embedment that develops the stress in the bars when the section fails."""
    surface_known = m.has("bar_surface") | m.has("surface_factor") | m.has("ld")
    straight = ~(m.hook_tail > 0) & ~m.has("grid_spacing")
    return Outcome(
        m.embedment,
        required_length(m, stress_at_failure(m, f), m.force_ratio),
        notes=[
            (straight & ~surface_known, "the bars are taken as sand-coated"),
            (m.hook_tail > 0, "a hook must be proven by tests (9.2.2)"),
        ],
        also_needs=length_needs(m),
    )


@check(
    "hook-shape",
    "9.5",
    needs=("db", "hook_tail", "hook_radius"),
    unit="mm",
    members=("beam", "slab", "deep-beam", "corbel", "tie"),
    group="detailing",
    when_given=("hook_tail", "hook_radius"),
)
def hook_shape(m: Member, f: Factors) -> Outcome:
    """Tail and radius of a hook."""
    return governing(
        {"tail": (m.hook_tail, 12 * m.db), "radius": (m.hook_radius, 3 * m.db)},
        exempt=[((m.hook_tail == 0) & ~m.has("hook_radius"), "the bars are straight")],
    )


@check(
    "stirrup-bend",
    "9.5",
    needs=("bend_ratio",),
    unit="",
    group="detailing",
    when_given=("bend_ratio",),
)
def stirrup_bend(m: Member, f: Factors) -> Outcome:
    """Radius of a stirrup's bend over its diameter."""
    return Outcome(m.bend_ratio, 3.0)


@check(
    "stirrup-anchorage",
    "9.9",
    needs=("fc", "dbv", "ffv", "stirrup_embedment"),
    unit="mm",
    group="detailing",
    when_given=("stirrup_embedment",),
)
def stirrup_anchorage(m: Member, f: Factors) -> Outcome:
    """Length of an open stirrup's bent leg beyond mid-height."""
    k2, stress = concrete_factor(m.density_factor), f.of_stirrups().stirrup_efficiency * m.ffv
    length = bent_length(k2, m.dbv, stress, materials.design_strength(m.fc))
    return Outcome(m.stirrup_embedment, length)


@clause("9.10.3, 9.10.4", "ℓ_s", "mm")
def lap_length(development_length: Array, bundle: Array) -> Array:
    """Length of a lap splice, from that which develops a single bar."""
    return 1.3 * development_length * np.select([bundle > 2, bundle > 1], [1.3, 1.2], 1.0)


def _required_lap(m: Member, f: Factors) -> Array:
    straight = m.replace(hook_tail=np.nan)
    return lap_length(required_length(straight, stress_at_failure(m, f)), m.bundle)


@check(
    "lap-splice",
    "9.10.3, 9.10.4",
    needs=(*BOND_NEEDS, "cover", "lap_length"),
    unit="mm",
    group="detailing",
    when_given=("lap_length",),
)
def lap_splice(m: Member, f: Factors) -> Outcome:
    """Length of a lap in tension."""
    return Outcome(m.lap_length, _required_lap(m, f))


@check(
    "lap-layout",
    "9.10.2, 9.10.5",
    needs=(*BOND_NEEDS, "cover"),
    unit="mm",
    group="detailing",
    when_given=("lap_length", "splice_spacing"),
)
def lap_layout(m: Member, f: Factors) -> Outcome:
    """Diameter of the bars that lap, and the distance between them."""
    widest = np.minimum(_required_lap(m, f) / 5, 130)
    outcome = governing(
        {"diameter": (MAX_LAPPED_DIAMETER, m.db), "spacing": (widest, m.splice_spacing)}
    )
    return replace(outcome, notes=[(~m.has("splice_spacing"), "the bars are taken as touching")])


@check(
    "mechanical-anchorage",
    "9.2.2, 9.11",
    needs=(*BOND_NEEDS, "anchor_strength"),
    unit="kN",
    group="detailing",
    when_given=("anchor_strength",),
)
def mechanical_anchorage(m: Member, f: Factors) -> Outcome:
    """Tested strength of a head, hook or device, against 1.67 times the force in a bar."""
    force = m.force_ratio * stress_at_failure(m, f) * m.af / bar_count(m)
    return Outcome(m.anchor_strength, 1.67 * force)
