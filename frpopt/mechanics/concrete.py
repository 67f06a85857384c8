"""Stress-strain laws of concrete in compression. Strains are positive and never below zero."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from frpopt.core.arrays import Array


class ConcreteLaw(Protocol):
    """A section needs only these two integrals, from zero up to a strain."""

    def area(self, strain: Array) -> Array:
        """∫ σ dε"""

    def first_moment(self, strain: Array) -> Array:
        """∫ σ ε dε"""


@dataclass(frozen=True)
class Block:
    """A uniform `stress` over `depth_ratio` of the compression zone. Holds only at crushing."""

    stress: Array
    depth_ratio: Array
    crushing_strain: Array

    @property
    def _onset(self) -> Array:
        return (1 - self.depth_ratio) * self.crushing_strain

    def area(self, strain: Array) -> Array:
        return self.stress * np.maximum(strain - self._onset, 0)

    def first_moment(self, strain: Array) -> Array:
        return self.area(strain) * (strain + self._onset) / 2


@dataclass(frozen=True)
class ParabolaRectangle:
    """σ = strength · (1 − (1 − ε/peak_strain)^exponent), and then constant."""

    strength: Array
    peak_strain: Array = 0.002
    exponent: Array = 2

    def area(self, strain: Array) -> Array:
        n = self.exponent
        _, power = self._to_peak(strain)
        return self.strength * (strain - self.peak_strain / (n + 1) * (1 - power))

    def first_moment(self, strain: Array) -> Array:
        n = self.exponent
        rest, power = self._to_peak(strain)
        missing = (1 - power) / (n + 1) - (1 - power * rest) / (n + 2)
        return self.strength * (strain * strain / 2 - self.peak_strain**2 * missing)

    def _to_peak(self, strain: Array) -> tuple[Array, Array]:
        rest = np.maximum(1 - strain / self.peak_strain, 0)
        return rest, rest**self.exponent * rest


@dataclass(frozen=True)
class Parabola:
    """σ = strength · (2x − x²) with x = ε/peak_strain: it falls after the peak, to zero."""

    strength: Array
    peak_strain: Array

    def area(self, strain: Array) -> Array:
        x = np.minimum(strain / self.peak_strain, 2)
        return self.strength * self.peak_strain * x * x * (1 - x / 3)

    def first_moment(self, strain: Array) -> Array:
        x = np.minimum(strain / self.peak_strain, 2)
        return self.strength * self.peak_strain**2 * x * x * x * (2 / 3 - x / 4)


_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)
_GAUSS = tuple(zip((_NODES + 1) / 2, _WEIGHTS / 2, strict=True))


@dataclass(frozen=True)
class Thorenfeldt:
    """The curve of Thorenfeldt, Tomaszewicz and Jensen, with Collins and Mitchell's constants.

    `fc` sets the shape, and `factor` scales the stress.
    """

    fc: Array
    factor: Array = 1.0

    def area(self, strain: Array) -> Array:
        return self._integral(strain, 0)

    def first_moment(self, strain: Array) -> Array:
        return self._integral(strain, 1)

    def _integral(self, strain: Array, order: int) -> Array:
        # The constants lose their meaning in very weak concrete, where n would fall to 1.
        shape_fc = np.maximum(self.fc, 10)
        n = 0.8 + shape_fc / 17
        peak = shape_fc / (3320 * np.sqrt(shape_fc) + 6900) * n / (n - 1)
        softening = np.maximum(0.67 + shape_fc / 62, 1)
        reach = strain / peak

        def branch(start: float, length: Array, power: Array) -> Array:
            total: Array = 0.0
            for node, weight in _GAUSS:
                x = start + node * length
                total = total + weight * (x * x if order else x) / (n - 1 + x**power)
            return total * length

        total = branch(0, np.minimum(reach, 1), n)
        if np.any(reach > 1):
            total = total + branch(1, np.maximum(reach - 1, 0), n * softening)
        return self.factor * self.fc * n * peak ** (order + 1) * total
