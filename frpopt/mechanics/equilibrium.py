"""Strain compatibility: the one solver for every section at its ultimate state."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from frpopt.core.arrays import Array
from frpopt.mechanics.concrete import ConcreteLaw
from frpopt.mechanics.roots import find_root
from frpopt.mechanics.section import Layer, Section

_TINY = 1e-9
_SECANT_STEPS = 4


@dataclass(frozen=True)
class State:
    """A plane of strain, and the moment that goes with it."""

    neutral_axis: Array
    curvature: Array
    moment: Array
    ruptured: Array
    """True where a layer reached its limit, false where the concrete did."""

    @property
    def top_strain(self) -> Array:
        return self.curvature * self.neutral_axis

    def strain(self, layer: Layer) -> Array:
        return layer.strain(self.neutral_axis, self.curvature)


def _over_outline(
    section: Section, integral: Callable[[Array], Array], neutral_axis: Array, curvature: Array
) -> Array:
    (_, top_width), *steps = section.outline
    total = top_width * integral(curvature * neutral_axis)
    for depth, change in steps:
        total = total + change * integral(curvature * np.maximum(neutral_axis - depth, 0))
    return total


def concrete_resultant(
    section: Section, law: ConcreteLaw, neutral_axis: Array, curvature: Array
) -> tuple[Array, Array]:
    """The concrete's compressive force, and the depth at which it acts."""
    area = _over_outline(section, law.area, neutral_axis, curvature)
    first_moment = _over_outline(section, law.first_moment, neutral_axis, curvature)
    return area / curvature, neutral_axis - first_moment / (np.maximum(area, 1e-300) * curvature)


def axial_force(section: Section, law: ConcreteLaw, neutral_axis: Array, curvature: Array) -> Array:
    """The net compression on the section."""
    force = _over_outline(section, law.area, neutral_axis, curvature) / curvature
    for layer in section.layers:
        force = force - layer.force(layer.strain(neutral_axis, curvature))
    return force


def resultants(
    section: Section, law: ConcreteLaw, neutral_axis: Array, curvature: Array, about: Array
) -> tuple[Array, Array]:
    """The net compression, and the moment about the depth `about`, for any plane of strain."""
    force, depth = concrete_resultant(section, law, neutral_axis, curvature)
    moment = force * (about - depth)
    for layer in section.layers:
        tension = layer.force(layer.strain(neutral_axis, curvature))
        force, moment = force - tension, moment + tension * (layer.depth - about)
    return force, moment


@dataclass(frozen=True)
class Bending:
    """A section with its concrete, bent until the concrete crushes or a layer ruptures."""

    section: Section
    at_crushing: ConcreteLaw
    at_rupture: ConcreteLaw
    crushing_strain: Array
    axial: Array = 0.0
    """A compression that acts at the depth `axial_depth`, about which the moment is taken."""
    axial_depth: Array = 0.0

    def crushing(self) -> State:
        """The concrete at its limit, whatever the strength of the layers."""
        law, strain = self.at_crushing, self.crushing_strain
        depth = self._elastic_axis()
        if not self._is_linear():
            deepest = reduce(np.maximum, (layer.depth for layer in self.section.layers))
            depth = self._solve(law, lambda c: strain / c, 1e3 * deepest, depth)
        return self._state(law, depth, strain / depth, ruptured=False)

    def rupture(self) -> State:
        """The first layer at its limit, with the neutral axis no deeper than balanced."""
        law = self.at_rupture
        if self._is_linear() and self._brittle_layers:
            depth, settled = self._linear_rupture_axis()
        else:
            depth, settled = np.nan, np.False_
        if not settled.all():
            balanced = self.balanced_axis()
            guess = np.where(np.isnan(depth), 0.8 * balanced, depth)
            solved = self._solve(law, self._rupture_curvature, balanced, guess)
            depth = np.where(settled, depth, solved)
        return self._state(law, depth, self._rupture_curvature(depth), ruptured=True)

    def ultimate(self) -> State:
        """Whichever comes first. A section ruptures if crushing would overstrain a layer."""
        crushed = self.crushing()
        ruptures = crushed.neutral_axis < self.balanced_axis()
        if not np.any(ruptures):
            return State(crushed.neutral_axis, crushed.curvature, crushed.moment, ruptures)
        ruptured = self.rupture()
        return State(
            np.where(ruptures, ruptured.neutral_axis, crushed.neutral_axis),
            np.where(ruptures, ruptured.curvature, crushed.curvature),
            np.where(ruptures, ruptured.moment, crushed.moment),
            ruptures,
        )

    def balanced_axis(self) -> Array:
        """The neutral axis when the concrete and a layer reach their limits together."""
        strain = self.crushing_strain
        depths = (depth * strain / (strain + reserve) for depth, reserve in self._brittle_layers)
        return reduce(np.maximum, depths, 2 * _TINY)

    @cached_property
    def _brittle_layers(self) -> list[tuple[Array, Array]]:
        """The depth of each layer that can rupture (0 if absent), and the strain left to it."""
        return [
            (
                layer.depth * (layer.area > 0),
                np.maximum(layer.rupture_strain - layer.prestrain, _TINY),
            )
            for layer in self.section.layers
            if layer.rupture_strain is not None
        ]

    def _rupture_curvature(self, neutral_axis: Array) -> Array:
        radii = ((depth - neutral_axis) / reserve for depth, reserve in self._brittle_layers)
        return 1 / reduce(np.maximum, radii, _TINY)

    def _is_linear(self) -> bool:
        """Whether `_elastic_axis` is exact: one width, and one elastic layer with no prestrain."""
        layer, *others = self.section.layers
        plain = not others and len(self.section.outline) == 1 and layer.yield_stress is None
        return plain and not np.count_nonzero(layer.prestrain) and not np.count_nonzero(self.axial)

    def _elastic_axis(self) -> Array:
        """The neutral axis at crushing if the top width held throughout and no layer yielded."""
        strain, layers = self.crushing_strain, self.section.layers
        stiffnesses = [layer.factor * layer.area * layer.modulus for layer in layers]
        stiffness = np.maximum(sum(stiffnesses), _TINY)
        depth = (
            sum(k * layer.depth for k, layer in zip(stiffnesses, layers, strict=True)) / stiffness
        )
        concrete = self.section.outline[0][1] * self.at_crushing.area(strain) / (strain * strain)
        return np.maximum(2 * depth / (1 + np.sqrt(1 + 4 * concrete * depth / stiffness)), _TINY)

    def _linear_rupture_axis(self) -> tuple[Array, Array]:
        """The neutral axis of a linear section at rupture, and where it has settled.

        The root of the concrete's force is nearly straight in the depth of the axis, so a few
        secant steps need no bracket. Reliability studies spend most of their time here.
        """
        law, (layer,), limit = self.at_rupture, self.section.layers, self.crushing_strain
        ((_, reserve),) = self._brittle_layers

        def compression(share: Array) -> Array:
            below = 1 - share
            return np.sqrt(law.area(reserve * share / below) * below)

        last = balanced = limit / (limit + reserve)
        most = np.sqrt(law.area(limit) * (1 - balanced))
        tension = np.sqrt(
            layer.force(reserve) * reserve / (self.section.outline[0][1] * layer.depth)
        )
        tension = np.minimum(tension, most)
        share, last_gap = balanced * (tension / most) ** 1.25, most - tension
        for _ in range(_SECANT_STEPS):
            gap = compression(share) - tension
            rise = gap - last_gap
            step = gap * (share - last) * rise / (rise * rise + 1e-30)
            last, last_gap, share = share, gap, np.minimum(np.abs(share - step), balanced)
        return layer.depth * share, np.asarray(np.abs(gap) <= 2e-5 * tension)

    def _solve(
        self, law: ConcreteLaw, curvature: Callable[[Array], Array], deepest: Array, guess: Array
    ) -> Array:
        def excess(depth: Array) -> Array:
            return axial_force(self.section, law, depth, curvature(depth)) - self.axial

        return find_root(excess, _TINY, deepest, guess)

    def _state(self, law: ConcreteLaw, depth: Array, curvature: Array, ruptured: bool) -> State:
        # About the concrete's resultant, so that a capped axis still gives force × lever arm.
        _, centre = concrete_resultant(self.section, law, depth, curvature)
        moment = self.axial * (self.axial_depth - centre)
        for layer in self.section.layers:
            moment = moment + layer.force(layer.strain(depth, curvature)) * (layer.depth - centre)
        return State(depth, curvature, moment, np.bool_(ruptured))
