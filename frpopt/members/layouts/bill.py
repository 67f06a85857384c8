"""What a layout is made of, in mm. Every field is an array over the layouts."""

from dataclasses import dataclass

from frpopt.core.arrays import Array


@dataclass(frozen=True)
class Bars:
    mark: str
    product: Array
    """Its place among the brief's products."""
    db: Array
    area: Array
    count: Array
    length: Array
    bends: Array = 0


@dataclass(frozen=True)
class Strips:
    mark: str
    product: Array
    plies: Array
    width: Array
    count: Array
    length: Array


@dataclass(frozen=True)
class Bill:
    fc: Array = None
    """None where no concrete is cast."""
    concrete: Array = 0.0
    formwork: Array = 0.0
    bars: tuple[Bars, ...] = ()
    strips: tuple[Strips, ...] = ()
