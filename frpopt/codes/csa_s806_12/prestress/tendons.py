"""The prestressed section before it cracks, and the losses of prestress (10.2, 10.6)."""

from dataclasses import replace
from functools import wraps

import numpy as np

from frpopt.codes.check import Compute, Outcome, Remarks, check
from frpopt.codes.clause import Clause, clause, show
from frpopt.codes.common import a23_3
from frpopt.codes.common.spans import is_loaded
from frpopt.codes.csa_s806_12 import materials
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array, first_given
from frpopt.core.columns.prestress import KINDS
from frpopt.core.member import Member

PRESTRESSED = tuple(KINDS)
SECTION_NEEDS = ("b", "h", "d", "fc", "fibre", "ef", "af")
CARBON_FRICTION, CARBON_WOBBLE = 0.3, 0.004


COVERAGE = (
    Clause("10.2 (a)", "Fibres of tendons", remark="glass and basalt are not covered"),
    Clause(
        "10.2 (d)", "Stages of loading", "input", "transfer and service; give a row for any other"
    ),
    Clause(
        "10.2 (g), (h)",
        "Restraint, and buckling of webs and flanges",
        "not-computable",
        "no rule that yields a number",
    ),
    Clause(
        "10.2 (i)",
        "Area lost to ducts",
        "not-computable",
        "no column describes ducts, so the gross section is used",
    ),
    Clause("10.6.2.6, 10.6.2.7", "Relaxation", "input", "the column relaxation"),
)


def with_tendons(compute: Compute) -> Compute:
    """Adds the limits of clause 10 to a check."""

    @wraps(compute)
    def limited(m: Member, f: Factors) -> Outcome:
        outcome = compute(m, f)
        outside = [
            (m.fibre == "glass", "10.2 forbids glass tendons"),
            (np.abs(m.n_ed) > 0, "axial force on a prestressed member is not covered"),
            (m.support == "continuous", "secondary moments of prestress are not covered"),
            (is_loaded(m) & (m.tendon_slope != 0), "with draped tendons, give each section a row"),
        ]
        return replace(outcome, not_covered=[*outcome.not_covered, *outside])

    return limited


def is_pretensioned(m: Member) -> Array:
    return m.tensioning == "pretensioned"


def is_unbonded(m: Member) -> Array:
    return m.tensioning == "unbonded"


def resistance_factor(m: Member, f: Factors) -> Array:
    return np.where(is_unbonded(m), f.phi_f_unbonded_tendon, f.phi_f_tendon)


def tendon_length(m: Member) -> Array:
    return first_given(m.tendon_length, m.span)


def compression_at(m: Member, depth: Array, tendon_stress: Array, moment: Array) -> Array:
    """Stress in the concrete of the gross section, at that depth."""
    gross, force = materials.gross_section(m), tendon_stress * m.af
    hogging = force * (m.d - gross.neutral_axis) - moment
    return (
        force / materials.concrete_area(m) + hogging * (depth - gross.neutral_axis) / gross.inertia
    )


def moment_at_tension(m: Member, fpe: Array, tension: Array) -> Array:
    """The moment that brings the precompressed face to this tensile stress."""
    gross = materials.gross_section(m)
    return (compression_at(m, m.h, fpe, 0) + tension) * gross.inertia / (m.h - gross.neutral_axis)


@clause("10.6.2.2, Eq. 10-2", "Δσ_pAS", "MPa")
def seating_loss(slip: Array, ef: Array, length: Array) -> Array:
    """Loss from slip at the anchorages."""
    return np.where(slip > 0, slip * ef / length, 0)


@clause("10.6.2.3, Eq. 10-3, 10-4", "Δσ_pES", "MPa")
def shortening_loss(n: Array, at_tendon: Array, pretensioned: Array, groups: Array) -> Array:
    """Loss from the elastic shortening of the concrete."""
    return n * at_tendon * np.where(pretensioned, 1, 0.5 * (groups - 1) / groups)


@clause("10.6.2.4, Eq. 10-5", "P_x / P_i")
def after_friction(friction: Array, turn: Array, wobble: Array, distance: Array) -> Array:
    """Share of the jack's force that reaches the section; the wobble is for each metre."""
    return np.exp(-(friction * np.radians(turn) + wobble * distance / 1000))


@clause("10.6.2.5", "Δσ_pCS", "MPa", standing="parent")
def creep_and_shrinkage_loss(
    creep: Array, elastic_strain: Array, shrinkage: Array, ef: Array
) -> Array:
    """Loss as the concrete beside the tendons shortens with time."""
    return (creep * np.maximum(elastic_strain, 0) + shrinkage) * ef


@clause("10.6.2.8, Eq. 10-6", "Δσ_pT", "MPa")
def thermal_loss(rise: Array, expansion_gap: Array, ef: Array) -> Array:
    """Loss where the tendons expand more than the concrete; a gain is negative."""
    return np.where(rise == 0, 0, rise * expansion_gap * ef)


@clause("10.6.1, 10.6.2.1, Eq. 10-1", "f_Fpe", "MPa")
def after_losses(fpi: Array, concrete: Array, relaxation: Array, thermal: Array) -> Array:
    """Effective prestress."""
    return np.maximum(fpi * (1 - relaxation) - concrete - thermal, 0)


def at_transfer(m: Member) -> Array:
    """fpi: as given, or what friction, seating and shortening leave of fpj."""
    if not np.any(m.has("fpj") & ~m.has("fpi")):
        return m.fpi
    untested = np.where(m.fibre == "carbon", 1, np.nan)
    friction = first_given(m.friction, CARBON_FRICTION * untested)
    wobble = first_given(m.wobble, CARBON_WOBBLE * untested)
    share = after_friction(friction, m.tendon_turn, wobble, m.jack_distance)
    seating = seating_loss(m.anchor_slip, m.ef, tendon_length(m))
    anchored = m.fpj * np.where(is_pretensioned(m), 1, share) - seating
    at_tendon = compression_at(m, m.d, anchored, np.nan_to_num(m.m_transfer))
    n = m.ef / a23_3.modulus_at_any_strength(materials.design_strength(m.fci))
    left = anchored - shortening_loss(
        n, np.maximum(at_tendon, 0), is_pretensioned(m), m.tendon_groups
    )
    return show("f_Fpi", first_given(m.fpi, np.maximum(left, 0)), "MPa", "Prestress after transfer")


def _after_all_losses(m: Member) -> Array:
    fpi, lasting = at_transfer(m), first_given(m.m_sus, m.m_transfer, 0.0)
    strain = compression_at(m, m.d, fpi, lasting) / materials.concrete_modulus(m)
    concrete = creep_and_shrinkage_loss(m.creep_coefficient, strain, m.shrinkage_strain, m.ef)
    thermal = thermal_loss(m.temperature_rise, m.expansion_gap, m.ef)
    return after_losses(fpi, concrete, m.relaxation, thermal)


def effective(m: Member) -> Array:
    """fpe: as given, or what the losses leave."""
    return m.fpe if np.all(m.has("fpe")) else first_given(m.fpe, _after_all_losses(m))


def transfer_needs(m: Member, where: Array = np.True_) -> Remarks:
    """The columns behind `at_transfer`."""
    jacked = where & ~m.has("fpi") & m.has("fpj")
    in_duct = jacked & ~is_pretensioned(m)
    return [
        (where & ~m.has("fpj"), "fpi"),
        *((jacked, name) for name in ("fci", "anchor_slip", *SECTION_NEEDS)),
        (jacked & (m.anchor_slip > 0) & ~m.has("span"), "tendon_length"),
        (in_duct, "jack_distance"),
        *((in_duct & (m.fibre != "carbon"), name) for name in ("friction", "wobble")),
    ]


def _loss_needs(m: Member, where: Array) -> Remarks:
    return [
        *transfer_needs(m, where),
        *((where, name) for name in ("creep_coefficient", "shrinkage_strain", "relaxation")),
        (where & (m.temperature_rise != 0), "expansion_gap"),
    ]


def effective_needs(m: Member, where: Array = np.True_) -> Remarks:
    """The columns behind `effective`."""
    earlier = m.has("fpj") | m.has("fpi")
    return [(where & ~earlier, "fpe"), *_loss_needs(m, where & earlier & ~m.has("fpe"))]


@check(
    "prestress-losses",
    "10.6",
    needs=SECTION_NEEDS,
    unit="MPa",
    members=PRESTRESSED,
    group="service",
    when_given=("creep_coefficient",),
)
@with_tendons
def prestress_losses(m: Member, f: Factors) -> Outcome:
    """Prestress left after all losses, against any fpe that the design counts on."""
    return Outcome(_after_all_losses(m), m.fpe, also_needs=_loss_needs(m, np.True_))
