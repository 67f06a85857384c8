"""Resistance of columns to axial force and moment (8.4.3.1 to 8.4.3.8)."""

from dataclasses import replace

import numpy as np

from frpopt.codes.check import Curve, Outcome, Remarks, check
from frpopt.codes.clause import Clause, clause, recording, show
from frpopt.codes.common import a23_3, columns
from frpopt.codes.common.bars import failure_mode
from frpopt.codes.common.columns import COLUMN, COLUMN_NEEDS
from frpopt.codes.csa_s806_12 import materials
from frpopt.codes.csa_s806_12.flexure import required_moment
from frpopt.codes.diagram import capped_curve
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array, first_given
from frpopt.core.columns.section import listed_area
from frpopt.core.member import Member
from frpopt.core.shapes import gross_area
from frpopt.mechanics.concrete import Thorenfeldt
from frpopt.mechanics.interaction import Interaction, Point

LEAST_BAR_RATIO = 0.005

COVERAGE = (
    Clause(
        "8.4.3.1, 8.4.3.5", "Interaction of force and moment", remark="bars carry no compression"
    ),
    Clause("8.4.3.2", "Load combinations on a column", "input", "give a row for each"),
    Clause("8.4.3.3, 8.4.3.4", "Bracing and effective length", "input", "sway and length_factor"),
    Clause("8.4.3.11", "Regular polygons", "input", "give the diameter of the inscribed circle"),
    Clause(
        "8.4.3.12",
        "Steel bars within FRP ties",
        remark="the ties are checked; the resistance is left to CSA A23.3",
    ),
)


@clause("8.1", "P_ro", "kN")
def squash_load(fc: Array, concrete_area: Array, phi_c: Array) -> Array:
    """Resistance at no eccentricity, with nothing for FRP bars."""
    return a23_3.alpha1(fc) * phi_c * fc * concrete_area


@clause("8.4.3.6, Eq. 8-10, 8-11", "P_r,max", "kN")
def greatest_load(squash: Array, confined: Array) -> Array:
    """Greatest axial resistance: more with a spiral or with seismic hoops."""
    return np.where(confined, 0.85, 0.80) * squash


@clause("8.4.3.8", "k_ρ")
def light_bars_factor(ratio: Array) -> Array:
    """Cut in the resistances of a column with under 1% of bars."""
    return np.minimum(0.5 * (1 + ratio / 0.01), 1)


@clause("8.4.3.3", "k l_u / r")
def slenderness_ratio(effective_length: Array, depth: Array, circular: Array) -> Array:
    """Effective length over the radius of gyration of the gross section."""
    return effective_length / depth * np.where(circular, 4, np.sqrt(12))


@clause("Eq. 8-8, 8-9", "(k l_u / r)_max")
def slenderness_limit(end_moment_ratio: Array, sway: Array) -> Array:
    """Slenderness from which a column may not have FRP bars."""
    return np.where(sway, 22, np.minimum(34 - 12 * end_moment_ratio, 40))


@clause("A23.3", "P_c", "kN", standing="parent")
def buckling_load(concrete: Array, bars: Array, sustained: Array, length: Array) -> Array:
    """Euler's load, with a fifth of the concrete's rigidity and all of the bars', less creep."""
    return np.pi**2 * (0.2 * concrete + bars) / (1 + sustained) / length**2


@clause("A23.3", "C_m", standing="parent")
def moment_gradient(end_moment_ratio: Array, sway: Array) -> Array:
    """Uniform moment that stands for unequal end moments, over the larger."""
    return np.where(sway, 1, np.maximum(0.6 + 0.4 * end_moment_ratio, 0.4))


@clause("A23.3", "e_min", "mm", standing="parent")
def least_eccentricity(depth: Array) -> Array:
    """Least eccentricity of a slender column."""
    return 15 + 0.03 * depth


@clause("A23.3", "δ", standing="parent")
def magnifier(axial: Array, buckling: Array, gradient: Array, phi_m: Array) -> Array:
    """Growth of the moment in a slender column."""
    # Bounded, so that it stays large beyond buckling.
    return np.maximum(gradient / np.maximum(1 - axial / (phi_m * buckling), 1e-4), 1)


def is_seismic(m: Member) -> Array:
    return (m.seismic_hazard > 0) | m.has("ductility_class")


def steel_only(m: Member) -> Array:
    return (m.a_s > 0) & ~m.has("af")


def left_to_parent(m: Member) -> Remarks:
    return [(steel_only(m), "8.4.3.12 leaves a column with steel bars to A23.3")]


def interaction(m: Member, f: Factors, sideways: bool = False) -> Interaction:
    fc = materials.design_strength(m.fc)
    return Interaction(
        columns.column_section(m, None, m.ffu / m.ef, f.phi_f, sideways=sideways),
        first_given(m.diameter, m.b) if sideways else columns.height(m),
        a23_3.stress_block(fc, f.phi_c),
        Thorenfeldt(fc, f.phi_c),
        a23_3.CRUSHING_STRAIN,
    )


def reduction(m: Member) -> Array:
    return light_bars_factor(m.af / gross_area(m))


def ceiling(m: Member, f: Factors) -> Array:
    squash = squash_load(materials.design_strength(m.fc), gross_area(m) - m.af, f.phi_c)
    return greatest_load(squash, (m.ties == "spiral") | is_seismic(m))


def diagram(m: Member, f: Factors) -> Curve:
    return capped_curve(interaction(m, f), ceiling(m, f), reduction(m))


def _slenderness(m: Member, depth: Array) -> Array:
    return slenderness_ratio(columns.effective_length(m), depth, columns.is_circular(m))


def _is_slender(m: Member, depth: Array) -> Array:
    return _slenderness(m, depth) >= slenderness_limit(m.end_moment_ratio, m.sway)


def _buckling(m: Member, section: Interaction) -> Array:
    depth = section.height
    inertia = gross_area(m) * depth**2 / np.where(columns.is_circular(m), 16, 12)
    bars = sum(
        bar.modulus * bar.area * (bar.depth - depth / 2) ** 2 for bar in section.section.layers
    )
    concrete, sustained = materials.concrete_modulus(m) * inertia, np.nan_to_num(m.sustained_axial)
    return buckling_load(concrete, bars, sustained, columns.effective_length(m))


def _failure(m: Member, f: Factors, eccentricity: Array, sideways: bool) -> Point:
    """The section at failure, before the cut of 8.4.3.8."""
    section = interaction(m, f, sideways)
    slender = _is_slender(m, section.height)
    if not np.any(slender):
        return section.at_eccentricity(eccentricity)
    least, buckling, cut = least_eccentricity(section.height), _buckling(m, section), reduction(m)
    # The least eccentricity stands for a bow, so it bends the column in single curvature.
    gradient = np.where(eccentricity < least, 1, moment_gradient(m.end_moment_ratio, m.sway))

    def moment(axial: Array) -> Array:
        grown = np.maximum(eccentricity, least) * magnifier(
            cut * axial, buckling, gradient, f.phi_m
        )
        return axial * np.where(slender, grown, eccentricity)

    with recording(None):
        point = section.at_demand(moment)
    moment(point.axial)  # puts δ at failure on the calculation sheet
    return point


@check(
    "axial", "8.4.3", needs=COLUMN_NEEDS, unit="kN", members=COLUMN, action="n_ed", diagram=diagram
)
def axial(m: Member, f: Factors) -> Outcome:
    """Axial resistance at the load's eccentricity."""
    circular, slender = columns.is_circular(m), _is_slender(m, columns.least_dimension(m))
    along_h, along_b = columns.eccentricities(m)
    point = _failure(m, f, along_h, sideways=False)
    show("c", point.neutral_axis, "mm", "Depth of the neutral axis, from equilibrium")
    resistance, ruptured = point.axial, point.ruptured
    if np.any(turns := ~circular & ((along_b > 0) | (slender & (m.b < m.h)))):
        turned = _failure(m, f, along_b, sideways=True)
        weaker = turns & (turned.axial < resistance)
        resistance = np.where(weaker, turned.axial, resistance)
        ruptured = np.where(weaker, turned.ruptured, ruptured)
    show("P", resistance, "kN", "Axial force at which the section fails")
    capacity = reduction(m) * np.minimum(resistance, ceiling(m, f))
    biaxial = (along_b > 0) & ((along_h > 0) | (listed_area(m) > 0))
    return Outcome(
        show("P_r", capacity, "kN", "Axial resistance"),
        m.n_ed * np.where(ruptured, f.rupture_margin, 1),
        failure_mode(ruptured),
        notes=_notes(m, ruptured & m.has("n_ed"), slender, (along_h + along_b > 0) | slender),
        out_of_scope=[
            (slender, "too slender for FRP bars (8.4.3.3); the moment is magnified as in A23.3"),
            *_outside_the_limits(m),
        ],
        not_covered=[
            (m.n_ed < 0, "in axial tension, ask for the check flexure"),
            (biaxial, "eccentricity_b is not covered with eccentricity, or with listed layers"),
            *left_to_parent(m),
        ],
        also_needs=columns.column_needs(m),
    )


def _outside_the_limits(m: Member) -> Remarks:
    few = m.af < LEAST_BAR_RATIO * gross_area(m)
    return [(few, "under the 0.5% of bars of 8.4.3.8"), *materials.unacceptable_bars(m)]


def _notes(m: Member, raised: Array, slender: Array, bent: Array) -> Remarks:
    return [
        (~m.has("length"), "no length: taken as short"),
        (raised, "the bars rupture first, so 8.2.2 raises the demand"),
        (slender & ~m.has("sustained_axial"), "no sustained_axial: creep is left out"),
        (slender & m.sway, "the storey's other columns are taken to be like this one"),
        (m.af < 0.01 * (1 - 1e-9) * gross_area(m), "under 1% of bars: cut by 8.4.3.8"),
        (is_seismic(m) & (m.ties != "spiral"), "Eq. 8-10 holds only if the seismic checks pass"),
        (m.a_s > 0, "the steel bars are not counted"),
        *materials.strength_notes(m),
        *((where & bent, text) for where, text in columns.layout_notes(m)),
    ]


def under_axial(m: Member, f: Factors, cut: Array) -> Point:
    """Failure in bending under n_ed, of a section whose resistances are multiplied by `cut`."""
    point = interaction(m, f).at_axial(np.nan_to_num(m.n_ed) / cut)
    moment = show("M", cut * point.moment, "kN·m", "Resistance of the column's section under n_ed")
    return replace(point, axial=cut * point.axial, moment=moment)


@check(
    "flexure",
    "8.4.3.5",
    needs=COLUMN_NEEDS,
    unit="kN·m",
    members=COLUMN,
    when_given=("m_test",),
)
def column_flexure(m: Member, f: Factors) -> Outcome:
    """Moment resistance of a short column under its axial compression or tension."""
    cut = reduction(m)
    point = under_axial(m, f, cut)
    spent = (m.n_ed > cut * ceiling(m, f)) | ((m.n_ed < 0) & (point.moment <= 0))
    moment = first_given(m.m_ed, m.eccentricity * np.abs(m.n_ed))
    demand = required_moment(moment, point.ruptured, f.rupture_margin)
    return Outcome(
        np.where(spent, 0, np.maximum(point.moment, 0)),
        np.where(spent, np.fmax(moment, 1), demand),
        failure_mode(point.ruptured),
        notes=[
            (spent, "n_ed alone exceeds the resistance"),
            (~m.has("n_ed"), "no n_ed: there is no axial force"),
            *_notes(m, point.ruptured & (moment > 0), np.False_, np.True_),
        ],
        out_of_scope=_outside_the_limits(m),
        not_covered=[
            (_is_slender(m, columns.least_dimension(m)) & (m.n_ed > 0), "slender: see axial"),
            ((m.m_ed_b > 0) | (m.eccentricity_b > 0), "for bending along b, see axial"),
            *left_to_parent(m),
        ],
        also_needs=[*columns.shape_needs(m), (m.has("eccentricity") | m.has("n_test"), "n_ed")],
    )


@check("slenderness", "8.4.3.3", needs=("length",), unit="", members=COLUMN, group="detailing")
def slenderness(m: Member, f: Factors) -> Outcome:
    """Slenderness of a column with FRP bars, about its weaker axis."""
    return Outcome(
        slenderness_limit(m.end_moment_ratio, m.sway),
        _slenderness(m, columns.least_dimension(m)),
        not_covered=left_to_parent(m),
        also_needs=columns.shape_needs(m),
    )
