"""Elastic properties of a section in service, before and after it cracks."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from frpopt.core.arrays import Array
from frpopt.mechanics.roots import find_root
from frpopt.mechanics.section import Layer, Section


@dataclass(frozen=True)
class Elastic:
    """A section transformed to concrete."""

    neutral_axis: Array
    inertia: Array
    modulus: Array

    def curvature(self, moment: Array) -> Array:
        return moment / (self.modulus * self.inertia)

    def strain(self, moment: Array, depth: Array) -> Array:
        """Tension is positive."""
        return self.curvature(moment) * (depth - self.neutral_axis)

    def top_stress(self, moment: Array) -> Array:
        """In the concrete at the compression face."""
        return moment * self.neutral_axis / self.inertia

    def cracking_moment(self, tensile_strength: Array, height: Array) -> Array:
        return tensile_strength * self.inertia / (height - self.neutral_axis)


def _concrete_above(section: Section, level: Array, power: int) -> Array:
    """The area (power 1), or its first or second moment about `level`, of the concrete above it."""
    steps = section.outline
    return sum(change * np.maximum(level - depth, 0) ** power for depth, change in steps) / power


def area_above(section: Section, level: Array) -> Array:
    """Of the concrete above that depth."""
    return _concrete_above(section, level, 1)


def uncracked(section: Section, height: Array, modulus: Array, bars: bool = False) -> Elastic:
    """The gross section or, with `bars`, the transformed one."""
    area, first, second = (_concrete_above(section, height, power) for power in (1, 2, 3))
    for layer in section.layers if bars else ():
        extra, arm = (layer.modulus / modulus - 1) * layer.area, height - layer.depth
        area, first, second = area + extra, first + extra * arm, second + extra * arm**2
    return Elastic(height - first / area, second - first**2 / area, modulus)


def cracked(section: Section, modulus: Array) -> Elastic:
    """No concrete in tension, and no FRP in compression."""

    def transformed(layer: Layer, axis: Array) -> Array:
        acts = (layer.depth > axis) | (layer.compression_limit > 0)
        return acts * layer.area * layer.modulus / modulus

    def imbalance(axis: Array) -> Array:
        bars = sum(transformed(bar, axis) * (bar.depth - axis) for bar in section.layers)
        return _concrete_above(section, axis, 2) - bars

    area = sum(transformed(layer, 0) for layer in section.layers)
    centroid = sum(transformed(layer, 0) * layer.depth for layer in section.layers) / area
    axis = 2 * centroid / (1 + np.sqrt(1 + 2 * section.outline[0][1] * centroid / area))
    if len(section.layers) > 1 or len(section.outline) > 1:
        deepest = reduce(np.maximum, (layer.depth for layer in section.layers))
        axis = find_root(imbalance, 0.0, deepest, axis)
    bars = sum(transformed(layer, axis) * (layer.depth - axis) ** 2 for layer in section.layers)
    return Elastic(axis, _concrete_above(section, axis, 3) + bars, modulus)
