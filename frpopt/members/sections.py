"""The critical sections of a member under a code's factored loads."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from frpopt.codes.common import spans
from frpopt.codes.factors import Factors
from frpopt.codes.loads import LoadRules
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member
from frpopt.mechanics.statics import Load, Pattern, Span

STRUT_REACH = 2.5
"""No direct strut reaches a support from farther than this many effective depths."""

_JUST_PAST = 1e-6


@dataclass(frozen=True)
class Cut:
    """A place along each member, with the factored actions there."""

    present: Array
    hogging: Array
    moment: Array
    shear: Array
    lever: Array
    """M / V for the shear, which at a section of peak moment is that of the nearest support."""
    position: Array = np.nan
    """From the support, as a share of the span. NaN at a section of peak moment."""
    inner: Array = False
    """That support has a span on either side."""


@dataclass(frozen=True)
class Case:
    """A load combination: what the loaded spans of a pattern bear, and what the others do."""

    full: Load
    least: Load
    present: Array = np.True_


@dataclass(frozen=True)
class Reach:
    """A span under one pattern, from the support at its left to where its shear dies out."""

    span: Span
    present: Array
    inner: Array
    cantilever: Array
    depth: Array
    """The effective depth at the support, as a share of the span."""
    start: Array
    """The critical section nearest the support."""
    zone: Array = np.nan
    """Where the closer stirrups at the support end."""

    def cut(self, x: Array, present: Array = np.True_) -> Cut:
        x = np.clip(x, self.start, self.span.crest)
        moment, shear = self.span.moment(x), np.maximum(self.span.shear(x), 0)
        with np.errstate(all="ignore"):
            lever = np.abs(moment) / shear
        hogging = self.cantilever | ((moment < 0) & self.inner)
        present = self.present & present & ((x == self.start) | (shear > 0))
        return Cut(present, hogging, np.abs(moment), shear, lever, x, self.inner)

    def largest_shears(self) -> Iterator[Cut]:
        """The largest shear that the top bars meet, the bottom bars, and the wider stirrups."""
        yield self.cut(self.start)
        if np.any(zoned := self.zone >= self.start):
            yield self.cut(np.where(zoned, self.zone + _JUST_PAST, self.start), zoned)
        if np.any(self.inner):
            yield self.cut(self.span.above(0.0)[0] + _JUST_PAST, self.inner)

    def stations(self, count: int) -> Iterator[Cut]:
        """Further sections, for a resistance that falls as M / V grows."""
        yield self.cut(STRUT_REACH * self.depth + _JUST_PAST)
        for force, at in self.span.points:
            yield self.cut(at, force > 0)
        for k in range(1, count):
            yield self.cut(self.start + (self.span.crest - self.start) * k / count)


def load_cases(m: Member, rules: LoadRules, f: Factors) -> list[Case]:
    """The combinations of dead and live load, each for the members where no other envelops it."""
    dead, live = spans.nominal_loads(m)
    cases = [
        Case(
            dead.times(c.factor("dead", f)) + live.times(c.factor("live", f)),
            dead.times(c.factor("dead_unloaded", f)),
        )
        for c in rules.combinations
    ]

    def envelops(one: Case, other: Case) -> Array:
        return _at_least(one.full, other.full) & (
            _at_least(other.least, one.least) | ~spans.is_continuous(m)
        )

    def needed(number: int) -> Array:
        case = cases[number]
        keep: Array = np.True_
        for k, rival in enumerate(cases):
            # Of equal combinations, the first is kept.
            keep = keep & ~(envelops(rival, case) & (~envelops(case, rival) | (k < number)))
        return keep

    kept = [Case(case.full, case.least, needed(k)) for k, case in enumerate(cases)]
    return [case for case in kept if np.any(case.present)]


def _at_least(one: Load, other: Load) -> Array:
    """A load that is not known counts as equal, so that only one such combination is kept."""
    return ~np.less(one.uniform, other.uniform) & ~np.less(one.point, other.point)


class CriticalSections:
    """Where a member may fail. An action given in its table replaces the computed one."""

    def __init__(self, m: Member, rules: LoadRules, f: Factors) -> None:
        self._m, self._beam, self._main = m, spans.beam_of(m), spans.main_section(m)
        self.loaded = spans.is_loaded(m)
        self._cases = load_cases(m, rules, f)

    @cached_property
    def main(self) -> Cut:
        """The largest sagging moment, or the root of a cantilever."""
        moments = (spans.main_moment(self._beam, c.full, c.least) for c in self._cases)
        moment = first_given(
            self._m.m_ed, np.where(self.loaded, reduce(np.maximum, moments), np.nan)
        )
        return Cut(np.True_, self._beam.cantilever, moment, *self._support_shear(inner=False))

    @cached_property
    def bending(self) -> list[Cut]:
        """The main section, and that over a support if there is one."""
        present = self.loaded & (self._beam.spans > 1)
        if not np.any(present):
            return [self.main]
        moment = reduce(np.maximum, (self._beam.hogging(c.full, c.least) for c in self._cases))
        shear, lever = self._support_shear(inner=True)
        return [self.main, Cut(present, present, moment, shear, lever, inner=present)]

    def _support_shear(self, inner: bool) -> tuple[Array, Array]:
        """The largest shear at a support of that sort, and its M / V."""
        shear: Array = np.nan
        lever: Array = np.nan
        for reach in self._all_reaches:
            cut = reach.cut(reach.start)
            larger = cut.present & (cut.inner == inner) & ~(cut.shear <= shear)
            shear, lever = np.where(larger, cut.shear, shear), np.where(larger, cut.lever, lever)
        return shear, lever

    @property
    def shear_is_computed(self) -> Array:
        return self.loaded & ~self._m.has("v_ed")

    @cached_property
    def _all_reaches(self) -> list[Reach]:
        ends = [(k, right) for k in range(self._beam.most_spans) for right in (False, True)]
        return [
            self._reach(case, number, right, present)
            for case in self._cases
            for number, right in ends
            if np.any(present := case.present & self.loaded & self._can_govern(number, right))
        ]

    @property
    def reaches(self) -> list[Reach]:
        return [r for r in self._all_reaches if np.any(r.present & self.shear_is_computed)]

    def _can_govern(self, number: int, right: bool) -> Array:
        """Under symmetric loads, only the end support and the next one can."""
        count = self._beam.spans
        distinct = {(0, False): True, (0, True): count > 1, (1, False): count > 2}
        return (number < count) & (self._beam.lopsided | distinct.get((number, right), False))

    def _reach(self, case: Case, number: int, right: bool, present: Array) -> Reach:
        m, beam, support = self._m, self._beam, number + right
        span = beam.under(beam.adjacent(support), case.full, case.least)(number)
        span = span.mirrored() if right else span
        inner = (support > 0) & (support < beam.spans)
        depth = np.where(inner, first_given(m.d_top, m.d), self._main.d) / m.span
        # The load within d of a support goes straight to it, unless that is a point load.
        limits = [span.crest / 2, *(np.where(force > 0, at, 1) for force, at in span.points)]
        start = np.where(m.indirect_support, 0, reduce(np.minimum, limits, depth))
        return Reach(span, present, inner, beam.cantilever, depth, start, self._zone)

    @cached_property
    def _zone(self) -> Array:
        """The share of the span, from each support, that has stirrups at `s_end`."""
        m = self._m
        return np.where((m.s_end > 0) & (m.s > 0), m.end_zone / m.span, np.nan)

    def live_share(self, cut: Cut, action: str) -> Array:
        """Nominal L / (D + L) of the moment or shear at a cut, under the pattern that causes it."""
        dead, live = spans.nominal_loads(self._m)
        factored = cut.shear if action == "v_ed" else np.where(cut.hogging, -1, 1) * cut.moment
        share: Array = np.nan
        for case in self._cases:
            loads = [(case.full, case.least), (live, Load()), (dead + live, dead)]
            for number in range(self._beam.most_spans):
                for effect, of_live, total in self._effects(loads, number, cut, action):
                    found = np.isclose(effect, factored, rtol=1e-9) & (number < self._beam.spans)
                    with np.errstate(all="ignore"):
                        here = np.divide(of_live, total)
                    share = np.where(found & np.isnan(share), here, share)
        return np.where(self.loaded & ~self._m.has(action), share, np.nan)

    def _effects(
        self, loads: list[tuple[Load, Load]], number: int, cut: Cut, action: str
    ) -> Iterator[list[Array]]:
        """The effect of each of the loads, at each place in a span where the cut could lie."""
        beam = self._beam

        def under(pattern: Pattern) -> list[Span]:
            return [beam.under(pattern, *load)(number) for load in loads]

        if action == "v_ed":
            yield [span.shear(cut.position) for span in under(beam.adjacent(number))]
            yield [span.mirrored().shear(cut.position) for span in under(beam.adjacent(number + 1))]
        else:
            sagging = under(beam.alternate(number))
            yield [span.moment(sagging[0].crest) for span in sagging]
            yield [span.left for span in under(beam.adjacent(number))]

    @cached_property
    def _hogging_in_service(self) -> dict[str, Array]:
        return {
            name: self._beam.hogging(*spans.service_loads(self._m, load))
            for load, name in spans.MOMENT_UNDER.items()
        }

    def section(self, cut: Cut) -> Member:
        """What a check sees at a cut: the right bars in tension, and the actions there."""
        m, section = self._m, self._main
        over_support = cut.hogging & cut.inner
        if np.any(over_support):
            service = {
                name: np.where(over_support, moment, getattr(section, name))
                for name, moment in self._hogging_in_service.items()
            }
            section = spans.turned_over(section, over_support).replace(**service)
        if np.any(closer := cut.position <= self._zone):
            spacing = np.where(closer, m.s_end, m.s)
            denser = np.where(closer, m.s / spacing, 1)
            section = section.replace(s=spacing, afv_s=m.afv_s * denser, asv_s=m.asv_s * denser)
        out_of_reach = cut.position * m.span > STRUT_REACH * section.d
        return section.replace(
            m_ed=cut.moment,
            v_ed=first_given(m.v_ed, cut.shear),
            a_d=first_given(m.a_d, cut.lever / section.d),
            indirect_support=m.indirect_support | (out_of_reach & ~m.has("a_d")),
        )
