"""A strip of a flat slab, checked as a one-way slab."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from frpopt.codes.check import Check
from frpopt.codes.common.punching import (
    FLAT_SLABS,
)
from frpopt.codes.factors import Factors
from frpopt.core.member import Member

R = TypeVar("R")


def for_flat_slabs(check: Check, when_given: Sequence[str] = ()) -> Check:
    """A one-way slab's check, on a strip of a flat slab as wide as `b`."""

    def on_strip(function: Callable[[Member, Factors], R]) -> Callable[[Member, Factors], R]:
        return lambda m, f: function(m.replace(member="slab"), f)

    return replace(
        check,
        compute=on_strip(check.compute),
        members=FLAT_SLABS,
        modes={mode: on_strip(resistance) for mode, resistance in check.modes.items()},
        when_given=tuple(when_given) or check.when_given,
    )
