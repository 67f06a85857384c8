"""The deflection of a beam, from any relation between moment and curvature."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from frpopt.core.arrays import Array
from frpopt.mechanics.statics import Beam, Load, Span, rotation_terms

_GAUSS = (np.polynomial.legendre.leggauss(3)[0] + 1) / 2
_FIT = np.linalg.inv(np.vander(_GAUSS, increasing=True))
"""From values at the Gauss points to the coefficients of the parabola through them."""


@dataclass(frozen=True)
class Curvature:
    """How a section bends. Moments and curvatures are positive, whichever way it bends."""

    at: Callable[[Array], Array]
    """Called with moments that have axes of their own before those of the members."""
    cracking: Array = np.nan
    """The moment at which the curvature jumps or kinks, if it does."""


class _Bent:
    """A span's curvature, as a parabola on each stretch where it is smooth."""

    def __init__(
        self, span: Span, sagging: Curvature, hogging: Curvature | None, shape: tuple[int, ...]
    ) -> None:
        breaks = [0.0, 1.0, span.crest, *(at for _, at in span.points)]
        levels = [sagging.cracking] + ([0.0, -hogging.cracking] if hogging else [])
        breaks += [x for level in levels if not np.isnan(level).all() for x in span.above(level)]
        nodes = np.sort([np.broadcast_to(x, shape) for x in breaks], axis=0)
        self._starts, self._widths = nodes[:-1], np.diff(nodes, axis=0)
        moment = span.moment(self._starts + np.multiply.outer(_GAUSS, self._widths))
        curvature = sagging.at(np.maximum(moment, 1e-6))
        if hogging:
            # A stretch of no width may round to either sign, and must not ask for absent bars.
            curvature = np.where(moment < 0, -hogging.at(np.maximum(-moment, 1e-6)), curvature)
            curvature = np.where(self._widths < 1e-7, 0, curvature)
        self._terms = np.tensordot(_FIT, curvature, 1) * span.length**2
        self._turns = self._widths * (self._terms[0] + self._terms[1] / 2 + self._terms[2] / 3)
        self.left_slope = self.off_tangent(1.0)
        self.right_slope = self._turns.sum(axis=0) - self.left_slope

    def off_tangent(self, x: Array) -> Array:
        """How far the beam at `x` lies above the tangent at its left end."""
        inside = np.clip(x - self._starts, 0, self._widths)
        u = inside / np.maximum(self._widths, 1e-12)
        constant, linear, square = self._terms
        within = inside**2 * (constant / 2 + u * (linear / 6 + u * square / 12))
        return (within + self._turns * np.maximum(x - self._starts - self._widths, 0)).sum(axis=0)

    def below_chord(self, x: Array) -> Array:
        return x * self.left_slope - self.off_tangent(x)


def largest_deflection(
    beam: Beam,
    full: Load,
    least: Load,
    sagging: Curvature,
    hogging: Curvature | None,
    shape: tuple[int, ...],
) -> Array:
    """The largest downward deflection under the worst pattern; `shape` is that of the result.

    Cracked spans under elastic moments do not quite meet at the same slope. The unit load of the
    virtual work therefore acts on the continuous beam, which cancels that error to the first order.
    """
    lopsided = np.any(beam.lopsided)
    largest: Array = -np.inf
    for first in range(min(2, beam.most_spans) if lopsided else 1):
        span = beam.under(beam.alternate(first), full, least)
        bent = [_Bent(span(k), sagging, hogging, shape) for k in range(beam.most_spans)]
        if beam.most_spans == 1 and not lopsided:
            return np.where(beam.cantilever, -bent[0].left_slope, bent[0].below_chord(0.5))
        for number in range(first, beam.most_spans if lopsided else 1, 2):
            peak = _peak(_profile(beam, bent, number), span(number).crest)
            peak = np.where(beam.cantilever, -bent[0].left_slope, peak)
            largest = np.where(number < beam.spans, np.maximum(largest, peak), largest)
    return largest


def _profile(beam: Beam, bent: list[_Bent], number: int) -> Callable[[Array], Array]:
    """The deflection along one span, as a function of position."""
    kinks = {
        k: np.where(k < beam.spans, bent[k - 1].right_slope + bent[k].left_slope, 0)
        for k in range(1, beam.most_spans)
    }
    by_left, by_right = (
        sum(beam.influence(k, end) * kink for k, kink in kinks.items())
        for end in (number, number + 1)
    )

    def deflection(x: Array) -> Array:
        left, right = rotation_terms(1.0, 0.0, ((1.0, x),))
        return bent[number].below_chord(x) + left * by_left + right * by_right

    return deflection


def _peak(deflection: Callable[[Array], Array], crest: Array) -> Array:
    """Climbs from between the moment's crest and midspan, in ever shorter steps."""
    x = (crest + 0.5) / 2
    best = deflection(x)
    for step in (0.12, 0.06, 0.03, 0.015):
        for trial in (np.maximum(x - step, 0), np.minimum(x + step, 1)):
            found = deflection(trial)
            x, best = np.where(found > best, trial, x), np.maximum(found, best)
    return best
