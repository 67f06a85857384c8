"""The model error of a strengthened member, shared between the plain member and the FRP's gain.

Tests of strengthened members scatter far more than those of plain ones. Were their error applied to
the whole resistance, bonding a sheet to a beam would make it less reliable under the same load.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from frpopt.analyses.reference import Truth
from frpopt.analyses.uncertainty.model_errors import ChosenErrors, choose_errors
from frpopt.codes.common.bonded import without_frp
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.files.statistics import ModelError

GAIN_METHOD = (
    "A strengthened member is never weaker than it was. The plain member keeps its own model "
    "error, and the gain from the FRP takes a lognormal one that gives the whole the mean and the "
    "variance of the tests; both stand at the same fractile (assumed)."
)
_LEAST_GAIN = 0.05
"""A gain counts as at least this share of the resistance, so that its error stays finite."""

Moments = tuple[Array, Array]
"""A mean and a COV, for each member."""


def _at_same_fractile(value: Array, own: Moments, other: Moments) -> Array:
    """The value of one lognormal variable where another has `value`."""
    spread, other_spread = (np.sqrt(np.log1p(cov**2)) for _, cov in (own, other))
    normal = (np.log(value / own[0]) + spread**2 / 2) / spread
    return other[0] * np.exp(other_spread * normal - other_spread**2 / 2)


@dataclass(frozen=True)
class Gain:
    plain_errors: ChosenErrors
    applies: Array
    whole: Moments
    plain: Moments
    gained: Moments

    def resistance(self, error: Array, strengthened: Array, plain: Array, row: Array) -> Array:
        """From the model error of the whole, and the resistances with and without the FRP."""
        whole, *parts = ((m[row], v[row]) for m, v in (self.whole, self.plain, self.gained))
        of_plain, of_gain = (_at_same_fractile(error, whole, part) for part in parts)
        shared = of_plain * plain + of_gain * np.maximum(strengthened - plain, 0)
        return np.where(self.applies[row], shared, error * strengthened)


def gain_of(
    entries: Sequence[ModelError], truth: Truth, m: Member, own: ChosenErrors
) -> Gain | None:
    """For flat members at their means; None unless the FRP adds to the scatter of some of them."""
    if not np.any((m.plies > 0) | (m.plies_long > 0) | (m.a_nsm > 0)):
        return None
    with np.errstate(all="ignore"):
        plain = choose_errors(entries, truth, without_frp(m))
        share = np.minimum(truth.resistance(without_frp(m)) / truth.resistance(m), 1 - _LEAST_GAIN)
    (bias, cov), (plain_bias, plain_cov) = own.moments(), plain.moments()
    applies = (plain.choice >= 0) & (cov > plain_cov) & (share > 0)
    if not np.any(applies) or any(e.dist != "lognormal" for e in (*own.entries, *plain.entries)):
        return None
    mean = np.maximum(bias - plain_bias * share, _LEAST_GAIN * (1 - share))
    variance = np.maximum((bias * cov) ** 2 - (plain_bias * plain_cov * share) ** 2, 0)
    gained = mean / (1 - share), np.sqrt(variance) / mean
    return Gain(plain, applies, (bias, cov), (plain_bias, plain_cov), gained)
