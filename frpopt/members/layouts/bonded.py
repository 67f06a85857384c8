"""FRP bonded to beams, slabs and columns that already stand."""

from abc import ABC
from dataclasses import replace

import numpy as np

from frpopt.codes.common import bonded, spans
from frpopt.codes.evaluate import evaluate, limit_action
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.column import to_table_units
from frpopt.core.columns import COLUMNS
from frpopt.core.columns.bars import first_given
from frpopt.core.errors import InputError
from frpopt.members.assessment import Assessment
from frpopt.members.layouts import drawing
from frpopt.members.layouts.bill import Bill, Strips
from frpopt.members.layouts.cast import count_over
from frpopt.members.layouts.space import Brief, Columns, Layouts, Options, excess, steps

END_GAP = 100.0
"""From the centre of a support to the end of a laminate."""
OVERLAP = 150.0
"""Of a closed wrap."""
_SERVICE = {"m_ed": "m_ser", "v_ed": "v_ser", "n_ed": "n_ser"}
_CHECKS = {"m_ed": "flexure", "v_ed": "shear", "n_ed": "axial"}


def _bare_limit(brief: Brief, action: str) -> float:
    """The design resistance with no FRP, in core units. NaN if the code has no such check."""
    check = brief.code.find(_CHECKS[action], str(brief.member.member))
    if check is None:
        return np.nan
    bare = bonded.without_frp(Assessment(brief.code, brief.member, brief.values).main)
    verdict = evaluate(brief.code, check, bare, brief.values)
    if verdict.skipped:
        reasons = "; ".join(text for _, text in verdict.remarks)
        raise InputError(f"the member as it stands has no resistance in {check.name}: {reasons}.")
    return float(limit_action(brief.code, check, bare, brief.values))


def with_demands(brief: Brief) -> Brief:
    """The brief with the actions that its gain calls for, and the service actions behind them."""
    m, given = brief.member, dict(brief.given)
    if spans.is_loaded(m):
        if brief.gain is not None:
            raise InputError("give either loads or optimisation.gain, not both.")
        return brief
    wrapped = m.has("wrap") and m.member == "bonded-beam"
    actions = ["n_ed"] if bonded.is_column(m) else ["m_ed", *(["v_ed"] if wrapped else [])]
    if brief.gain is None and not any(name in given for name in _SERVICE):
        raise InputError(f"nothing is asked of it. Give {actions[-1]}, or optimisation.gain.")
    for action in actions if brief.gain is not None else ():
        demand = (1 + (brief.gain or 0)) * _bare_limit(brief, action)
        given.setdefault(action, to_table_units(demand, COLUMNS[action].unit))
    shares = {"dead": 1 - brief.live_share, "live": brief.live_share}
    factor = float(brief.code.loads.factored(shares, Factors(brief.values, m)))
    for action in _SERVICE.keys() & given.keys():
        given.setdefault(_SERVICE[action], given[action] / factor)
    return replace(brief, given=given)


class Bonded(Layouts, ABC):
    bonded = True
    leading = ("product", "plies", "plies_long", "wf", "wf_long")

    def unbendable(self, plies: Array) -> dict[str, Array]:
        rigid = np.array([stock.rigid for stock in self.brief.products])
        return {"a plate cannot be wrapped": 1.0 * (rigid[self.product.astype(int)] & (plies > 0))}

    def own_columns(self) -> Columns:
        return self.product_columns() | {k: v for k, v in self.picked.items() if k != "product"}

    def text(self, plies: Array, rest: str) -> str:
        return f"{plies:g} {'ply' if plies == 1 else 'plies'} of {self.product_name} {rest}"

    def notes(self) -> list[str]:
        return [
            "A gain is over the design resistance of the member with no FRP, under the same code. "
            "Service actions that were not given follow from the factored ones, with live load as "
            f"{self.brief.live_share:.0%} of the nominal load. Only the strengthening is priced."
        ]


class BondedSpans(Bonded):
    """A laminate on the tension face; strips of it under a slab; and on a beam, perhaps a wrap."""

    kinds = ("bonded-beam", "bonded-slab")
    may_idle = ("shear", "web-crushing")

    @classmethod
    def options(cls, brief: Brief) -> Options:
        brief.require("span", "b", "h", "d")
        m, plies = brief.member, range(7)
        widths = [width for width in steps(25, float(m.b), 25) if width <= m.b] or [float(m.b)]
        if m.member == "bonded-slab":
            return {"plies": plies, "wf": steps(50, 300, 50), "sf": steps(100, 600, 50)}
        if not m.has("wrap"):
            return {"plies": plies, "wf": widths}
        strips = {"plies": plies, "wf": steps(50, 300, 25), "sf": steps(100, 500, 25)}
        return strips | {"plies_long": plies, "wf_long": widths}

    @property
    def wrapped(self) -> bool:
        return "plies_long" in self.picked

    @property
    def soffit(self) -> tuple[Array, Array]:
        return (self.plies_long, self.wf_long) if self.wrapped else (self.plies, self.wf)

    @property
    def spans(self) -> int:
        return int(spans.beam_of(self.m).spans)

    @property
    def _wrap_edges(self) -> tuple[float, float]:
        """The depths of its top and bottom."""
        m = self.m
        top = first_given(m.frp_top, 0 if m.wrap == "full" else np.nan_to_num(m.hf))
        return float(top), float(first_given(m.frp_bottom, m.h))

    def misfits(self) -> dict[str, Array]:
        found = {"the laminate is wider than the soffit": excess(self.soffit[1], self.m.b)}
        if "sf" in self.picked:
            found["the strips overlap"] = excess(self.wf, self.sf)
        if not self.wrapped:
            return found
        gap = (self.plies > 0) * excess(self.sf - self.wf, self.m.d / 2)
        return found | {"a shear crack could miss the strips": gap} | self.unbendable(self.plies)

    def bill(self) -> Bill:
        m, (plies, width) = self.m, self.soffit
        count = self.spans * (m.b / self.sf if m.member == "bonded-slab" else 1)
        strips = [Strips("laminate", self.product, plies, width, count, m.span - 2 * END_GAP)]
        if self.wrapped:
            top, bottom = self._wrap_edges
            sides = 2 * (bottom - top)
            length = {"sides": sides / 2, "u": sides + m.b, "full": sides + 2 * m.b + OVERLAP}
            count = self.spans * count_over(m.span, self.sf) * (2 if m.wrap == "sides" else 1)
            strips.append(
                Strips("wrap", self.product, self.plies, self.wf, count, length[str(m.wrap)])
            )
        return Bill(strips=tuple(strips))

    def parts(self) -> dict[str, Columns]:
        # Under a uniform load, the member as it stands suffices this far from a support.
        demand = Assessment(self.brief.code, self.m, self.brief.values).main.m_ed
        with np.errstate(all="ignore"):
            lacking = np.nan_to_num(np.maximum(1 - _bare_limit(self.brief, "m_ed") / demand, 0))
        share = np.sqrt(1 - lacking) if spans.is_cantilever(self.m) else (1 - np.sqrt(lacking)) / 2
        reach = share * self.m.span
        return {"": self.own_columns() | {"anchorage_length": max(np.floor(reach) - END_GAP, 0)}}

    def drawing(self) -> drawing.Drawing:
        m, (plies, width), rooted = self.m, self.soffit, bool(spans.is_cantilever(self.m))
        b, h, span, tf = float(m.b), float(m.h), float(m.span), self.of_product("tf")
        face, steel = (h, float(m.d)) if rooted else (0.0, h - float(m.d))
        section = [drawing.beam_outline(b, h, float(m.bf), float(m.hf))]
        section.append(
            drawing.line("steel", [(-0.4 * b, steel), (0.4 * b, steel)], m.a_s / (0.8 * b))
        )
        elevation = drawing.on_supports(span, self.spans, h, rooted, END_GAP)
        starts = span * np.arange(self.spans)
        if plies:
            count = max(int(b / self.sf), 1) if m.member == "bonded-slab" else 1
            for x in drawing.across((count - 1) * self.picked.get("sf", 0) / 2, count):
                ends = [(x - width / 2, face), (x + width / 2, face)]
                section.append(drawing.line("laminate", ends, plies * tf))
            for x in starts:
                ends = [(x + END_GAP, face), (x + span - END_GAP, face)]
                elevation.append(drawing.line("laminate", ends, plies * tf))
        if self.wrapped and self.plies:
            high, low = (h - depth for depth in self._wrap_edges)
            path = [(-b / 2, high), (-b / 2, low), (b / 2, low), (b / 2, high), (-b / 2, high)]
            runs = {"sides": [path[:2], path[2:4]], "u": [path[:4]], "full": [path]}[str(m.wrap)]
            section += [drawing.line("wrap", run, self.plies * tf) for run in runs]
            count = int(count_over(span, self.sf))
            for x in np.add.outer(starts, span / count * (np.arange(count) + 0.5)).ravel():
                strip = drawing.corners(x - self.wf / 2, low, x + self.wf / 2, high)
                elevation.append(drawing.area("wrap", strip))
        return drawing.Drawing(section, elevation)

    def description(self) -> str:
        plies, width = self.soffit
        spaced = f" at {self.sf:g}" if self.m.member == "bonded-slab" else ""
        pieces = [self.text(plies, f"{width:g} wide{spaced} on the tension face")] if plies else []
        if self.wrapped and self.plies:
            pieces.append(self.text(self.plies, f"as a wrap, {self.wf:g} wide at {self.sf:g}"))
        return ", and ".join(pieces) or "no FRP"

    def basis(self) -> str:
        return "one beam" if self.m.member == "bonded-beam" else f"a strip {self.m.b:g} mm wide"

    def notes(self) -> list[str]:
        return [
            *super().notes(),
            f"A laminate ends {END_GAP:g} mm from each support. Unless anchorage_length is given, "
            "it is that of a uniform load. A wrap runs along the whole span, with gaps of at "
            "most d / 2 whatever a code allows.",
        ]


class Jackets(Bonded):
    kinds = ("wrapped-column",)
    essential = ("axial",)
    may_idle = ("flexure", "shear", "unstrengthened-flexure", "confinement", "ductility")

    @classmethod
    def options(cls, brief: Brief) -> Options:
        brief.require("length", *(() if brief.member.has("diameter") else ("b", "h")))
        return {"plies": range(13)}

    def depth(self) -> Array:
        return first_given(self.m.diameter, self.m.h)

    def misfits(self) -> dict[str, Array]:
        return self.unbendable(self.plies)

    def bill(self) -> Bill:
        m = self.m
        around = first_given(np.pi * m.diameter, 2 * (m.b + m.h)) + OVERLAP
        width, count = (m.wf, count_over(m.length, m.sf)) if m.has("sf") else (m.length, 1)
        return Bill(strips=(Strips("jacket", self.product, self.plies, width, count, around),))

    def parts(self) -> dict[str, Columns]:
        return {"": self.own_columns()}

    def drawing(self) -> drawing.Drawing:
        m, half = self.m, float(self.depth()) / 2
        outline = drawing.ring(2 * half)
        if not m.has("diameter"):
            outline = drawing.corners(-m.b / 2, -half, m.b / 2, half)
        side = drawing.corners(0, -half, float(m.length), half)
        section, elevation = [drawing.area("concrete", outline)], [drawing.area("concrete", side)]
        if self.plies:
            section.append(drawing.line("wrap", outline, self.plies * self.of_product("tf")))
            width, pitch = (m.wf, m.sf) if m.has("sf") else (m.length, m.length)
            for x in np.arange(0.0, float(m.length), float(pitch)):
                elevation.append(drawing.area("wrap", drawing.corners(x, -half, x + width, half)))
        return drawing.Drawing(section, elevation)

    def description(self) -> str:
        return self.text(self.plies, "all round") if self.plies else "no FRP"

    def basis(self) -> str:
        return "one column"
