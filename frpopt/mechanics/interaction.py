"""The resistance of a section to an axial force and a moment together."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

import numpy as np

from frpopt.core.arrays import Array
from frpopt.mechanics.concrete import ConcreteLaw
from frpopt.mechanics.equilibrium import Bending, resultants
from frpopt.mechanics.roots import find_root
from frpopt.mechanics.section import Section

_FAR = 1e4
"""A neutral axis this many heights away stands for a uniform strain."""


@dataclass(frozen=True)
class Point:
    """A point of the diagram. Compression is positive, and the moment is about mid-height."""

    axial: Array
    moment: Array
    neutral_axis: Array
    ruptured: Array


Excess = Callable[[Point], Array]
"""Zero at the point sought, and above zero on the side of more compression."""


def _either(where: Array, one: Point, other: Point) -> Point:
    pairs = zip(vars(one).values(), vars(other).values(), strict=True)
    return Point(*(np.where(where, a, b) for a, b in pairs))


@dataclass(frozen=True)
class Interaction:
    """Every plane of strain at which the top face crushes or a layer ruptures.

    The outline must have a bottom, at `height`. Bars displace no concrete, and carry compression
    up to their `compression_limit`.
    """

    section: Section
    height: Array
    at_crushing: ConcreteLaw
    at_rupture: ConcreteLaw
    crushing_strain: Array

    def concentric(self) -> Array:
        """The axial force with the whole section at the crushing strain."""
        return self._crushing(_FAR * self.height).axial

    def at_eccentricity(self, eccentricity: Array) -> Point:
        """Failure under a compression that acts this far above mid-height."""
        return self.at_demand(lambda axial: axial * eccentricity)

    def at_demand(self, moment: Callable[[Array], Array]) -> Point:
        """Failure under a compression that brings this `moment`, as in a slender column."""
        return self._find(lambda point: moment(np.maximum(point.axial, 0)) - point.moment, 0.0)

    def at_axial(self, axial: Array) -> Point:
        """Failure under a fixed axial force. No moment is left beyond the diagram's ends."""
        point = self._find(lambda point: point.axial - axial, -_FAR * self.height)
        reached = np.abs(point.axial - axial) <= 1e-4 * self.concentric()
        moment = np.where(reached, point.moment, 0 * point.moment)
        return Point(point.axial, moment, point.neutral_axis, point.ruptured)

    def diagram(self, points: int = 100) -> Point:
        """From pure tension to pure compression, along a new first axis."""
        balanced = self._balanced_axis()
        members = np.ndim(self._crushing(balanced).axial + self._rupture(balanced).axial)
        few = points // 4

        def steps(count: int) -> Array:
            spread = np.minimum(np.tan(np.linspace(0, np.pi / 2, count)), _FAR)
            return spread.reshape(-1, *[1] * members) * self.height

        if not self._can_rupture():
            return self._crushing(balanced + steps(points) / 2)
        tension = self._rupture(balanced - steps(few)[::-1] / 4)
        compression = self._crushing(balanced + steps(points - few) / 2)
        halves = (np.broadcast_arrays(*vars(half).values()) for half in (tension, compression))
        return Point(*(np.concatenate(pair) for pair in zip(*halves, strict=True)))

    def _find(self, excess: Excess, highest_axis: Array) -> Point:
        balanced, h = self._balanced_axis(), self.height
        limit = self._crushing(balanced)
        ruptures = excess(limit) > 0

        def crushing(share: Array) -> Point:
            """`share` is c / (c + h), which keeps the bracket short."""
            return self._crushing(h * share / (1 - share))

        # NaN ends the search at once where the answer lies on the other branch.
        share = find_root(
            lambda share: np.where(ruptures, np.nan, excess(crushing(share))),
            balanced / (balanced + h),
            _FAR / (_FAR + 1),
            0.4,
        )
        crushed = crushing(share)
        if not np.any(ruptures):
            return crushed
        return _either(ruptures, self._find_rupture(excess, highest_axis, limit), crushed)

    def _find_rupture(self, excess: Excess, highest_axis: Array, limit: Point) -> Point:
        if not self._can_rupture():
            return limit
        balanced = limit.neutral_axis
        # Measured up from below the balanced axis, so that the unknown is positive.
        origin, ruptures = balanced + self.height, excess(limit) > 0
        rise = find_root(
            lambda rise: np.where(ruptures, -excess(self._rupture(origin - rise)), np.nan),
            self.height,
            origin - highest_axis,
            self.height + balanced / 4,
        )
        # Two laws of concrete give two balanced points, which a straight line joins.
        last = self._rupture(balanced)

        def between(share: Array) -> Point:
            axial = last.axial + share * (limit.axial - last.axial)
            moment = last.moment + share * (limit.moment - last.moment)
            return Point(axial, moment, balanced, np.True_)

        point = self._rupture(origin - rise)
        if not np.any(on_line := ruptures & (excess(last) < 0)):
            return point
        share = find_root(lambda s: np.where(on_line, excess(between(s)), np.nan), 0.0, 1.0, 0.5)
        return _either(on_line, between(share), point)

    def _can_rupture(self) -> bool:
        return any(layer.rupture_strain is not None for layer in self.section.layers)

    def _balanced_axis(self) -> Array:
        laws = self.at_crushing, self.at_rupture
        return Bending(self.section, *laws, self.crushing_strain).balanced_axis()

    def _crushing(self, axis: Array) -> Point:
        curvature = self.crushing_strain / axis
        forces = resultants(self.section, self.at_crushing, axis, curvature, self.height / 2)
        return Point(*forces, axis, np.False_)

    def _rupture(self, axis: Array) -> Point:
        radii = (
            (layer.depth - axis) * (layer.area > 0) / (layer.rupture_strain - layer.prestrain)
            for layer in self.section.layers
            if layer.rupture_strain is not None
        )
        curvature, middle = 1 / reduce(np.maximum, radii, 1e-9), self.height / 2
        plain = Section(self.section.outline, ())
        axial, moment = resultants(plain, self.at_rupture, np.maximum(axis, 0), curvature, middle)
        for layer in self.section.layers:
            tension = layer.force(layer.strain(axis, curvature))
            axial, moment = axial - tension, moment + tension * (layer.depth - middle)
        return Point(axial, moment, axis, np.True_)
