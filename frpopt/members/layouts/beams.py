"""Rectangular and T beams."""

from functools import cached_property

import numpy as np

from frpopt.codes.common import spans
from frpopt.core.arrays import Array
from frpopt.members.layouts import drawing
from frpopt.members.layouts.bill import Bars, Bill
from frpopt.members.layouts.cast import BEND_RATIO, CONCRETES, HOOK, MOST_BARS, Linked, Spanning
from frpopt.members.layouts.space import Brief, Columns, Options, excess, steps


class Beams(Spanning, Linked):
    kinds = ("beam",)
    essential = ("flexure", "shear")
    leading = ("b", "h", "fc", "product", "db", "bars_per_layer", "layers")

    @classmethod
    def options(cls, brief: Brief) -> Options:
        anchorage, m = cls.span_options(brief), brief.member
        reach = float(m.span) * (2 if spans.is_cantilever(m) else 1)
        bars = {} if "n_bars" in brief.given else {"bars_per_layer": range(2, 8)}
        gap = {} if "layer_spacing" in brief.given else {"layer_gap": (50,)}
        top = {"db_top": brief.sizes(12, 26), "n_top": range(2, 8)}
        return {
            "b": steps(200, max(450, reach / 20), 50),
            "h": steps(reach / 18, reach / 6, 50),
            "fc": CONCRETES,
            "cover": (40, 50),
            "db": brief.sizes(12, 26),
            **bars,
            "layers": (1, 2),
            **gap,
            **(top if spans.is_continuous(m) else {}),
            **anchorage,
            "legs": (2, 4),
            **cls.link_options(brief),
        }

    @property
    def across(self) -> Array:
        return self.picked.get("bars_per_layer", self.m.n_bars / self.layers)

    @property
    def pitch(self) -> Array:
        return self.db + self.layer_gap if "layer_gap" in self.picked else self.m.layer_spacing

    @cached_property
    def inset(self) -> Array:
        """From any face to the inside of the stirrups."""
        return self.cover + self.dbv

    @cached_property
    def d(self) -> Array:
        return self.h - self.inset - self.db / 2 - (self.layers - 1) / 2 * self.pitch

    @property
    def af(self) -> Array:
        return self.across * self.layers * self.main_bar[0]

    @property
    def zones(self) -> int:
        return 1 if self.cantilever else 2

    def _width_for(self, count: Array, db: Array) -> Array:
        return 2 * self.inset + count * db + (count - 1) * self.least_gap(db)

    def misfits(self) -> dict[str, Array]:
        gap, top = self.least_gap(self.db), self.picked.get("db_top", self.dbv)
        stack = 2 * self.inset + self.db + (self.layers - 1) * self.pitch + gap + top
        found = {
            "the bars do not fit in the width": excess(
                self._width_for(self.across, self.db), self.b
            ),
            "the layers do not fit in the depth": excess(stack, self.h),
            "the layers are too close": (self.layers > 1) * excess(self.db + gap, self.pitch),
            "the layers are not equal": 1.0 * (self.across % 1 > 0),
            "the bars fill the section": excess(self.af, MOST_BARS * self.b * self.d),
            "a leg has no bar to hold": (self.dbv > 0) * excess(self.legs, self.across),
            "a stirrup needs two legs": (self.dbv > 0) * excess(2, self.legs),
            "the web is wider than the flange": excess(self.b, self.m.bf),
            "the flange is deeper than the beam": excess(self.m.hf, self.h),
            **self.link_misfits(np.minimum(self.b, self.h)),
        }
        areas = [self.main_bar[0], self.link_bar[0]]
        if self.spans > 1:
            needed = self._width_for(self.n_top, self.db_top)
            found["the top bars do not fit in the width"] = excess(needed, self.b)
            areas.append(self.top_bar[0])
        return found | self.unstocked(*areas)

    def bill(self) -> Bill:
        overhang, hf = np.nan_to_num(self.m.bf - self.b), np.nan_to_num(self.m.hf)
        count = self.spans * self.link_count(self.m.span, self.zones) + 1
        wide, tall = (side - 2 * self.cover - self.dbv for side in (self.b, self.h))
        main = self.across * self.layers
        hangers = self.legs * (self.dbv > 0)
        bars = (
            Bars("main bars", self.product, self.db, self.main_bar[0], main, self.main_length),
            *self.top_bars(self.picked.get("n_top")),
            Bars(
                "hanger bars", self.link_product, self.dbv, self.link_bar[0], hangers, self.length
            ),
            self.links("stirrups", count, 2 * (wide + tall), bends=5),
            self.links("inner legs", count * (self.legs - 2), tall, bends=2),
        )
        area = self.b * self.h + overhang * hf
        formed = self.b + overhang + 2 * (self.h - hf)
        return Bill(self.fc, area * self.length, formed * self.length, bars)

    def parts(self) -> dict[str, Columns]:
        own = {
            "b": self.b,
            "d": self.d,
            "af": self.af,
            "n_bars": self.across * self.layers,
            "layers": self.layers,
            "layer_spacing": np.where(self.layers > 1, self.pitch, np.nan),
        }
        links = self.link_columns(self.m.span, self.legs)
        along = self.span_columns(self.picked.get("n_top"), self.inset)
        return {"": own | self.cast_columns() | links | along}

    def drawing(self) -> drawing.Drawing:
        levels = [self.inset + self.db / 2 + k * self.pitch for k in range(int(self.layers))]
        inner, top = self.b / 2 - self.inset, self.h - self.inset - self.picked.get("db_top", 0) / 2
        xs = drawing.across(inner - self.db / 2, self.across)
        section = [drawing.beam_outline(self.b, self.h, float(self.m.bf), float(self.m.hf))]
        elevation = self.side_view(levels, top)
        if self.dbv:
            low, span = self.cover + self.dbv / 2, float(self.m.span)
            x, high = self.b / 2 - low, self.h - low
            legs = drawing.across(x, self.legs)
            section += [drawing.line("stirrup", drawing.corners(-x, low, x, high), self.dbv)]
            section += [drawing.line("stirrup", [(at, low), (at, high)], self.dbv) for at in legs]
            hung = self.level(high - self.dbv)
            hangers = drawing.across(x - self.dbv, self.legs)
            section.append(drawing.discs("stirrup", hangers, hung, self.dbv))
            places = np.add.outer(span * np.arange(self.spans), self.link_places(span, self.zones))
            for at in np.unique(places):
                elevation.append(drawing.line("stirrup", [(at, low), (at, high)], self.dbv))
            elevation.append(drawing.line("stirrup", [(0, hung), (self.length, hung)], self.dbv))
        section += [drawing.discs("bar", xs, self.level(y), self.db) for y in levels]
        if self.spans > 1:
            xs = drawing.across(inner - self.db_top / 2, self.n_top)
            section.append(drawing.discs("bar", xs, top, self.db_top))
        return drawing.Drawing(section, elevation)

    def description(self) -> str:
        layers = f" in {self.layers:g} layers" if self.layers > 1 else ""
        top = f", {self.n_top:g} Ø{self.db_top:g} over supports" if self.spans > 1 else ""
        legs = f"{self.legs:g}-leg " if self.legs > 2 else ""
        links = f"{legs}stirrups {self.link_text()}" if self.dbv else "no stirrups"
        return (
            f"{self.b:g} × {self.h:g}, fc {self.fc:g}, {self.across * self.layers:g} Ø{self.db:g} "
            f"{self.product_name}{layers}{top}, {links}"
        )

    def basis(self) -> str:
        return "one beam" + (f" of {self.spans} spans" if self.spans > 1 else "")

    def notes(self) -> list[str]:
        flange = "A T beam's flange is priced as plain concrete; its own bars belong to the slab."
        return [
            *self.span_notes(),
            f"Stirrups have tails of {HOOK} diameters, and bends of {BEND_RATIO:g} unless "
            "`bend_ratio` is given. Each leg holds a hanger bar of its own size, which is priced "
            "and carries nothing. Bars in the side faces of deep beams are left out.",
            *([flange] if self.m.has("bf") else []),
        ]
