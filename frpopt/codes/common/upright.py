"""An existing column or wall with FRP along it, under an axial force and a moment."""

from dataclasses import replace

import numpy as np

from frpopt.codes.clause import is_recording, show
from frpopt.codes.common import columns
from frpopt.codes.common.bonded import Sheet, is_column, is_in_plane, is_wall
from frpopt.codes.common.strengthened import (
    Failure,
    Materials,
    frp_layer,
    mode_of,
    steel,
    steel_at_faces,
)
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member
from frpopt.mechanics.interaction import Interaction, Point
from frpopt.mechanics.section import Layer, Section

_WALL_AXIAL_CAP = 0.80
"""The share of its squash load that every parent code allows a member with no spiral."""
_STEPS = 12
SPREAD = tuple((n / _STEPS, (0.5 if n in (0, _STEPS) else 1) / _STEPS) for n in range(_STEPS + 1))
"""Positions from 0 to 1, and shares, of the layers that stand for something spread evenly."""


def upright_section(m: Member, factor: Array = 1.0) -> Section:
    """A column as it stood, with its steel all round; or a wall. One call takes one of the two."""
    if np.all(is_column(m)):
        rows = columns.bar_rows(m.replace(af=m.a_s))
        layers = tuple(steel(m, depth, share * m.a_s, factor) for depth, share in rows)
    else:
        layers = steel_at_faces(m, factor)
        if np.any(m.a_s_web > 0):
            layers += tuple(steel(m, at * m.h, share * m.a_s_web, factor) for at, share in SPREAD)
    return Section(columns.outline(m), layers)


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
        self._layers = {"steel": existing.layers, "FRP": self._spread(m)}
        section = Section(existing.outline, existing.layers + self._layers["FRP"])
        laws = materials.laws()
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

    def under_wall_cap(self, m: Member, axial: Array) -> Failure:
        """A wall has no axial check, so past the cap on its axial force it resists no moment."""
        failure = self.at_axial(axial)
        over = is_wall(m) & (axial > _WALL_AXIAL_CAP * self._diagram.concentric())
        return replace(failure, moment=np.where(over, 0, failure.moment))

    def at_eccentricity(self, eccentricity: Array) -> Failure:
        return self._failure(self._diagram.at_eccentricity(eccentricity))

    def _show_forces(self, point: Point, curvature: Array) -> None:
        axis, middle = point.neutral_axis, self._diagram.height / 2
        show("ε_c", curvature * axis, "", "Strain at the compression face")
        concrete, its_moment = point.axial, point.moment
        for name, layers in self._layers.items():
            forces = [(bar.force(bar.strain(axis, curvature)), bar.depth) for bar in layers]
            force = sum(tension for tension, _ in forces)
            moment = sum(tension * (depth - middle) for tension, depth in forces)
            concrete, its_moment = concrete + force, its_moment - moment
            show(f"T_{name}", force, "kN", f"Net tension in the {name}, with any factor on it")
            show(f"M_{name}", moment, "kN·m", "Its moment about mid-depth")
        show("C", concrete, "kN", "Force in the concrete or masonry, with any factor on it")
        show("M_C", its_moment, "kN·m", "Its moment about mid-depth")
        show("N", point.axial, "kN", "Axial force: C less the tensions")

    def _failure(self, point: Point) -> Failure:
        axis, outer, lost = point.neutral_axis, self._outer, point.ruptured & self._frp.present
        at_loss = (self._materials.frp_limit - outer.prestrain) / (outer.depth - axis)
        curvature = np.where(lost, at_loss, self._materials.crushing_strain / axis)
        show("c", axis, "mm", "Depth of the neutral axis, from equilibrium")
        if is_recording():
            self._show_forces(point, curvature)
        strain = show("ε_s", curvature * (self._steel_depth - axis), "", "Strain in the steel")
        moment = show("M", np.maximum(point.moment, 0), "kN·m", "Sum of the three moments")
        return Failure(moment, mode_of(lost, self._frp, self._materials), strain, point.axial)
