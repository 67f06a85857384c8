"""A beam or slab with FRP bars, as a section for the mechanics."""

from collections.abc import Callable
from functools import reduce

import numpy as np

from frpopt.codes.check import Outcome, Remarks, Resistance
from frpopt.codes.clause import is_recording, show
from frpopt.codes.common.scope import axial_force_ignored, beyond_bending, steel_bars_ignored
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.columns.section import listed_area, listed_centroid, listed_layers
from frpopt.core.member import Member
from frpopt.mechanics.equilibrium import Bending, State, concrete_resultant
from frpopt.mechanics.section import Layer, Section, tee

FLEXURE_NEEDS = ("b", "d", "fc", "fibre", "ffu", "ef", "af")


def layer_layout(m: Member) -> list[tuple[Array, Array]]:
    """The depth and area of each layer. They follow `d` and `af`, should those be changed."""
    if "layer_spacing" not in m.columns and not any(f"af{n}" in m.columns for n in range(1, 5)):
        return [(m.d, m.af)]
    spacing = np.nan_to_num(m.layer_spacing)
    even = [
        (((m.layers - 1) / 2 - n) * spacing, (n < m.layers) / m.layers)
        for n in range(int(np.max(m.layers)))
    ]
    total, centroid = listed_area(m), listed_centroid(m)
    is_listed = total > 0
    shares = [(offset, share * ~is_listed) for offset, share in even]
    shares += [(depth - centroid, np.nan_to_num(area / total)) for area, depth in listed_layers(m)]
    present = [(offset, share) for offset, share in shares if np.any(share > 0)]
    return [(m.d + np.where(share > 0, offset, 0), m.af * share) for offset, share in present]


def outer_depth(m: Member) -> Array:
    """The depth of the layer nearest the tension face."""
    return reduce(np.maximum, (depth for depth, _ in layer_layout(m)))


def bar_section(
    m: Member,
    modulus: Array | None = None,
    rupture_strain: Array | None = None,
    factor: Array = 1.0,
) -> Section:
    """The rectangle or T with its layers; by default with the bars' own modulus."""
    modulus = m.ef if modulus is None else modulus
    layers = (Layer(d, area, modulus, rupture_strain, factor=factor) for d, area in layer_layout(m))
    outline = tee(m.b, m.bf, m.hf)
    if "bf_tension" in m.columns:  # it adds nothing to the strength, but much to M_cr
        known = m.has("h") & m.has("bf_tension")
        step = np.where(known, m.h - m.hf_tension, 0), np.where(known, m.bf_tension - m.b, 0)
        outline = (*outline, step)
    return Section(outline, tuple(layers))


def reinforcement_ratio(m: Member) -> Array:
    return m.af / (m.b * m.d)


def has_stirrups(m: Member) -> Array:
    return m.afv_s > 0


def competing_modes(bending: Callable[[Member, Factors], Bending]) -> dict[str, Resistance]:
    """The `modes` of a flexure check, from the function that sets up its section."""
    return {
        "crushing": lambda m, f: bending(m, f).crushing().moment,
        "rupture": lambda m, f: bending(m, f).rupture().moment,
    }


def ultimate_state(bending: Bending) -> State:
    """The state at failure, shown on the calculation sheet."""
    state = bending.ultimate()
    if not is_recording():
        return state
    if any(layer.rupture_strain is not None for layer in bending.section.layers):
        balanced = bending.balanced_axis()
        show("c_b", balanced, "mm", "Depth of the neutral axis in a balanced section")
    show("c", state.neutral_axis, "mm", "Depth of the neutral axis, from equilibrium")
    show("ε_c", state.top_strain, "", "Strain at the compression face")
    law = bending.at_rupture if np.all(state.ruptured) else bending.at_crushing
    force, centre = concrete_resultant(bending.section, law, state.neutral_axis, state.curvature)
    show("C", force, "kN", "Factored force in the concrete")
    show("y_C", centre, "mm", "Depth at which it acts")
    for number, layer in enumerate(bending.section.layers, 1):
        show(f"d_{number}", layer.depth, "mm", f"Depth of layer {number}")
        strain = show(f"ε_{number}", state.strain(layer), "", f"Strain in layer {number}")
        show(f"F_{number}", layer.force(strain), "kN", f"Factored force in layer {number}")
    show("M", state.moment, "kN·m", "Moment of the layers, and any axial force, about C")
    return state


def failure_mode(ruptured: Array) -> Array:
    return np.where(ruptured, "rupture", "crushing")


def outer_strain(m: Member, state: State) -> Array:
    """In the layer nearest the tension face."""
    return state.curvature * (outer_depth(m) - state.neutral_axis)


def bar_force(section: Section, state: State) -> Array:
    """The factored tension in all layers together."""
    return sum(layer.force(state.strain(layer)) for layer in section.layers)


def bending_outcome(m: Member, state: State, capacity: Array, beyond: Remarks = ()) -> Outcome:
    """The `flexure` check of a code that counts neither steel bars nor an axial force."""
    return Outcome(
        capacity,
        m.m_ed,
        failure_mode(state.ruptured),
        notes=steel_bars_ignored(m),
        out_of_scope=[*beyond, *axial_force_ignored(m)],
        not_covered=beyond_bending(m, m.fc),
    )
