"""A code's own checks as the subject of a calibration."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
import xarray as xr

from frpopt.analyses.calibration.nudges import variations
from frpopt.analyses.calibration.parts import Part
from frpopt.analyses.calibration.subject import (
    Fits,
    FreeFactor,
    Margin,
    Nudge,
    Resized,
    Trials,
    runs,
)
from frpopt.analyses.situations import stack_cases
from frpopt.analyses.uncertainty.batches import Batch, Judge
from frpopt.analyses.uncertainty.model_errors import ChosenErrors
from frpopt.core.arrays import Array
from frpopt.core.errors import AnalysisError
from frpopt.files.statistics import ModelError
from frpopt.files.study.keys import Reliability


@dataclass(frozen=True)
class CodeRule:
    title: str
    parts: Sequence[Part]
    free: Sequence[FreeFactor]
    weights: Array
    judge: Judge
    bars: str

    @property
    def method(self) -> Reliability:
        return self.judge.keys.reliability

    def by(self, method: str) -> "CodeRule":
        return replace(self, judge=self.judge.by(method))

    def _changed(self, factors: Array | None) -> dict[str, Array]:
        if factors is None:
            return {}
        return {f.key: factors[..., place] for place, f in enumerate(self.free)}

    def trials(self, factors: Array | None) -> Trials:
        count, changed = 1 if factors is None else len(factors), self._changed(factors)
        outlines = [
            p.outline(p.loaded(changed, self.judge.model, count), count) for p in self.parts
        ]
        return Trials(*np.concatenate(outlines, axis=-1))

    def batches(self, factors: Array | None) -> list[Batch]:
        found = []
        for part in self.parts:
            loaded = part.loaded(self._changed(factors), self.judge.model)
            if not np.all(loaded.usable):
                values = ", ".join(f"{key} = {v:.3g}" for key, v in self._changed(factors).items())
                raise AnalysisError(
                    f"{self.title}: with {values}, some members have no design resistance in "
                    f"{part.check.name}. Narrow the bounds in `calibration.free`."
                )
            found.append(
                self.judge.batch(part.code, part.check, part.kind, loaded, len(part), self.bars)
            )
        return found

    def margins(self, factors: Array | None) -> list[Margin]:
        found = []
        for batch in self.batches(factors):
            resistance, load = self.judge.resistance(batch), self.judge.load(batch)
            variables = {**resistance.variables, **load.variables}
            found.append(Margin(len(batch), variables, resistance, load))
        return found

    def solve(self, factors: Array | None, shifts: Array, first_order: bool) -> list[xr.Dataset]:
        judge, shifted = self.judge.by("form") if first_order else self.judge, []
        for batch, rows in zip(self.batches(factors), self._runs, strict=True):
            every = batch.take(np.tile(np.arange(len(batch)), len(shifts)))
            scale = np.exp(shifts[:, rows]).ravel()
            shifted.append(replace(every, effects={a: e * scale for a, e in every.effects.items()}))
        return judge.solve_all(shifted, label=self.title)

    @property
    def _runs(self) -> list[slice]:
        return runs([len(part) for part in self.parts])

    @cached_property
    def present_batches(self) -> list[Batch]:
        return self.batches(None)

    def nudges(self, ratio: float) -> Iterator[Nudge]:
        for nudge, model in variations(self.judge, self.present_batches, ratio):
            other = replace(self, judge=replace(self.judge, model=model)) if model else None
            if column := nudge.column:
                other = replace(
                    other or self, parts=[_scaled(p, column, ratio) for p in self.parts]
                )
            yield replace(nudge, subject=other)

    def fits(self) -> Fits:
        return self._fits

    @cached_property
    def _fits(self) -> Fits:
        entries: list[ModelError] = []

        def places(chosen: ChosenErrors | None, count: int) -> Array:
            if chosen is None:
                return np.full(count, -1)
            entries.extend([entry for entry in chosen.entries if entry not in entries])
            numbers = np.array([*map(entries.index, chosen.entries), -1])
            return np.broadcast_to(numbers[chosen.choice], count)

        owns, plains = [], []
        for batch in self.present_batches:
            true = self.judge.resistance(batch)
            owns.append(places(None if true.mode_errors else true.errors, len(batch)))
            plain = places(true.gain.plain_errors if true.gain else None, len(batch))
            plains.append(np.where(true.gain.applies if true.gain else False, plain, -1))
        own, plain = np.concatenate(owns), np.concatenate(plains)
        shared = np.isin(own, plain[plain >= 0])
        return Fits(entries, [np.where(shared, -1, own), np.where(shared, own, plain)])

    def with_fits(self, entries: Sequence[ModelError]) -> "CodeRule":
        changed = dict(zip(map(id, self.fits().entries), entries, strict=True))
        errors = [changed.get(id(entry), entry) for entry in self.judge.model.model_errors]
        return replace(self, judge=self.judge.with_errors(errors))

    def when_new(self) -> "CodeRule | None":
        ages = any(self.judge.resistance(batch).ageing for batch in self.present_batches)
        return replace(self, bars="new") if ages else None

    def resized(self, factors: Array) -> Resized:
        found = [part.resized(self._changed(factors), self.judge.model) for part in self.parts]
        return Resized(
            *(np.concatenate([getattr(each, f.name) for each in found]) for f in fields(Resized))
        )

    def on_grid(self, found: xr.Dataset) -> xr.Dataset:
        places = np.concatenate([part.situations.places for part in self.parts])
        checks = np.concatenate([np.full(len(part), part.check.name) for part in self.parts])
        found, names = found.assign_coords(dim_0=places), list(dict.fromkeys(checks.tolist()))
        grids: dict[tuple[str, ...], xr.Dataset] = {
            (name,): self.parts[0].situations.on_grid(found.isel(dim_0=checks == name))
            for name in names
        }
        return stack_cases(grids, {"check": names})


def _scaled(part: Part, column: str, ratio: float) -> Part:
    m = part.situations.member
    if column not in m.columns:
        return part
    member = m.replace(**{column: ratio * getattr(m, column)})
    return replace(part, situations=replace(part.situations, member=member))
