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
from frpopt.mechanics.interaction import Point


@clause("3.8.4.3, 3.8.4.4, 3.9.3.6.1, Eq. 38, 39, 42", "N_0", "kN")
def short_resistance(fcu: Array, area: Array, gamma_c: Array, balanced_spans: Array) -> Array:
    """Resistance with no moment: 0.4 fcu Ac, or 0.35 fcu Ac under nearly equal spans."""
    return np.where(balanced_spans, 0.35, 0.4) * 1.5 / gamma_c * fcu * area


@clause("3.8.3.1, Eq. 32, 34", "β_a h", "mm", standing="parent")
def deflection(slenderness: Array, depth: Array, lightweight: Array) -> Array:
    """Deflection of a slender column at failure, before the factor K."""
    return slenderness**2 * depth / np.where(lightweight, 1200, 2000)


@clause("3.8.3.1, Eq. 33", "K", standing="parent")
def curvature_reduction(axial: Array, squash: Array, balanced: Array) -> Array:
    """Fall in the deflection as the load nears the squash load."""
    return np.clip((squash - axial) / (squash - balanced), 0, 1)


@clause("3.8.4.5, Table 3.22", "β", standing="parent")
def biaxial_coefficient(axial: Array, area: Array, fcu: Array) -> Array:
    """Share of the lesser moment that joins the greater in biaxial bending."""
    return np.interp(axial / (area * fcu), (0, 0.6), (1, 0.3))


def _is_slender(m: Member, ratio: Array) -> Array:
    return ratio >= np.where(is_lightweight(m) | m.sway, 10, 15)


def _failure(m: Member, f: Factors, ratio: Array, sideways: bool) -> Point:
    """Bending along h, or along b, with a share of any moment in the other direction."""
    fcu, area, inset = cube_strength(m), gross_area(m), columns.bar_inset(m)
    depth, width = (m.b, m.h) if sideways else (columns.height(m), m.b)
    own, other = columns.eccentricities(m)[:: -1 if sideways else 1]
    least = british.nominal_eccentricity(depth)
    initial = british.initial_eccentricity(own, m.end_moment_ratio, m.sway)
    added = np.where(_is_slender(m, ratio), deflection(ratio, depth, is_lightweight(m)), 0)
    squash = british.squash_load(fcu, area, f.gamma_c)
    balanced = 0.25 / 0.45 * squash * (1 - inset / depth)
    smaller_end = own * np.abs(m.end_moment_ratio)
    across = np.where(other > 0, other * (depth - inset) / (width - inset), 0)

    def moment(axial: Array) -> Array:
        bow = added * curvature_reduction(axial, squash, balanced)
        eccentricity = np.maximum(np.maximum(own, initial + bow), smaller_end + bow / 2)
        if np.any(across):
            joined = eccentricity + biaxial_coefficient(axial, area, fcu) * (across + bow)
            eccentricity = np.where(across > 0, joined, eccentricity)
        return axial * np.maximum(eccentricity, least)

    diagram = british.interaction(m, f, sideways)
    with recording(None):
        point = diagram.at_demand(moment)
    moment(point.axial)  # puts K and β at failure on the calculation sheet
    return british.shown(point)


def diagram(m: Member, f: Factors) -> Curve:
    """The interaction diagram, up to the resistance with no moment."""
    ceiling = short_resistance(cube_strength(m), gross_area(m), f.gamma_c, m.balanced_spans)
    return capped_curve(british.interaction(m, f), ceiling)


@check(
    "axial",
    "3.8, 3.9.3",
    needs=COLUMN_NEEDS,
    unit="kN",
    members=COMPRESSION_MEMBERS,
    action="n_ed",
    diagram=diagram,
)
def axial(m: Member, f: Factors) -> Outcome:
    """Axial resistance at the load's eccentricity, with the effect of slenderness."""
    ratio, inset = british.slenderness(m), columns.bar_inset(m)
    slender, (along_h, along_b) = _is_slender(m, ratio), columns.eccentricities(m)
    point = _failure(m, f, ratio, sideways=False)
    resistance, ruptured = point.axial, point.ruptured
    if np.any(turns := along_b / (m.b - inset) > along_h / (m.h - inset)):
        turned = _failure(m, f, ratio, sideways=True)
        resistance = np.where(turns, turned.axial, resistance)
        ruptured = np.where(turns, turned.ruptured, ruptured)
    fcu, area = cube_strength(m), gross_area(m)
    ceiling = short_resistance(fcu, area, f.gamma_c, m.balanced_spans)
    bent = (along_h > 0) | (along_b > 0) | slender
    capacity = np.where(bent, np.minimum(resistance, ceiling), ceiling)
    deep = (m.h >= 3 * m.b) | (columns.effective_length(m) > 20 * m.h)
    biaxial = slender & (m.member == "column") & (m.h > m.b) & deep & (along_b == 0)
    beyond = [
        (biaxial, "3.8.3.4 and 3.8.3.5 also bend this column about its minor axis"),
        (_height_ratio(m, ratio) > _height_limit(m), "more slender than the code allows"),
    ]
    return british.axial_outcome(m, capacity, ruptured & bent, slender, beyond)


def _height_ratio(m: Member, ratio: Array) -> Array:
    """A column's limit is on its clear height, and a wall's on its effective height."""
    return np.where(m.member == "wall", ratio, ratio / m.length_factor)


def _height_limit(m: Member) -> Array:
    return british.slenderness_limit(m, of_column=np.float64(60))


@british.slenderness_check("3.8.1.7, 3.9.3.7.2")
def slenderness(m: Member, f: Factors) -> Outcome:
    """Greatest height over thickness."""
    return british.slenderness_outcome(
        m, _height_limit(m), _height_ratio(m, british.slenderness(m))
    )
