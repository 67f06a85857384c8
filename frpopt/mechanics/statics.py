"""Elastic statics of simple, cantilever and continuous beams of equal spans.

Positions are shares of a span. Loads act downwards, and a sagging moment is positive.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property, reduce

import numpy as np

from frpopt.core.arrays import Array

_LEAST_LOAD = 1e-9
"""Keeps a moment diagram a parabola, in N·mm, where it has no uniform load."""


@dataclass(frozen=True)
class Load:
    uniform: Array = 0.0
    point: Array = 0.0
    """Each of the beam's point loads."""

    def __add__(self, other: "Load") -> "Load":
        return Load(self.uniform + other.uniform, self.point + other.point)

    def times(self, factor: Array) -> "Load":
        return Load(factor * self.uniform, factor * self.point)


@dataclass(frozen=True)
class Span:
    """One span, cut free with the moments at its ends."""

    length: Array
    uniform: Array
    points: tuple[tuple[Array, Array], ...]
    """Each point load with its position, from left to right."""
    left: Array = 0.0
    right: Array = 0.0

    @cached_property
    def _bow(self) -> Array:
        return np.maximum(self.uniform * self.length**2 / 2, _LEAST_LOAD)

    @cached_property
    def _pieces(self) -> list[tuple[Array, Array]]:
        """Between point loads M = start + slope x - bow x². The diagram is the least of these."""
        slope = self.right - self.left + self._bow
        slope = slope + sum(force * self.length * (1 - at) for force, at in self.points)
        pieces = [(self.left, slope)]
        for force, at in self.points:
            start, slope = pieces[-1]
            pieces.append((start + force * self.length * at, slope - force * self.length))
        return pieces

    def moment(self, x: Array) -> Array:
        lines = (start + slope * x for start, slope in self._pieces)
        return reduce(np.minimum, lines) - self._bow * x**2

    def shear(self, x: Array) -> Array:
        """Just to the left of `x`."""
        passed = sum(force * (at < x) for force, at in self.points)
        return (self._pieces[0][1] - 2 * self._bow * x) / self.length - passed

    @cached_property
    def crest(self) -> Array:
        """Where the moment is greatest, and the shear changes sign."""
        ends = [*(at for _, at in self.points), 1.0]
        tops = (
            np.minimum(slope / (2 * self._bow), end)
            for (_, slope), end in zip(self._pieces, ends, strict=True)
        )
        return np.maximum(reduce(np.maximum, tops), 0)

    def above(self, level: Array) -> tuple[Array, Array]:
        """The stretch where the moment exceeds `level`. With none, both ends are the crest."""
        first: Array = 0.0
        last: Array = 1.0
        with np.errstate(all="ignore"):
            for start, slope in self._pieces:
                # This form of the roots stays exact as the bow vanishes.
                root = np.sqrt(slope**2 + 4 * self._bow * (start - level))
                half = (slope + np.copysign(root, slope)) / 2
                one, other = half / self._bow, (level - start) / half
                first = np.maximum(first, np.minimum(one, other))
                last = np.minimum(last, np.maximum(one, other))
        found = first <= last
        return np.where(found, first, self.crest), np.where(found, last, self.crest)

    def mirrored(self) -> "Span":
        """As seen from its right end."""
        points = tuple((force, 1 - at) for force, at in reversed(self.points))
        return Span(self.length, self.uniform, points, self.right, self.left)


Pattern = tuple[bool, ...]
"""Which spans bear the full load."""


def rotation_terms(length: Array, uniform: Array, points: tuple[tuple[Array, Array], ...]) -> Array:
    """6 EI / L times the left and right end rotations of a simply supported span."""
    left = right = uniform * length**2 / 4
    for force, at in points:
        free = force * length * at * (1 - at)
        left, right = left + free * (2 - at), right + free * (1 + at)
    return left, right


@cache
def _flexibility(most: int) -> Array:
    """[n, j, k]: the moment at support j of n spans from a unit rotation term at support k."""
    table = np.zeros((most + 1, most + 1, most + 1))
    for n in range(2, most + 1):
        three_moments = 4 * np.eye(n - 1) + np.eye(n - 1, k=1) + np.eye(n - 1, k=-1)
        table[n, 1:n, 1:n] = -np.linalg.inv(three_moments)
    return table


@dataclass(frozen=True)
class Beam:
    """Equal spans, each with the same point loads. A cantilever has one, fixed at its left."""

    length: Array
    spans: Array = 1
    cantilever: Array = False
    points: Array = 0
    position: Array = np.nan
    """Of the first point load; the last mirrors it. On a cantilever, of the last. NaN for even."""

    @cached_property
    def most_spans(self) -> int:
        return int(np.max(self.spans, initial=1))

    @cached_property
    def positions(self) -> list[Array]:
        count, even = np.maximum(self.points, 1), np.isnan(self.position)
        first = np.where(even, 1 / (count + 1), self.position)
        step = (1 - 2 * first) / np.maximum(count - 1, 1)
        reach = np.where(even, 1, self.position)
        numbers = (np.minimum(k, count - 1) for k in range(int(np.max(self.points, initial=0))))
        return [
            np.where(self.cantilever, reach * (k + 1) / count, first + k * step) for k in numbers
        ]

    @cached_property
    def lopsided(self) -> Array:
        """True where a span between two supports is not loaded symmetrically."""
        off_centre = np.abs(self.position - 0.5) > 0
        return off_centre & (self.points == 1) & ~np.asarray(self.cantilever)

    def alternate(self, span: int) -> Pattern:
        """The pattern that makes this span sag most."""
        return tuple((k - span) % 2 == 0 for k in range(self.most_spans))

    def adjacent(self, support: int) -> Pattern:
        """The pattern that gives this support its largest moment and shear."""
        return tuple((k - support) % 2 == (k < support) for k in range(self.most_spans))

    def influence(self, support: int, source: int) -> Array:
        """The moment at a support from a unit rotation term at another."""
        return _flexibility(self.most_spans)[self.spans, support, source]

    def free_span(self, load: Load) -> Span:
        points = tuple((load.point * (k < self.points), at) for k, at in enumerate(self.positions))
        return Span(self.length, load.uniform, points)

    def under(self, pattern: Pattern, full: Load, least: Load) -> Callable[[int], Span]:
        """Gives any span by number, with `full` on the pattern's spans and `least` elsewhere."""
        free = {True: self.free_span(full), False: self.free_span(least)}
        terms = {k: rotation_terms(s.length, s.uniform, s.points) for k, s in free.items()}

        def at_support(support: int) -> Array:
            return sum(
                self.influence(support, k) * (terms[pattern[k - 1]][1] + terms[pattern[k]][0])
                for k in range(1, self.most_spans)
            )

        def span(number: int) -> Span:
            own, left = free[pattern[number]], at_support(number)
            if np.any(self.cantilever):
                arms = own.uniform * own.length / 2 + sum(force * at for force, at in own.points)
                left = np.where(self.cantilever, -arms * own.length, left)
            return replace(own, left=left, right=at_support(number + 1))

        return span

    def sagging(self, full: Load, least: Load) -> Array:
        """The largest sagging moment under any pattern."""
        largest: Array = 0.0
        for number in range(self.most_spans if np.any(self.lopsided) else 1):
            span = self.under(self.alternate(number), full, least)(number)
            peak = np.maximum(largest, span.moment(span.crest))
            largest = np.where((number < self.spans) & ~np.asarray(self.cantilever), peak, largest)
        return largest

    def hogging(self, full: Load, least: Load) -> Array:
        """The largest hogging moment under any pattern, as a positive number."""
        supports = range(self.most_spans if np.any(self.lopsided) else min(self.most_spans, 2))
        moments = (-self.under(self.adjacent(k), full, least)(k).left for k in supports)
        return reduce(np.maximum, moments) + 0.0
