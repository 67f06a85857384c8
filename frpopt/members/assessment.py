"""The verdict on a whole member: that of its governing section."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from frpopt.codes.check import REMARK_FIELDS, Check, Outcome, Remarks
from frpopt.codes.clause import recording
from frpopt.codes.code import Code
from frpopt.codes.common import spans
from frpopt.codes.evaluate import Verdict, evaluate
from frpopt.codes.factors import Factors, FactorValues
from frpopt.core.arrays import Array
from frpopt.core.columns.spans import has_loads
from frpopt.core.member import Member, columns_read
from frpopt.members.sections import CriticalSections, Cut, Reach

_STATIONS = 6
_HALVINGS = 5
"""Together these find the worst section for shear to a few thousandths of the span."""

_ACTIONS = frozenset({"m_ed", "v_ed", "a_d", *spans.MOMENT_UNDER.values()})
_OVER_A_SUPPORT = {
    "needs af or rho": "needs af_top",
    "needs n_bars": "needs n_top or db_top",
    "needs a_s or rho_s": "its steel is not known: give that section a row of its own",
}


def assess(code: Code, check: Check, member: Member, values: FactorValues) -> Verdict:
    """The verdict of one check on members of one kind, with or without spans."""
    return Assessment(code, member, values).verdict(check)


@dataclass(frozen=True)
class _Finding:
    """The worst of the sections seen so far."""

    cut: Cut
    verdict: Verdict
    rank: Array
    incomplete: Array
    """Some section could not be checked."""
    reads: frozenset[str]


class Assessment:
    """Members of one kind under one code. Their statics are worked out once for all checks."""

    def __init__(self, code: Code, member: Member, values: FactorValues) -> None:
        self._code, self._m, self._values = code, member, values
        kinds = np.ravel(member.member)[:1]
        self._one_way = all(k.endswith(("beam", "slab")) and k != "flat-slab" for k in kinds)
        self._any_loaded = self._one_way and bool(np.any(spans.is_loaded(member)))

    @cached_property
    def _sections(self) -> CriticalSections:
        return CriticalSections(self._m, self._code.loads, Factors(self._values, self._m))

    @cached_property
    def main(self) -> Member:
        """The sagging section, or a cantilever's root, with the member's largest M and V."""
        if self._any_loaded:
            return self._sections.section(self._sections.main)
        return spans.main_section(self._m) if self._one_way else self._m

    def verdict(self, check: Check) -> Verdict:
        if self._any_loaded and "span" not in check.needs:
            found = self._worst(check)
            remarks = [*self._places(found), *found.verdict.remarks, *self._cautions(found)]
            verdict = replace(found.verdict, remarks=remarks)
        else:
            verdict = evaluate(self._code, check, self.main, self._values)
        remarks = [*verdict.remarks, *self._left_out(check)]
        return replace(verdict, remarks=[remark for remark in remarks if np.any(remark[0])])

    def governing_section(self, check: Check) -> Member:
        """The section behind the verdict. `evaluate` on it gives the same numbers."""
        if self._any_loaded and "span" not in check.needs:
            return self._sections.section(self._worst(check).cut)
        return self.main

    def as_tested(self, check: Check, section: Member) -> Member:
        """The section with the shear span that a test would report: the largest M over V d.

        M / (V d) at a section near a support is small however slender the member is, and a model
        fitted to tests would take that for arching.
        """
        if not self._any_loaded or check.action != "v_ed":
            return section
        whole, m = self.main, self._m
        own = self._sections.shear_is_computed & ~m.has("a_d")
        with np.errstate(all="ignore"):
            span = np.where(own, whole.m_ed / (whole.v_ed * whole.d), section.a_d)
        return section.replace(a_d=span, indirect_support=m.indirect_support)

    def live_share(self, check: Check) -> Array:
        """Nominal L / (D + L) of the check's action where it governs; NaN unless loads cause it."""
        if not self._any_loaded or check.action not in ("m_ed", "v_ed"):
            return np.float64(np.nan)
        return self._sections.live_share(self._worst(check).cut, check.action)

    def candidates(self, check: Check) -> Iterator[tuple[Array, Member, Array]]:
        """The sections at which a strength check could govern under other factors or models.

        Each comes with the members that have it, and with the `live_share` of its action.
        """
        if not self._any_loaded or check.action not in ("m_ed", "v_ed"):
            yield np.True_, self.main, np.nan
            return
        sections, cuts = self._sections, self._sections.bending
        if check.action == "v_ed":
            largest = (cut for reach in sections.reaches for cut in reach.largest_shears())
            cuts = [self._worst(check).cut, *largest]
        for cut in cuts:
            yield cut.present, sections.section(cut), sections.live_share(cut, check.action)

    def _worst(self, check: Check) -> _Finding:
        """What a check reads tells which sections can govern it."""
        sections = self._sections
        main, *others = sections.bending
        if check.action == "v_ed" and np.all(sections.shear_is_computed):
            return self._along(check, None)
        found = self._at(check, main)
        if "support_embedment" in found.reads:  # the main cut has the shear of an end support
            return found
        about_shear = check.action == "v_ed" or (
            "v_ed" in found.reads
            and check.action != "m_ed"
            and ("a_d" in found.reads or "m_ed" not in found.reads)
        )
        if not about_shear:
            return self._worst_of(check, others, found)
        return self._along(check, _unless(sections.shear_is_computed, found))

    def _along(self, check: Check, found: _Finding | None) -> _Finding:
        for reach in self._sections.reaches:
            own = replace(reach, present=reach.present & self._sections.shear_is_computed)
            own = replace(own, start=0 * own.start) if check.at_support else own
            found = _worse(found, self._worst_in_reach(check, own))
        return found or self._at(check, self._sections.main)

    def _worst_in_reach(self, check: Check, reach: Reach) -> _Finding:
        first, *others = reach.largest_shears()
        found = self._worst_of(check, others, self._at(check, first))
        if found.reads.isdisjoint({"a_d", "m_ed"}):
            return found
        found = self._worst_of(check, reach.stations(_STATIONS), found)
        step = (reach.span.crest - reach.start) / _STATIONS
        for _ in range(_HALVINGS):
            step = step / 2
            around = [reach.cut(found.cut.position + side * step) for side in (-1, 1)]
            found = self._worst_of(check, around, found)
        return found

    def _worst_of(self, check: Check, cuts: Iterable[Cut], found: _Finding) -> _Finding:
        for cut in cuts:
            if np.any(cut.present):
                found = _worse(found, self._at(check, cut))
        return found

    def _at(self, check: Check, cut: Cut) -> _Finding:
        verdicts: list[Verdict] = []
        with recording(None):
            reads = columns_read(
                lambda m: verdicts.append(evaluate(self._code, check, m, self._values)),
                self._sections.section(cut),
            )
        verdict = verdicts[0]
        if not _ACTIONS.isdisjoint(reads):
            verdict = self._without_weight(verdict)
        incomplete = cut.present & ~verdict.computed
        rank = np.where(cut.present, _rank(verdict), -1)
        return _Finding(cut, _reworded(verdict, cut), rank, incomplete, frozenset(reads))

    def _without_weight(self, verdict: Verdict) -> Verdict:
        """With no h there is no self-weight, and so no action: that is not "no demand"."""
        unknown = self._sections.loaded & self._m.self_weight & ~self._m.has("h")
        if not np.any(unknown):
            return verdict
        unknown = unknown & ~verdict.not_covered & ~verdict.exempt & np.isnan(verdict.demand)
        kept = [(where & ~(unknown & verdict.computed), text) for where, text in verdict.remarks]
        remarks = [(unknown, "needs h for the self-weight"), *kept]
        return replace(verdict, skipped=verdict.skipped | unknown, remarks=remarks)

    def _places(self, found: _Finding) -> Iterator[tuple[Array, str]]:
        cut, said = found.cut, self._sections.loaded & ~found.verdict.exempt
        said = said & (found.verdict.computed | cut.inner)
        cantilever = spans.is_cantilever(self._m)
        if _ACTIONS.isdisjoint(found.reads):
            said = said & found.cut.inner
        elif found.reads.isdisjoint(_ACTIONS - {"v_ed", "a_d"}) or "a_d" in found.reads:
            said = said & self._sections.shear_is_computed
        at_peak = said & np.isnan(cut.position)
        yield at_peak & ~cut.hogging, "in the span"
        yield at_peak & cut.inner, "over a support"
        yield at_peak & cantilever, "at the root"
        hundredths = np.where(said, np.rint(100 * cut.position), np.nan)
        for where, support in (
            (cantilever, "the root"),
            (~cantilever & ~cut.inner, "an end support"),
            (cut.inner & cut.hogging, "an inner support, hogging"),
            (cut.inner & ~cut.hogging, "an inner support, sagging"),
        ):
            here = np.where(where, hundredths, np.nan)
            for share in np.unique(here[~np.isnan(here)]):
                yield here == share, f"at {share / 100:.2f} of the span from {support}"

    def _cautions(self, found: _Finding) -> Remarks:
        computed = found.verdict.computed & self._sections.loaded
        flanged = computed & found.cut.hogging & (self._m.bf > self._m.b) & ("bf" in found.reads)
        return [
            (computed & found.incomplete, "another section could not be checked"),
            (flanged, "the flange is in tension"),
            *((where & computed, text) for where, text in spans.loading_notes(self._m)),
        ]

    def _left_out(self, check: Check) -> Remarks:
        m = self._m
        if not self._one_way:
            return [(has_loads(m), "span loads are not used for this type of member")]
        one_section = spans.is_continuous(m) & ~spans.is_loaded(m) & ("span" not in check.needs)
        return [(one_section, "with no loads, the sections over supports are not checked")]


def _rank(verdict: Verdict) -> Array:
    """A failure governs; then a section that cannot be checked; then the fullest pass."""
    used = np.clip(verdict.utilisation, 0, 1e6)
    checked = np.where(verdict.passed, 1 + used, 5 + used)
    idle = np.where(verdict.exempt, 0.25, 0.5)
    unchecked = np.where(verdict.not_covered, 4, 3)
    return np.where(verdict.computed, np.where(np.isnan(used), idle, checked), unchecked)


def _unless(dropped: Array, found: _Finding) -> _Finding:
    rank = np.where(dropped, -1, found.rank)
    return replace(found, rank=rank, incomplete=found.incomplete & ~dropped)


def _reworded(verdict: Verdict, cut: Cut) -> Verdict:
    """Over a support, the missing bars go by other names."""
    top = cut.hogging & cut.inner
    remarks = []
    for where, text in verdict.remarks:
        if text in _OVER_A_SUPPORT:
            remarks += [(where & ~top, text), (where & top, _OVER_A_SUPPORT[text])]
        else:
            remarks.append((where, text))
    return replace(verdict, remarks=remarks)


def _worse(old: _Finding | None, new: _Finding) -> _Finding:
    if old is None:
        return new
    wins = new.rank > old.rank
    incomplete, reads = old.incomplete | new.incomplete, old.reads | new.reads
    if not np.any(wins):
        return replace(old, incomplete=incomplete, reads=reads)

    def pick(one: object, other: object, *names: str) -> list[Array]:
        return [np.where(wins, getattr(other, name), getattr(one, name)) for name in names]

    def merged(one: Remarks, other: Remarks) -> Remarks:
        by_text: dict[str, Array] = {}
        for remarks, side in ((one, ~wins), (other, wins)):
            for where, text in remarks:
                by_text[text] = by_text.get(text, False) | (where & side)
        return [(where, text) for text, where in by_text.items() if np.any(where)]

    was, now = old.verdict.outcome, new.verdict.outcome
    capacity, demand, mode = pick(was, now, "capacity", "demand", "mode")
    outcome = Outcome(
        capacity,
        demand,
        mode,
        **{name: merged(getattr(was, name), getattr(now, name)) for name in REMARK_FIELDS},
    )
    not_covered, skipped, exempt = pick(
        old.verdict, new.verdict, "not_covered", "skipped", "exempt"
    )
    remarks = merged(old.verdict.remarks, new.verdict.remarks)
    cut = Cut(*pick(old.cut, new.cut, *(field.name for field in fields(Cut))))
    verdict = Verdict(outcome, not_covered, skipped, exempt, remarks)
    return _Finding(cut, verdict, np.maximum(old.rank, new.rank), incomplete, reads)
