"""One-way slabs, and flat slabs on a square grid of columns."""

from functools import cached_property
from typing import ClassVar

import numpy as np

from frpopt.codes.common import spans
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.columns.bars import first_given
from frpopt.core.columns.section import SLAB_STRIP
from frpopt.core.columns.spans import LOADS
from frpopt.core.errors import InputError
from frpopt.members.layouts import drawing
from frpopt.members.layouts.bill import Bars, Bill
from frpopt.members.layouts.cast import CONCRETES, Cast, Spanning
from frpopt.members.layouts.space import Brief, Columns, Layouts, Options, excess, steps

SPACINGS = steps(75, 300, 25)
COLUMN_STRIP = 1.5
"""A column strip is half of a panel wide, and takes three quarters of its hogging moment."""


def _slab_options(brief: Brief, reach: float) -> Options:
    return {
        "h": steps(max(reach / 30, 100), max(reach / 10, 200), 10),
        "fc": CONCRETES,
        "cover": (25, 30, 35, 40, 50),
        "db": brief.sizes(9, 20),
        "spacing": SPACINGS,
    }


def _mat(role: str, width: Array, spacing: Array, level: Array, db: Array) -> drawing.Shape:
    count = max(int(width / spacing), 1)
    return drawing.discs(role, drawing.across(spacing * (count - 1) / 2, count), level, db)


class Slabs(Spanning):
    kinds: ClassVar[tuple[str, ...]] = ("slab",)
    essential: ClassVar[tuple[str, ...]] = ("flexure", "shear")
    follows = (*Cast.follows, "n_bars", "n_top", "layers")
    leading = ("h", "fc", "product", "db", "spacing")

    @classmethod
    def options(cls, brief: Brief) -> Options:
        anchorage, m = cls.span_options(brief), brief.member
        top = {"db_top": brief.sizes(9, 20), "spacing_top": SPACINGS}
        return {
            **_slab_options(brief, float(m.span) * (2.5 if spans.is_cantilever(m) else 1)),
            **(top if spans.is_continuous(m) else {}),
            **anchorage,
            "db_secondary": brief.sizes(9, 20),
            "spacing_secondary": steps(100, 300, 50),
        }

    @cached_property
    def secondary_bar(self) -> tuple[Array, Array]:
        return self.bar(self.db_secondary)

    @property
    def n_top(self) -> Array:
        return self.width / self.picked.get("spacing_top", np.nan)

    def misfits(self) -> dict[str, Array]:
        mats = [(self.db, self.spacing), (self.db_secondary, self.spacing_secondary)]
        if self.spans > 1:
            mats += [(self.db_top, self.spacing_top), mats[1]]
        stack = 2 * self.cover + sum(db for db, _ in mats) + self.least_gap(self.db)
        return {
            "the bars are too close": sum(excess(db + self.least_gap(db), s) for db, s in mats),
            "the strip holds less than one bar": sum(excess(s, self.width) for _, s in mats[::2]),
            "the bars do not fit in the depth": excess(stack, self.h),
            **self.unstocked(*(self.bar(db)[0] for db, _ in mats)),
        }

    def bill(self) -> Bill:
        top, area = self.top_bars(self.n_top), self.width * self.length
        covered = self.length + sum(bars.length * bars.count / self.n_top for bars in top)
        main, secondary = self.width / self.spacing, covered / self.spacing_secondary
        size = self.db_secondary, self.secondary_bar[0]
        bars = (
            Bars("main bars", self.product, self.db, self.main_bar[0], main, self.main_length),
            *top,
            Bars("secondary bars", self.product, *size, secondary, self.width),
        )
        return Bill(self.fc, area * self.h, area, bars)

    def parts(self) -> dict[str, Columns]:
        count = self.width / self.spacing
        own = {
            "b": self.width,
            "d": self.h - self.cover - self.db / 2,
            "af": count * self.main_bar[0],
            "n_bars": count,
            "af_secondary": self.width / self.spacing_secondary * self.secondary_bar[0],
        }
        return {"": own | self.cast_columns() | self.span_columns(self.n_top, self.cover)}

    def drawing(self) -> drawing.Drawing:
        b, main = float(self.width), self.cover + self.db / 2
        across = self.level(self.cover + self.db + self.db_secondary / 2)
        top = self.h - self.cover - self.picked.get("db_top", 0) / 2
        section = [
            drawing.beam_outline(b, self.h, np.nan, np.nan),
            drawing.line("stirrup", [(-b / 2, across), (b / 2, across)], self.db_secondary),
            _mat("bar", b, self.spacing, self.level(main), self.db),
        ]
        if self.spans > 1:
            under = top - (self.db_top + self.db_secondary) / 2
            ends = [(-b / 2, under), (b / 2, under)]
            section.append(drawing.line("stirrup", ends, self.db_secondary))
            section.append(_mat("bar", b, self.spacing_top, top, self.db_top))
        pitch = float(self.spacing_secondary)
        places = np.arange(pitch / 2, float(self.length), pitch)
        secondary = drawing.discs("stirrup", places, across, self.db_secondary)
        return drawing.Drawing(section, [*self.side_view([main], top), secondary])

    def description(self) -> str:
        top = f", Ø{self.db_top:g} at {self.spacing_top:g} over supports" if self.spans > 1 else ""
        return (
            f"{self.h:g} thick, fc {self.fc:g}, Ø{self.db:g} {self.product_name} at "
            f"{self.spacing:g}{top}, Ø{self.db_secondary:g} at {self.spacing_secondary:g} across, "
            f"cover {self.cover:g}"
        )

    def basis(self) -> str:
        several = f" over {self.spans} spans" if self.spans > 1 else ""
        return f"a strip {self.width:g} mm wide{several}"

    def notes(self) -> list[str]:
        return [*self.span_notes(), "Secondary bars lie across every layer of main bars."]


class Connections(Cast):
    """The slab round one column, under a given shear. `db` and `spacing` are its top bars'."""

    kinds = ("flat-slab",)
    essential = ("punching",)
    follows = (*Cast.follows, "n_bars", "layers")
    leading = ("h", "fc", "product", "db")

    @classmethod
    def options(cls, brief: Brief) -> Options:
        if not brief.member.has("v_ed"):
            raise InputError("a flat slab needs a span with q_dead and q_live, or else v_ed.")
        return _slab_options(brief, float(first_given(brief.member.span, 5000)))

    def misfits(self) -> dict[str, Array]:
        gap = self.least_gap(self.db)
        return {
            "the bars are too close": excess(self.db + gap, self.spacing),
            "the bars do not fit in the depth": excess(2 * (self.cover + self.db) + gap, self.h),
            **self.unstocked(self.main_bar[0]),
        }

    def bill(self) -> Bill:
        side, area = SLAB_STRIP, self.main_bar[0]
        bars = Bars(
            "top bars, both ways", self.product, self.db, area, 2 * side / self.spacing, side
        )
        return Bill(self.fc, side**2 * self.h, side**2, (bars,))

    def parts(self) -> dict[str, Columns]:
        return {"": self.cast_columns() | _over_column(self, self.db, self.spacing)}

    def drawing(self) -> drawing.Drawing:
        level, side = self.h - self.cover - self.db / 2, _column_side(self)
        reach = side / 2 + 4 * self.h
        elevation = [
            drawing.area("support", drawing.corners(-side / 2, -self.h, side / 2, 0)),
            drawing.area("concrete", drawing.corners(-reach, 0, reach, self.h)),
            drawing.line("bar", [(-reach, level), (reach, level)], self.db),
            _mat("bar", 2 * reach, self.spacing, level - self.db, self.db),
        ]
        outline = drawing.beam_outline(SLAB_STRIP, self.h, np.nan, np.nan)
        mat = _mat("bar", SLAB_STRIP, self.spacing, level, self.db)
        return drawing.Drawing([outline, mat], elevation)

    def description(self) -> str:
        return (
            f"{self.h:g} thick, fc {self.fc:g}, Ø{self.db:g} {self.product_name} at "
            f"{self.spacing:g} both ways, cover {self.cover:g}"
        )

    def basis(self) -> str:
        return "a m² of slab at the column"

    def notes(self) -> list[str]:
        return [
            "With v_ed given, only the connection is designed: the slab's bending and deflection "
            "are not checked, and v_ed does not follow its weight."
        ]


def _column_side(slab: Layouts) -> float:
    return float(first_given(slab.m.c1, slab.m.diameter, 300.0))


def _over_column(slab: Layouts, db: Array, spacing: Array) -> Columns:
    """Equal bars both ways, at their mean depth."""
    (area, strength), count = slab.bar(db), SLAB_STRIP / spacing
    own = {"b": SLAB_STRIP, "d": slab.h - slab.cover - db, "n_bars": count, "af": count * area}
    return own | {"db": db, "ffu": strength, "af_secondary": count * area}


class FlatSlabs(Slabs):
    """Punching at a column, and a metre of column strip as a continuous one-way slab."""

    kinds = ("flat-slab",)
    essential = ("punching",)
    follows = (*Slabs.follows, "b", "load_width", "w_dead", "w_live", "p_dead", "p_live")

    def __init__(self, brief: Brief, picked: Columns) -> None:
        secondary = {"db_secondary": picked["db"], "spacing_secondary": picked["spacing"]}
        super().__init__(brief, picked | secondary)
        count = np.nan_to_num(self.m.spans, nan=3)
        self.m = self.m.replace(
            support="continuous", spans=count, load_width=COLUMN_STRIP * SLAB_STRIP
        )
        # The strip bears half as much again of its own weight, too.
        weight = spans.own_weight(self.m.replace(h=self.h))
        self.m = self.m.replace(w_dead=(COLUMN_STRIP - 1) * weight)
        self._dead = np.nan_to_num(self.m.q_dead) + weight / SLAB_STRIP

    @classmethod
    def options(cls, brief: Brief) -> Options:
        if brief.given.get("support", "continuous") != "continuous":
            raise InputError("a flat slab is continuous over its columns. Remove `support`.")
        top = {"db_top": brief.sizes(9, 20), "spacing_top": SPACINGS}
        return {**_slab_options(brief, float(brief.member.span)), **top, **cls.span_options(brief)}

    def live_share(self) -> Array:
        live = np.nan_to_num(self.m.q_live)
        return live / (self._dead + live)

    def bill(self) -> Bill:
        """A panel is its share of the whole floor, so the bars' ends count in proportion."""
        side, (top,) = self.m.span, self.top_bars(1)
        below = 2 * side / self.spacing, self.main_length / self.spans
        above = 2 * side / self.spacing_top, top.length * top.count / (self.spans - 1)
        bars = (
            Bars("bottom bars, both ways", self.product, self.db, self.main_bar[0], *below),
            Bars("top bars, both ways", self.product, top.db, top.area, *above),
        )
        return Bill(self.fc, side**2 * self.h, side**2, bars)

    def parts(self) -> dict[str, Columns]:
        m, strip = self.m, super().parts()[""]
        effects = {"dead": self._dead, "live": np.nan_to_num(m.q_live)}
        load = self.brief.code.loads.factored(effects, Factors(self.brief.values, m))
        share = {"interior": 1, "edge": 0.5, "corner": 0.25}[str(m.position)]
        unused = dict.fromkeys(("span", "spans", "support", *LOADS))
        connection = self.cast_columns() | _over_column(self, self.db_top, self.spacing_top)
        connection |= unused | {"v_ed": load * share * m.span**2 / 1e3}
        strip |= dict.fromkeys(("c1", "c2", "diameter", "m_unbalanced", "e_unbalanced", "v_ed"))
        strip |= {name: getattr(m, name) for name in ("support", "spans", "load_width", "w_dead")}
        # The inner of the two layers has the lesser depth.
        strip |= {"d": strip["d"] - self.db, "d_top": strip["d_top"] - self.db_top}
        return {"": connection, "column strip": strip | {"member": "slab"}}

    def description(self) -> str:
        return (
            f"{self.h:g} thick, fc {self.fc:g}, Ø{self.db:g} {self.product_name} at "
            f"{self.spacing:g} below and Ø{self.db_top:g} at {self.spacing_top:g} over the "
            f"columns, both ways, cover {self.cover:g}"
        )

    def basis(self) -> str:
        return "one panel"

    def notes(self) -> list[str]:
        return [
            *self.span_notes(),
            "A flat slab has a square grid of columns. Its punching shear is the factored load on "
            "the column's tributary area. Bending, cracks and deflection are checked in a column "
            f"strip, as a continuous one-way slab under {COLUMN_STRIP:g} times the load, and those "
            "bars are laid throughout, both ways (assumed; no two-way analysis is made).",
        ]
