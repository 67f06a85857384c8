"""A design space: the choices that a brief leaves open, and the layouts that they make."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import Any, ClassVar

import numpy as np

from frpopt.codes.code import Code
from frpopt.codes.factors import FactorValues
from frpopt.core.arrays import Array
from frpopt.core.errors import InputError
from frpopt.core.member import Member
from frpopt.members.layouts.bill import Bill
from frpopt.members.layouts.drawing import Drawing

Columns = dict[str, Array]
Options = Mapping[str, Iterable[float]]

_SAME_SIZE = 0.03
"""A bar may be named by a rounded diameter."""


@dataclass(frozen=True)
class Stock:
    """A product that can be bought."""

    name: str
    columns: Mapping[str, Any]
    """What it sets in a member table."""
    density: float
    sizes: Mapping[float, tuple[float, float]]
    """The area and the strength of each diameter of bar."""
    rigid: bool = False


@dataclass(frozen=True)
class Brief:
    """What is asked for."""

    given: Mapping[str, Any]
    """The member's fixed columns, in a table's units."""
    offered: Mapping[str, Sequence[float]]
    """The options that replace the family's own. Products go by their place in `products`."""
    products: tuple[Stock, ...]
    code: Code
    values: FactorValues
    live_share: float = 0.5
    gain: float | None = None

    @cached_property
    def member(self) -> Member:
        return Member.of(**self.given)

    def require(self, *names: str) -> None:
        for name in names:
            if not self.member.has(name):
                raise InputError(f"a {self.member.member} needs {name} to be optimised. Add it.")

    def sizes(self, low: float, high: float, of: str = "product") -> list[float]:
        """The diameters on offer within a range, or failing that the nearest one."""
        places = self.offered.get(of, self.offered["product"])
        every = sorted({db for place in places for db in self.products[int(place)].sizes})
        within = [db for db in every if low <= db <= high]
        return within or [min(every, key=lambda db: min(abs(db - low), abs(db - high)))]


def steps(low: float, high: float, step: float) -> list[float]:
    """The multiples of `step` that cover a range."""
    return list(step * np.arange(max(np.floor(low / step), 1), np.ceil(high / step) + 1))


def excess(needed: Array, available: Array) -> Array:
    """How far something is from fitting: 0 if it does, and towards 1 if it is far."""
    with np.errstate(all="ignore"):
        return np.where(needed > available + 1e-9, np.minimum(1 - available / needed, 1), 0.0)


class Layouts(ABC):
    """Some layouts of one family of member. `self.b` is the value of the choice `b` in each."""

    kinds: ClassVar[tuple[str, ...]]
    essential: ClassVar[tuple[str, ...]] = ("flexure",)
    """A code that lacks one of these checks cannot design such a member."""
    follows: ClassVar[tuple[str, ...]] = ()
    """Columns that follow from a layout, and so cannot be given."""
    may_idle: ClassVar[tuple[str, ...]] = ()
    """Checks of actions that such a member need not bear, or that only give a capacity."""
    leading: ClassVar[tuple[str, ...]]
    """The choices that make a design a different one, and not just differently detailed."""
    bonded: ClassVar[bool] = False

    def __init__(self, brief: Brief, picked: Mapping[str, Array]) -> None:
        self.brief, self.picked, self.m = brief, picked, brief.member

    def __getattr__(self, name: str) -> Array:
        if name not in self.__dict__.get("picked", ()):
            raise AttributeError(f"{type(self).__name__} has no choice {name!r}")
        return self.picked[name]

    @classmethod
    @abstractmethod
    def options(cls, brief: Brief) -> Options:
        """The choices besides the product, with their usual values. Refuses a faulty brief."""

    @abstractmethod
    def misfits(self) -> dict[str, Array]:
        """Each reason why a layout cannot be built, with its `excess`."""

    @abstractmethod
    def bill(self) -> Bill: ...

    @abstractmethod
    def parts(self) -> dict[str, Columns]:
        """The rows of a member table that describe a layout, by name; the first is unnamed."""

    @abstractmethod
    def drawing(self) -> Drawing:
        """Of a single layout."""

    @abstractmethod
    def description(self) -> str:
        """Of a single layout, in a line."""

    @abstractmethod
    def basis(self) -> str:
        """What the bill is for, as in "one beam"."""

    @abstractmethod
    def notes(self) -> list[str]:
        """What the family assumes."""

    def depth(self) -> Array:
        return self.picked.get("h", self.m.h)

    def live_share(self) -> Array:
        """Of actions that no span's loads explain."""
        return self.brief.live_share

    def of_product(self, column: str, product: Array = None) -> Array:
        gap = "" if column == "fibre" else np.nan
        values = np.array([stock.columns.get(column, gap) for stock in self.brief.products])
        chosen = self.product if product is None else product
        return values[0] if np.all(values == values[0]) else values[np.asarray(chosen, dtype=int)]

    def bar(self, db: Array, product: Array = None) -> tuple[Array, Array]:
        """The area and strength of a bar. NaN where the product has no such size."""
        products = self.brief.products
        sizes = sorted({0.0, *(size for stock in products for size in stock.sizes)})
        table = np.array([[s.sizes.get(d, (np.nan, np.nan)) for d in sizes] for s in products])
        place = np.asarray(self.product if product is None else product, dtype=int)
        size = np.searchsorted(sizes, db)
        return table[place, size, 0], table[place, size, 1]

    def product_columns(self) -> Columns:
        offered = (self.brief.products[int(place)] for place in self.brief.offered["product"])
        names = dict.fromkeys(name for stock in offered for name in stock.columns)
        return {name: self.of_product(name) for name in names}

    @property
    def product_name(self) -> str:
        return self.brief.products[int(self.product)].name


@dataclass(frozen=True)
class Space:
    """A layout is a row of integers: the place of each open choice among its options."""

    family: type[Layouts]
    brief: Brief
    options: Mapping[str, Array]

    @classmethod
    def of(cls, family: type[Layouts], brief: Brief) -> "Space":
        for name in family.follows:
            if name in brief.given:
                raise InputError(
                    f"{name} follows from the layout. Remove it; to fix a choice, give its own "
                    "column, such as h, db or s."
                )
        products = {k: v for k, v in brief.offered.items() if k == "product"}
        options = {}
        for name, usual in {**products, **family.options(brief)}.items():
            values = [brief.given[name]] if name in brief.given else brief.offered.get(name, usual)
            if name.startswith("db"):
                values = {_on_offer(name, value, brief) for value in values}
            options[name] = np.array(sorted(values), dtype=float)
        return cls(family, brief, options)

    @cached_property
    def open(self) -> list[str]:
        return [name for name, values in self.options.items() if len(values) > 1] or ["product"]

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(self.options[name]) for name in self.open)

    @property
    def size(self) -> int:
        return prod(self.shape)

    def listed(self) -> dict[str, list[str]]:
        """The options of every choice, as text."""

        def text(name: str, value: float) -> str:
            return self.brief.products[int(value)].name if "product" in name else f"{value:g}"

        return {name: [text(name, v) for v in values] for name, values in self.options.items()}

    def layouts(self, x: Array) -> Layouts:
        """For rows of integers, or for a single one."""
        picked = {name: values[0] for name, values in self.options.items()}
        picked |= {name: self.options[name][x[..., k]] for k, name in enumerate(self.open)}
        return self.family(self.brief, picked)


def _on_offer(name: str, db: float, brief: Brief) -> float:
    sizes = brief.sizes(0, np.inf, "stirrup_product" if name == "dbv" else "product")
    nearest = min(sizes, key=lambda size: abs(size - db))
    if db and abs(nearest - db) > _SAME_SIZE * db:
        listed = ", ".join(f"{size:g}" for size in sizes)
        raise InputError(f"{name}: no product has a bar of {db:g} mm. Choose from: {listed}.")
    return nearest if db else 0.0
