"""Gaps between bars, the most that a section can hold, and the ties of a column."""

from functools import partial

import numpy as np

from frpopt.codes.check import BEAMS, Check, Outcome, check
from frpopt.codes.common import columns
from frpopt.codes.common.british.materials import beam_area
from frpopt.codes.common.detailing import clear_gap, layer_gap, outermost_cover, spacing_needs
from frpopt.codes.common.scope import bundled
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.core.shapes import gross_area

ALL_KINDS = (*BEAMS, "flat-slab", *columns.COMPRESSION_MEMBERS)

detailing_rule = partial(check, group="detailing")
parent_rule = partial(detailing_rule, standing="parent")


def tighter(first: tuple[Array, Array], second: tuple[Array, Array]) -> tuple[Array, Array]:
    """Of two pairs of capacity and demand, the one nearer to failing."""
    second_governs = second[1] * np.maximum(first[0], 0) > first[1] * second[0]
    capacity, demand = (np.where(second_governs, b, a) for a, b in zip(first, second, strict=True))
    return capacity, demand


def gaps_outcome(m: Member, in_layer: Array, between_layers: Array) -> Outcome:
    gaps = tighter((clear_gap(m), in_layer), (layer_gap(m), between_layers))
    return Outcome(*gaps, not_covered=bundled(m), also_needs=spacing_needs(m))


def cover_outcome(m: Member, margin: float) -> Outcome:
    """The bar's size counts from the main bar, and the aggregate's from whatever is outermost."""

    def least(m: Member) -> Array:
        links = np.nan_to_num(m.dbv)
        return np.maximum(np.maximum(m.aggregate, links), m.db - links) + margin

    return outermost_cover(m, least)


def tie_spacing_check(reference: str) -> Check:
    @parent_rule("tie-spacing", reference, needs=("db", "s"), unit="mm", members=columns.COLUMN)
    def tie_spacing(m: Member, f: Factors) -> Outcome:
        """Ties at most 12 bar sizes apart."""
        return Outcome(12 * m.db, columns.tie_pitch(m))

    return tie_spacing


def max_reinforcement_check(reference: str) -> Check:
    """4% of the concrete, but 6% in a column that is cast upright."""
    kinds = (*BEAMS, *columns.COMPRESSION_MEMBERS)

    @parent_rule("max-reinforcement", reference, needs=("af",), unit="mm²", members=kinds)
    def max_reinforcement(m: Member, f: Factors) -> Outcome:
        """Most bars that leave room to place the concrete."""
        area = np.where(np.isin(m.member, BEAMS), beam_area(m), gross_area(m))
        limit = np.where(m.member == "column", 0.06, 0.04)
        return Outcome(limit * area, m.af, also_needs=columns.shape_needs(m))

    return max_reinforcement
