"""How much work a study is, known before any of it is done."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass

from frpopt.files.study.inputs import Inputs

MOST_DESIGNS = 2_000_000
MOST_EVALUATIONS = 10**13
SECONDS_EACH = 4e-7


@dataclass(frozen=True)
class Workload:
    axes: Mapping[str, int]
    """The length of everything whose product is the number of designs."""
    evaluations_each: float
    """Of a limit state or a check, for each design; an estimate where the method adapts."""
    seconds_each: float = SECONDS_EACH
    """For one evaluation, on one core of an ordinary computer."""
    seconds_besides: float = 0.0
    """For work that neither grows with the designs nor is shared among workers."""

    @property
    def designs(self) -> int:
        return math.prod(self.axes.values())

    @property
    def evaluations(self) -> float:
        return self.designs * self.evaluations_each

    def within_limits(self, inputs: Inputs) -> "Workload":
        if self.designs > MOST_DESIGNS:
            longest = max(self.axes, key=self.axes.__getitem__)
            inputs.fail(
                (),
                f"the study has {self.designs:,} designs, and the limit is {MOST_DESIGNS:,}. "
                f"Cut its longest axis, {longest} ({self.axes[longest]:,} values), "
                "or take a sample.",
            )
        if self.evaluations > MOST_EVALUATIONS:
            inputs.fail(
                (),
                f"the study needs about {self.evaluations:.1e} evaluations, and the limit is "
                f"{MOST_EVALUATIONS:.0e}. Take fewer samples, or fewer designs.",
            )
        return self

    def describe(self, workers: int | None) -> str:
        workers = workers or os.cpu_count() or 1
        axes = " × ".join(f"{length:,} {name}" for name, length in self.axes.items() if length > 1)
        seconds = 3 + self.seconds_besides + self.evaluations * self.seconds_each / workers
        return "\n".join(
            [
                f"designs:      {self.designs:,}" + (f" ({axes})" if axes else ""),
                f"evaluations:  about {float(f'{self.evaluations:.2g}'):,.0f}",
                f"time:         roughly {_duration(seconds)} on {workers} worker(s)",
            ]
        )


def _duration(seconds: float) -> str:
    for unit, length in (("days", 86_400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.0f} {unit}"
    return f"{seconds:.0f} seconds"
