"""The shape of a cross-section and its reinforcement. Depths are from the compression face."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from frpopt.core.arrays import Array

STEEL_MODULUS = 200_000.0

Outline = tuple[tuple[Array, Array], ...]
"""Each depth at which the width changes, with the change. The first is the top face, at 0."""


@dataclass(frozen=True)
class Layer:
    """Reinforcement at one depth. Tension is positive. The defaults suit FRP.

    A member that lacks the layer has an `area` of zero there, and finite values otherwise.
    """

    depth: Array
    area: Array
    modulus: Array
    rupture_strain: Array | None = None
    """The strain at which the layer is lost, by rupture or debonding."""
    yield_stress: Array | None = None
    compression_limit: Array = 0.0
    """The largest compressive stress, as a positive number."""
    prestrain: Array = 0.0
    """Its strain when the concrete beside it has none: above zero in a tendon, below zero in FRP
    bonded to a loaded member."""
    factor: Array = 1.0
    """A resistance factor on its force."""

    def strain(self, neutral_axis: Array, curvature: Array) -> Array:
        return curvature * (self.depth - neutral_axis) + self.prestrain

    def stress(self, strain: Array) -> Array:
        """Rupture is a limit state of the section, so the stress does not drop here."""
        stress = np.maximum(self.modulus * strain, -self.compression_limit)
        return stress if self.yield_stress is None else np.minimum(stress, self.yield_stress)

    def force(self, strain: Array) -> Array:
        return self.factor * self.area * self.stress(strain)


def steel_layer(depth: Array, area: Array, yield_stress: Array, factor: Array = 1.0) -> Layer:
    """Elastic and then plastic, in tension and compression."""
    return Layer(depth, area, STEEL_MODULUS, None, yield_stress, yield_stress, factor=factor)


@dataclass(frozen=True)
class Section:
    outline: Outline
    layers: tuple[Layer, ...]


def rectangle(width: Array, height: Array | None = None) -> Outline:
    """Without a `height` it has no bottom, which bending alone never needs."""
    return ((0.0, width),) if height is None else ((0.0, width), (height, -width))


def tee(web: Array, flange_width: Array, flange_depth: Array) -> Outline:
    """A web under a flange, with no bottom. Where the flange is NaN it is a rectangle."""
    if np.isnan(flange_width).all():
        return rectangle(web)
    overhang = np.nan_to_num(flange_width - web)
    return ((0.0, web + overhang), (np.nan_to_num(flange_depth), -overhang))


def circle(diameter: Array, strips: int = 48) -> Outline:
    """Strips of the right area, thinner towards the top and bottom."""
    angles = np.linspace(0, np.pi, strips + 1)
    depths = (1 - np.cos(angles)) / 2
    areas = (angles - np.sin(angles) * np.cos(angles)) / 4
    widths = [0.0, *(np.diff(areas) / np.diff(depths)), 0.0]
    changes = [lower - upper for upper, lower in pairwise(widths)]
    return tuple((y * diameter, w * diameter) for y, w in zip(depths, changes, strict=True))
