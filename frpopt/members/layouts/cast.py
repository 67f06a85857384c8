"""What layouts of new concrete with bars have in common."""

from abc import ABC
from functools import cached_property, reduce

import numpy as np

from frpopt.codes.common import spans
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.columns.section import LAYER_NUMBERS
from frpopt.core.errors import InputError
from frpopt.members.layouts import drawing
from frpopt.members.layouts.bill import Bars
from frpopt.members.layouts.space import Brief, Columns, Layouts, Options, excess, steps
from frpopt.members.sections import load_cases

CONCRETES = (25, 32, 40)
HOOK = 12
"""The tail of a stirrup, in diameters."""
BEND_RATIO = 6.0
"""The radius of its bends in diameters, unless given. Every code accepts it."""
_THICKEST_LINK = 13.0
MOST_BARS = 0.2
"""A member table refuses bars that fill more of a section."""


def count_over(length: Array, spacing: Array) -> Array:
    """The fewest gaps that fill a length, with none wider than `spacing`."""
    return np.ceil(np.maximum(length, 0) / spacing - 1e-9)


class Cast(Layouts, ABC):
    follows = (
        *("d", "af", "rho", "afv", "rho_v", "afv_s", "af_top", "d_top", "af_secondary"),
        *("embedment", "support_embedment", "stirrup_fibre"),
        *(f"{column}{n}" for column in ("af", "d") for n in LAYER_NUMBERS),
    )

    @cached_property
    def main_bar(self) -> tuple[Array, Array]:
        return self.bar(self.db)

    def least_gap(self, db: Array) -> Array:
        """Concrete must pass between bars, whatever a code says."""
        return np.maximum(db, self.m.aggregate + 5)

    def unstocked(self, *areas: Array) -> dict[str, Array]:
        return {"the product has no such bar": 1.0 * np.isnan(sum(areas))}

    def cast_columns(self) -> Columns:
        own = {"h": self.picked.get("h", np.nan), "fc": self.fc, "cover": self.cover}
        return own | self.product_columns() | {"ffu": self.main_bar[1], "db": self.db}


class Linked(Cast, ABC):
    """With stirrups or ties, which are closer in a zone at each end."""

    @staticmethod
    def link_options(brief: Brief) -> Options:
        own = {k: v for k, v in brief.offered.items() if k == "stirrup_product"}
        zone = {} if "end_zone" in brief.given else {"zone_share": (0.15, 0.2, 0.25, 0.3)}
        sizes = brief.sizes(6, 13, "stirrup_product")
        if min(sizes) > _THICKEST_LINK and "dbv" not in (*brief.given, *brief.offered):
            raise InputError(
                f"the thinnest bar on offer, of {min(sizes):g} mm, is too thick for stirrups or "
                "ties. Name an optimisation.stirrup_product, or give dbv."
            )
        return {
            **own,
            "dbv": sizes,
            "s": steps(100, 350, 50),
            "s_end": (50, 75, 100, 125, 150, 200, 250),
            **zone,
        }

    @property
    def link_product(self) -> Array:
        return self.picked.get("stirrup_product", self.product)

    @cached_property
    def link_bar(self) -> tuple[Array, Array]:
        area, strength = self.bar(self.dbv, self.link_product)
        return np.where(self.dbv > 0, area, 0), strength

    @property
    def bend_ratio(self) -> float:
        return self.brief.given.get("bend_ratio", BEND_RATIO)

    def zone(self, length: Array) -> Array:
        return (
            np.round(self.zone_share * length) if "zone_share" in self.picked else self.m.end_zone
        )

    def _closer(self, length: Array, zones: int) -> Array:
        """The length at each end that really has another spacing."""
        return np.minimum(self.zone(length), length / zones) * (self.s_end < self.s)

    def link_count(self, length: Array, zones: int) -> Array:
        """In one span or storey, but for the last."""
        zone = self._closer(length, zones)
        return zones * count_over(zone, self.s_end) + count_over(length - zones * zone, self.s)

    def link_places(self, length: float, zones: int) -> Array:
        zone = self._closer(length, zones)
        stretches = [(0, zone, self.s_end), (zone, length - (zones - 1) * zone, self.s)]
        stretches += [(length - zone, length, self.s_end)] * (zones - 1)
        places = (np.linspace(a, b, int(count_over(b - a, s)) + 1) for a, b, s in stretches)
        return np.unique(np.concatenate(list(places)).round(1))

    def link_misfits(self, least_side: Array) -> dict[str, Array]:
        linked, bends = self.dbv > 0, 2 * (self.bend_ratio + 1) * self.dbv
        return {
            "the stirrups are wider apart at the ends": excess(self.s_end, self.s),
            "the stirrups are too close": linked
            * excess(self.dbv + self.least_gap(self.dbv), self.s_end),
            "the stirrups' bends do not fit": excess(2 * self.cover + bends, least_side),
        }

    def link_columns(self, length: Array, legs: Array) -> Columns:
        area, strength = self.link_bar
        columns = {
            "dbv": self.dbv,
            "legs": legs,
            "s": self.s,
            "s_end": self.s_end,
            "end_zone": self.zone(length),
            "afv": legs * area,
            "ffv": self.brief.given.get("ffv", strength),
            "efv": self.brief.given.get("efv", self.of_product("ef", self.link_product)),
            "bend_ratio": self.bend_ratio,
        }
        if np.any(bare := self.dbv == 0):
            columns = {name: np.where(bare, np.nan, value) for name, value in columns.items()}
        return columns | {"stirrup_fibre": self.of_product("fibre", self.link_product)}

    def links(self, mark: str, count: Array, length: Array, bends: int) -> Bars:
        count, length = count * (self.dbv > 0), length + 2 * HOOK * self.dbv
        return Bars(mark, self.link_product, self.dbv, self.link_bar[0], count, length, bends)

    def link_text(self) -> str:
        ends = f" ({self.s_end:g} at the ends)" if self.s_end < self.s else ""
        return f"Ø{self.dbv:g} at {self.s:g}{ends}"


class Spanning(Cast, ABC):
    """A beam or slab. Its main bars run from end to end, and top bars cover all hogging."""

    @staticmethod
    def span_options(brief: Brief) -> Options:
        brief.require("span")
        if not spans.is_loaded(brief.member):
            raise InputError("the member has no loads. Give w_dead and w_live, or the like.")
        rooted = spans.is_cantilever(brief.member)
        return {"anchorage": steps(400, 2000, 200) if rooted else (150, 300, 450)}

    @property
    def spans(self) -> int:
        return int(spans.beam_of(self.m).spans)

    @property
    def cantilever(self) -> bool:
        return bool(spans.is_cantilever(self.m))

    @property
    def length(self) -> Array:
        return self.spans * self.m.span

    @property
    def width(self) -> Array:
        return self.picked.get("b", self.m.b)

    @property
    def main_length(self) -> Array:
        return self.length + (
            self.anchorage - self.cover if self.cantilever else 2 * self.anchorage
        )

    @cached_property
    def top_bar(self) -> tuple[Array, Array]:
        return self.bar(self.db_top)

    @property
    def top_extension(self) -> Array:
        """Beyond the last point of inflection: the longest that any code asks for."""
        return np.maximum(
            np.maximum(self.h, 12 * np.maximum(self.db, self.db_top)), self.m.span / 16
        )

    @cached_property
    def top_reach(self) -> Array:
        """From an inner support to the end of its top bars."""
        m = self.m.replace(b=self.width, h=self.h)
        beam, last = spans.beam_of(m), self.spans - 1
        hogging = []
        for case in load_cases(m, self.brief.code.loads, Factors(self.brief.values, m)):
            for number in range(self.spans if beam.lopsided else min(2, last)):
                patterns = {beam.alternate(number + 1), *map(beam.adjacent, (number, number + 1))}
                for pattern in patterns:
                    start, end = beam.under(pattern, case.full, case.least)(number).above(0.0)
                    hogging += [start * (number > 0), (1 - end) * (number < last)]
        reach = reduce(np.maximum, hogging) * m.span + self.top_extension
        return np.minimum(50 * count_over(reach, 50), m.span)

    def top_bars(self, count: Array) -> tuple[Bars, ...]:
        """Where the bars of two supports would meet, they are one."""
        if self.spans == 1:
            return ()
        reach, supports = self.top_reach, self.spans - 1
        joined = 2 * reach > self.m.span
        length = 2 * reach + joined * (supports - 1) * self.m.span
        pieces = count * np.where(joined, 1, supports)
        return (Bars("top bars", self.product, self.db_top, self.top_bar[0], pieces, length),)

    @property
    def _lacks_ld(self) -> bool:
        """The code leaves the development length to the bar's maker."""
        check = self.brief.code.find("development", "beam")
        return check is not None and "ld" in check.needs and "ld" not in self.brief.given

    def span_columns(self, n_top: Array, outer_cover: Array) -> Columns:
        columns = self._end_columns(n_top, outer_cover)
        if self._lacks_ld:
            pull = self.db * self.main_bar[1]
            if self.spans > 1:
                pull = np.maximum(pull, self.db_top * self.top_bar[1])
            bond = self.brief.given.get("bond_strength", self.of_product("bond_strength"))
            columns["ld"] = np.ceil(pull / (4 * bond))
        return columns

    def _end_columns(self, n_top: Array, outer_cover: Array) -> Columns:
        m = self.m
        if self.cantilever:
            return {"embedment": np.minimum(self.anchorage, m.span - self.cover)}
        # The peak of moment is no nearer to a support than midspan or the first point load.
        points = [np.minimum(at, 1 - at) for at in spans.beam_of(m).positions]
        peak = min([0.5 if self.spans == 1 else 0.375, *points]) * m.span
        columns = {"embedment": peak + self.anchorage, "support_embedment": self.anchorage}
        if self.spans == 1:
            return columns
        return columns | {
            "embedment": np.minimum(columns["embedment"], self.top_reach),
            # A table has one strength for a member's bars, so the weaker size sets it.
            "ffu": np.minimum(self.main_bar[1], self.top_bar[1]),
            "n_top": n_top,
            "db_top": self.db_top,
            "af_top": n_top * self.top_bar[0],
            "d_top": self.h - outer_cover - self.db_top / 2,
        }

    def side_view(self, levels: list[Array], top_level: Array) -> list[drawing.Shape]:
        """With the main bars at these distances from the tension face."""
        span, beyond = float(self.m.span), self.anchorage + self.cover
        shapes = drawing.on_supports(span, self.spans, self.h, self.cantilever, beyond)
        start, end = -self.anchorage, self.main_length - self.anchorage
        for y in map(self.level, levels):
            shapes.append(drawing.line("bar", [(start, y), (end, y)], self.db))
        for x in span * np.arange(1, self.spans):
            ends = [(x + side * self.top_reach, top_level) for side in (-1, 1)]
            shapes.append(drawing.line("bar", ends, self.db_top))
        return shapes

    def level(self, from_tension_face: Array) -> Array:
        return self.h - from_tension_face if self.cantilever else from_tension_face

    def span_notes(self) -> list[str]:
        notes = [
            "Main bars are straight and unlapped, and run on beyond the centres of the end "
            "supports by the anchorage. Concrete and formwork are measured between those centres."
        ]
        if self._lacks_ld:
            notes.append(
                f"{self.brief.code.title} leaves the development length to the bar's maker. Unless "
                "`ld` is given, it is db ffu / (4 × the product's bond strength) (assumed)."
            )
        if self.spans > 1:
            notes.append(
                "Top bars cover all hogging under any pattern of factored load, and run on for the "
                "largest of h, 12 diameters and a sixteenth of the span. Where top and bottom bars "
                "differ in size, both are given the lower strength."
            )
        return notes
