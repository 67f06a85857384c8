"""Rectangular and circular columns."""

import numpy as np

from frpopt.core.arrays import Array
from frpopt.core.columns.bars import circle_area
from frpopt.members.layouts import drawing
from frpopt.members.layouts.bill import Bars, Bill
from frpopt.members.layouts.cast import CONCRETES, Linked
from frpopt.members.layouts.space import Brief, Columns, Options, excess, steps

LAP = 40
"""Bars run on into the next storey by this many diameters."""


class Posts(Linked):
    kinds = ("column",)
    essential = ("axial",)
    leading = ("b", "h", "diameter", "fc", "product", "db", "n_bars")
    may_idle = ("shear", "flexure", "confinement")

    @classmethod
    def options(cls, brief: Brief) -> Options:
        brief.require("length", "n_ed")
        is_round = "diameter" in brief.given or "diameter" in brief.offered
        sides = steps(250, 900, 50)
        return {
            **({"diameter": sides} if is_round else {"b": sides, "h": sides}),
            "fc": CONCRETES,
            "cover": (40, 50),
            "db": brief.sizes(12, 33),
            "n_bars": range(6, 18, 2) if is_round else range(4, 18, 2),
            **cls.link_options(brief),
        }

    @property
    def is_round(self) -> bool:
        return "diameter" in self.picked

    def depth(self) -> Array:
        return self.diameter if self.is_round else self.h

    @property
    def breadth(self) -> Array:
        return self.diameter if self.is_round else self.b

    @property
    def inset(self) -> Array:
        """To the centres of the bars."""
        return self.cover + self.dbv + self.db / 2

    @property
    def gaps(self) -> tuple[Array, Array]:
        """Between the bars of a face of width b, and of depth h, as the checks take them."""
        along_h = np.maximum(self.n_bars // 4, 1)
        return np.maximum(self.n_bars // 2 - along_h, 1), along_h

    def _round(self, inset: Array) -> Array:
        """The perimeter at that distance inside the faces."""
        sides = self.breadth + self.depth() - 4 * inset
        return sides * (np.pi / 2 if self.is_round else 2)

    def misfits(self) -> dict[str, Array]:
        cores = [side - 2 * self.inset for side in (self.breadth, self.depth())]
        if self.is_round:
            pitch, uneven = cores[0] * np.sin(np.pi / self.n_bars), self.n_bars < 4
        else:
            pitch = np.minimum(*(core / gaps for core, gaps in zip(cores, self.gaps, strict=True)))
            uneven = (self.n_bars < 4) | (self.n_bars % 2 > 0)
        return {
            "the bars are too close": excess(self.db + self.least_gap(self.db), pitch),
            "the bars cannot be placed evenly": 1.0 * uneven,
            "a column needs ties": 1.0 * (self.dbv == 0),
            **self.link_misfits(np.minimum(self.breadth, self.depth())),
            **self.unstocked(self.main_bar[0], self.link_bar[0]),
        }

    def bill(self) -> Bill:
        height, count = self.m.length, self.link_count(self.m.length, 2) + 1
        area = circle_area(self.diameter) if self.is_round else self.b * self.h
        main = self.db, self.main_bar[0], self.n_bars, height + LAP * self.db
        ties = self.links("ties", count, self._round(self.cover + self.dbv / 2), bends=5)
        bars = [Bars("main bars", self.product, *main), ties]
        if not self.is_round:
            for gaps, side in zip(self.gaps, (self.h, self.b), strict=True):
                length = side - 2 * self.cover - self.dbv
                bars.append(self.links("cross-ties", count * ((gaps - 1) // 2), length, bends=2))
        return Bill(self.fc, area * height, self._round(0) * height, tuple(bars))

    def parts(self) -> dict[str, Columns]:
        size = {"diameter": self.diameter} if self.is_round else {"b": self.b}
        own = {"d": self.depth() - self.inset, "n_bars": self.n_bars}
        own["af"] = self.n_bars * self.main_bar[0]
        return {"": size | own | self.cast_columns() | self.link_columns(self.m.length, 2.0)}

    def _bar_places(self) -> list[drawing.Point]:
        x, y = self.breadth / 2 - self.inset, self.depth() / 2 - self.inset
        if self.is_round:
            return drawing.ring(2 * x, int(self.n_bars))[:-1]
        xs, ys = (drawing.across(half, n + 1) for half, n in zip((x, y), self.gaps, strict=True))
        return [(u, v) for u in xs for v in ys if abs(u) == x or abs(v) == y]

    def drawing(self) -> drawing.Drawing:
        def outline(inset: Array) -> list[drawing.Point]:
            x, y = self.breadth / 2 - inset, self.depth() / 2 - inset
            return drawing.ring(2 * x) if self.is_round else drawing.corners(-x, -y, x, y)

        (xs, ys), height = zip(*self._bar_places(), strict=True), float(self.m.length)
        section = [
            drawing.area("concrete", outline(0)),
            drawing.line("stirrup", outline(self.cover + self.dbv / 2), self.dbv),
            drawing.discs("bar", xs, ys, self.db),
        ]
        half, tie = self.depth() / 2, self.depth() / 2 - self.cover
        elevation = [drawing.area("concrete", drawing.corners(0, -half, height, half))]
        for at in self.link_places(height, 2):
            elevation.append(drawing.line("stirrup", [(at, -tie), (at, tie)], self.dbv))
        for y in np.unique(np.round(ys)):
            elevation.append(drawing.line("bar", [(0, y), (height + LAP * self.db, y)], self.db))
        return drawing.Drawing(section, elevation)

    def description(self) -> str:
        size = f"{self.diameter:g} round" if self.is_round else f"{self.b:g} × {self.h:g}"
        bars = f"{self.n_bars:g} Ø{self.db:g} {self.product_name}"
        return f"{size}, fc {self.fc:g}, {bars}, ties {self.link_text()}"

    def basis(self) -> str:
        return "one storey of column"

    def notes(self) -> list[str]:
        return [
            f"A column's bars run on by {LAP} diameters for a lap, priced but not checked. "
            "Cross-ties hold every second bar of a face; they are priced, and neither drawn nor "
            "counted as legs. n_ed is as given, and does not follow the column's weight. The "
            "elevation is drawn lying down."
        ]
