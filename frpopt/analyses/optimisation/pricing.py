"""The cost and the embodied carbon of a bill, item by item."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from frpopt.core.arrays import Array
from frpopt.core.errors import InputError
from frpopt.files.prices import Prices, Rate
from frpopt.members.layouts.bill import Bars, Bill, Strips
from frpopt.members.layouts.space import Stock

_M, _M2, _M3 = 1e-3, 1e-6, 1e-9


@dataclass(frozen=True)
class Item:
    name: str
    cost: Array
    carbon: Array = 0.0
    """NaN where the price list has no figure."""


def _figures(rates: Sequence[Rate]) -> Array:
    return np.array([(rate.price, rate.carbon) for rate in rates], dtype=float).T


@dataclass(frozen=True)
class Pricing:
    prices: Prices
    products: tuple[Stock, ...]
    bonded: bool

    def require(self, strengths: Array, carbon: bool) -> None:
        """Refuses a list that lacks something on offer, which would otherwise be free."""
        table = "laminates" if self.bonded else "bars"
        needed = {f"{stock.name} under [{table}]": self._rate(stock) for stock in self.products}
        if not self.bonded:
            needed["[formwork]"] = self.prices.formwork
            for fc in strengths:
                strong_enough = (rate for rate in self._classes if rate.fc >= fc)
                needed[f"concrete of fc = {fc:g} or more"] = next(strong_enough, None)
        for what, rate in needed.items():
            if rate is None or (carbon and rate.carbon is None):
                lacking = "carbon" if rate else "price"
                raise InputError(f"the price list has no {lacking} for {what}. Add it.")

    def _rate(self, stock: Stock) -> Rate | None:
        return self.prices.of_frp(stock.name, stock.columns["fibre"], self.bonded)

    @cached_property
    def _classes(self) -> list:
        return sorted(self.prices.concrete.classes, key=lambda rate: rate.fc)

    @cached_property
    def _frp(self) -> Array:
        """The price and the carbon of a kg of each product."""
        return _figures([rate for stock in self.products if (rate := self._rate(stock))])

    def mass(self, piece: Bars | Strips) -> Array:
        """In kg."""
        place = np.asarray(piece.product, dtype=int)
        if isinstance(piece, Bars):
            area = piece.area
        else:
            thickness = np.array([stock.columns["tf"] for stock in self.products])
            area = thickness[place] * piece.plies * piece.width
        density = np.array([stock.density for stock in self.products])
        return density[place] * area * piece.length * piece.count * _M3

    def items(self, bill: Bill) -> list[Item]:
        return [*self._concrete(bill), *self._bars(bill.bars), *self._strips(bill.strips)]

    def _concrete(self, bill: Bill) -> Iterator[Item]:
        if bill.fc is None or self.prices.formwork is None:
            return
        place = np.searchsorted([rate.fc for rate in self._classes], bill.fc)
        for name, quantity, (price, carbon) in (
            ("concrete", bill.concrete * _M3, _figures(self._classes)[:, place]),
            ("formwork", bill.formwork * _M2, _figures([self.prices.formwork])[:, 0]),
        ):
            yield Item(name, quantity * price, quantity * carbon)

    def _material(self, piece: Bars | Strips, mass: Array, extra: Array = 0.0) -> Item:
        price, carbon = self._frp[:, np.asarray(piece.product, dtype=int)]
        return Item(piece.mark, mass * price + extra, mass * carbon)

    def _bars(self, pieces: Sequence[Bars]) -> Iterator[Item]:
        work, masses = self.prices.work, [self.mass(bars) for bars in pieces]
        for bars, mass in zip(pieces, masses, strict=True):
            yield self._material(bars, mass, work.per_metre * bars.count * bars.length * _M)
        if pieces:
            yield Item("bends", work.per_bend * sum(bars.count * bars.bends for bars in pieces))
            count = sum(bars.count for bars in pieces)
            yield Item("placing", work.per_bar * count + work.per_kg * sum(masses))

    def _strips(self, pieces: Sequence[Strips]) -> Iterator[Item]:
        work, surface, laying = self.prices.work, 0.0, 0.0
        for strips in pieces:
            yield self._material(strips, self.mass(strips))
            area = strips.count * strips.width * strips.length * _M2
            surface = surface + work.surface * area * (strips.plies > 0)
            laying = laying + strips.plies * (work.per_ply * area + work.per_strip * strips.count)
        if pieces:
            yield from (Item("surface", surface), Item("laying", laying))
