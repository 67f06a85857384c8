"""Deep beams and corbels: one strut, from the compression zone to the end of a tie (8.5, 8.6)."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause, recording, show
from frpopt.codes.common.bars import outer_depth
from frpopt.codes.csa_s806_12 import development, materials, truss
from frpopt.codes.csa_s806_12.limits import governing
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member
from frpopt.mechanics.roots import find_root

PANEL_NEEDS = ("b", "h", "d", "fc", "fibre", "ffu", "ef", "af", "a_d", "bearing")
DEEP_BEAM, CORBEL = ("deep-beam",), ("corbel",)
MAX_SINGLE_STRUT_SPAN = 2.5


@clause("8.6.4", "N_f", "kN")
def corbel_tension(given: Array, least_share: Array, load: Array) -> Array:
    """Horizontal tension on the bearing of a corbel."""
    return np.maximum(given, least_share * load)


@dataclass(frozen=True)
class Panel:
    """The truss under the load that fills a compression zone of some depth."""

    load: Array
    tie: Array
    """The tie's utilisation."""
    concrete: dict[str, Array]
    """The utilisation of the strut and of each face of the nodes."""

    @property
    def worst_concrete(self) -> Array:
        return np.maximum.reduce(np.broadcast_arrays(*self.concrete.values()))

    @property
    def worst(self) -> Array:
        return np.maximum(self.tie, self.worst_concrete)


def _load_and_tension(m: Member, f: Factors, couple: Array, node: Array) -> tuple[Array, Array]:
    """From moments about the compression node, which for a corbel lies within its support."""
    is_corbel = m.member == "corbel"
    given = np.where(is_corbel, np.maximum(-np.nan_to_num(m.n_ed), 0), 0)
    share = np.where(is_corbel & ~m.sliding, f.corbel_tension, 0)
    span, above_tie = np.maximum(m.a_d * m.d, 1e-6), m.h - m.d

    def balancing(moment: Array, arm: Array) -> Array:
        return 2 * moment / (arm + np.sqrt(arm**2 + 2 * is_corbel * moment / (node * m.b)))

    load = np.minimum(
        balancing(np.maximum(couple - given * above_tie, 0), span),
        balancing(couple, span + share * above_tie),
    )
    return load, corbel_tension(given, share, load) if np.any(is_corbel) else 0.0


def _panel(m: Member, f: Factors, depth: Array, tie_capacity: Array) -> Panel:
    fc = materials.design_strength(m.fc)
    free_node, tied_node = (truss.node_strength(fc, ties, f.phi_c) for ties in (0, 1))
    chord = show("C", free_node * m.b * depth, "kN", "Force in the compression zone")
    load, pull = _load_and_tension(m, f, chord * (m.d - depth / 2), free_node)
    tension = show("T", chord + pull, "kN", "Force in the tie")
    slope = np.arctan2(np.maximum(load, 1e-9), chord)
    theta = show("θ_s", np.degrees(slope), "°", "Angle between the strut and the tie")
    to_outer_bars = 1 + (outer_depth(m) - m.d) / np.maximum(m.d - depth, 1)
    strain = f.tie_strain_share * to_outer_bars * tension / (m.ef * m.af)
    tie_depth = 2 * (m.h - m.d)
    width = m.bearing * np.sin(slope) + tie_depth * np.cos(slope)
    strength = truss.strut_strength(fc, truss.transverse_strain(strain, theta))
    strut = truss.strut_resistance(strength, m.b * show("w", width, "mm", "Strut width"), f.phi_c)
    plate = np.where(m.member == "corbel", np.inf, first_given(m.load_bearing, m.bearing))
    concrete = {
        "the strut": np.hypot(load, chord) / strut,
        "the bearing beside the tie": load / (tied_node * m.b * m.bearing),
        "the node around the tie": tension / (tied_node * m.b * tie_depth),
        "the bearing under the load": load / (free_node * m.b * plate),
        "the compression zone": depth / m.d,
    }
    return Panel(load, tension / tie_capacity, concrete)


def _at_limit(m: Member, f: Factors, used: Callable[[Panel], Array]) -> Panel:
    tie = truss.tie_capacity(m, f)

    def excess(depth: Array) -> Array:
        return np.minimum(used(_panel(m, f, depth, tie)), 1e3) - 1

    with recording(None):
        depth = find_root(excess, _first_loaded_depth(m, f), m.d, 0.15 * m.d)
    return _panel(m, f, show("a", depth, "mm", "Depth of the compression zone"), tie)


def _first_loaded_depth(m: Member, f: Factors) -> Array:
    """The zone that a corbel's given tension fills alone; below it the strut has no slope."""
    moment = np.maximum(-np.nan_to_num(m.n_ed), 0) * (m.h - m.d) * (m.member == "corbel")
    node = truss.node_strength(materials.design_strength(m.fc), 0, f.phi_c)
    return m.d - np.sqrt(np.maximum(m.d**2 - 2 * moment / (node * m.b), 0)) + 1e-6


@check(
    "shear",
    "8.5, 8.6",
    needs=PANEL_NEEDS,
    unit="kN",
    members=DEEP_BEAM + CORBEL,
    action="v_ed",
    modes={
        "crushing": lambda m, f: _at_limit(m, f, lambda panel: panel.worst_concrete).load,
        "rupture": lambda m, f: _at_limit(m, f, lambda panel: panel.tie).load,
    },
)
def strut_and_tie(m: Member, f: Factors) -> Outcome:
    """Load on a deep beam or a corbel at which its strut, tie or a node is spent."""
    panel = _at_limit(m, f, lambda panel: panel.worst)
    worst, embedded, is_corbel = panel.worst, m.has("embedment"), m.member == "corbel"
    return Outcome(
        np.where(worst > 1.001, 0, panel.load),
        m.v_ed,
        np.where(panel.tie == worst, "rupture", "crushing"),
        notes=[
            *((used == worst, f"{part} governs") for part, used in panel.concrete.items()),
            (~embedded, "the tie is taken as fully anchored"),
            *materials.strength_notes(m),
        ],
        out_of_scope=[
            (is_corbel & (m.a_d > 1), "the load is farther out than d, which 8.6.2 forbids"),
            (~is_corbel & (m.a_d > MAX_SINGLE_STRUT_SPAN), "too slender for a single strut"),
            *materials.unacceptable_bars(m),
        ],
        not_covered=[
            (~is_corbel & (np.abs(m.n_ed) > 0), "the deep beam's truss has no axial force"),
            (m.indirect_support, "the truss needs a direct bearing"),
        ],
        also_needs=development.length_needs(m, embedded),
    )


@clause("8.5.5", "ρ_min")
def min_grid_ratio(fibre: Array) -> Array:
    """Least ratio of the crack-control bars in each direction."""
    return np.where(fibre == "carbon", 0.003, 0.004)


@clause("8.5.5", "s_max", "mm")
def max_grid_spacing(fibre: Array) -> Array:
    """Largest spacing of the crack-control bars."""
    return np.where(fibre == "carbon", 300.0, 200.0)


@check("min-stirrups", "8.5.5", needs=("b", "fibre"), unit="", members=DEEP_BEAM, group="detailing")
def web_grid(m: Member, f: Factors) -> Outcome:
    """Ratio of a deep beam's vertical and horizontal web bars."""
    least = min_grid_ratio(m.stirrup_fibre)
    outcome = governing({"vertical": (m.afv_s / m.b, least), "horizontal": (m.rho_h, least)})
    return replace(outcome, also_needs=[(m.afv_s / m.b >= least * (1 - 1e-9), "rho_h")])


@check(
    "stirrup-spacing",
    "8.5.5",
    needs=("fibre", "s", "sh"),
    unit="mm",
    members=DEEP_BEAM,
    group="detailing",
)
def web_grid_spacing(m: Member, f: Factors) -> Outcome:
    """Spacing of a deep beam's vertical and horizontal web bars."""
    return Outcome(max_grid_spacing(m.stirrup_fibre), np.maximum(m.s, m.sh))


@check(
    "corbel-shape",
    "8.6.2, 8.6.3",
    needs=("h", "d", "a_d"),
    unit="mm",
    members=CORBEL,
    group="detailing",
)
def corbel_shape(m: Member, f: Factors) -> Outcome:
    """Depth of a corbel at its support and at the edge of its bearing."""
    edge = first_given(m.edge_depth, m.h)
    outcome = governing({"support": (m.d, m.a_d * m.d), "edge": (edge, m.h / 2)})
    return replace(outcome, notes=[(~m.has("edge_depth"), "the depth is taken as uniform")])


@check("min-stirrups", "8.6.5", needs=("af", "afh"), unit="mm²", members=CORBEL, group="detailing")
def corbel_ties(m: Member, f: Factors) -> Outcome:
    """Area of a corbel's closed ties, parallel to the main tie."""
    return Outcome(m.afh, 0.65 * m.af)


@clause("8.6.6", "A_FT,min", "mm²")
def min_corbel_tie(fc: Array, ef: Array, b: Array, d: Array) -> Array:
    """Least area of a corbel's main tie."""
    return 0.04 * fc / (0.01 * ef) * b * d


@check(
    "min-flexure",
    "8.6.6",
    needs=("b", "d", "fc", "ef", "af"),
    unit="mm²",
    members=CORBEL,
    group="detailing",
)
def corbel_main_tie(m: Member, f: Factors) -> Outcome:
    """Area of a corbel's main tie."""
    return Outcome(m.af, min_corbel_tie(materials.design_strength(m.fc), m.ef, m.b, m.d))
