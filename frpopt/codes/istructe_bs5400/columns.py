"""Columns and walls."""

import numpy as np

from frpopt.codes.check import Curve, Outcome, check
from frpopt.codes.clause import clause, recording
from frpopt.codes.common import columns
from frpopt.codes.common.british import columns as british
from frpopt.codes.common.british.materials import cube_strength, is_lightweight
from frpopt.codes.common.columns import COLUMN_NEEDS, COMPRESSION_MEMBERS
from frpopt.codes.diagram import capped_curve
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.core.shapes import gross_area
from frpopt.mechanics.roots import find_root


@clause("5.5.5.2, 5.5.5.3", "e_add", "mm", standing="parent")
def deflection(slenderness: Array, depth: Array, lightweight: Array) -> Array:
    """Deflection of a slender column at failure."""
    softening = np.maximum(1 - 0.0035 * slenderness, 0.5)
    return depth / np.where(lightweight, 1200, 1750) * slenderness**2 * softening


@clause("5.5.4, Eq. 16", "α_n", standing="parent")
def biaxial_exponent(axial: Array, squash: Array) -> Array:
    """Exponent of the two moments' shares in biaxial bending."""
    return np.interp(axial / squash, (0.2, 0.8), (1, 2))


def _is_slender(m: Member, ratio: Array) -> Array:
    return ratio >= np.where(is_lightweight(m), 10, 12)


def _design_eccentricity(m: Member, given: Array, depth: Array, ratio: Array) -> Array:
    least = british.nominal_eccentricity(depth)
    initial = np.maximum(british.initial_eccentricity(given, m.end_moment_ratio, m.sway), least)
    bowed = initial + deflection(ratio, depth, is_lightweight(m))
    return np.where(_is_slender(m, ratio), np.maximum(bowed, given + least), given + least)


def _biaxial(m: Member, f: Factors, along_h: Array, along_b: Array, ceiling: Array) -> Array:
    """The load at which the shares of the two resistance moments add up to one."""
    squash = british.squash_load(cube_strength(m), gross_area(m), f.gamma_c)
    bends = [(british.interaction(m, f), along_h), (british.interaction(m, f, True), along_b)]

    def excess(axial: Array) -> Array:
        power = biaxial_exponent(axial, squash)
        shares = (axial * e / np.maximum(one.at_axial(axial).moment, 1) for one, e in bends)
        return sum(share**power for share in shares) - 1

    with recording(None):
        return find_root(excess, 0.0, ceiling, 0.7 * ceiling, tolerance=1e-7)


def diagram(m: Member, f: Factors) -> Curve:
    """The interaction diagram, up to the resistance at the nominal eccentricity."""
    section = british.interaction(m, f)
    ceiling = section.at_eccentricity(british.nominal_eccentricity(section.height)).axial
    return capped_curve(section, ceiling)


@check(
    "axial",
    "5.5, 5.6",
    needs=COLUMN_NEEDS,
    unit="kN",
    members=COMPRESSION_MEMBERS,
    action="n_ed",
    diagram=diagram,
)
def axial(m: Member, f: Factors) -> Outcome:
    """Axial resistance at the load's eccentricity, with the effect of slenderness."""
    ratio, (along_h, along_b) = british.slenderness(m), columns.eccentricities(m)
    slender = _is_slender(m, ratio)
    eccentricity = _design_eccentricity(m, along_h, columns.height(m), ratio)
    point = british.shown(british.interaction(m, f).at_eccentricity(eccentricity))
    capacity = point.axial
    major = (m.member == "column") & (m.h > m.b) & ~columns.is_circular(m)
    biaxial, sideways = along_b > 0, _design_eccentricity(m, along_b, m.b, ratio)
    if np.any(major):
        minor = british.interaction(m, f, sideways=True).at_eccentricity(sideways).axial
        capacity = np.where(major, np.minimum(capacity, minor), capacity)
    if np.any(biaxial):
        capacity = np.where(biaxial, _biaxial(m, f, eccentricity, sideways, capacity), capacity)
    deep = major & slender & ~biaxial & (m.h >= 3 * m.b)
    beyond = [
        (deep, "5.5.5.4 also bends this column about its minor axis"),
        (ratio > _slenderness_limit(m), "more slender than the code allows"),
    ]
    return british.axial_outcome(m, capacity, point.ruptured, slender, beyond)


def _slenderness_limit(m: Member) -> Array:
    return british.slenderness_limit(m, of_column=np.where(m.sway, 30.0, 40.0))


@british.slenderness_check("5.5.1.3, 5.6.1.1")
def slenderness(m: Member, f: Factors) -> Outcome:
    """Greatest effective height over thickness."""
    return british.slenderness_outcome(m, _slenderness_limit(m), british.slenderness(m))
