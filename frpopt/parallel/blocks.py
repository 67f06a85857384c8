"""`map_blocks`: reuse the blocks that are saved, and choose where to run the rest."""

import warnings
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from math import ceil
from typing import Any, TypeVar

import numpy as np

from frpopt.core.errors import warn
from frpopt.parallel import cluster, pool
from frpopt.parallel.digest import digest
from frpopt.parallel.job import Batch, CannotTravelError, Job, Outcome, inside_block
from frpopt.parallel.settings import Settings, current, using

S = TypeVar("S")
B = TypeVar("B")
R = TypeVar("R")

WORTH_STARTING = 2.0
"""Seconds of work that repay starting the local workers."""
WORTH_SENDING = 0.05
"""Seconds of work that repay sending it to workers: the least for a call, and for a task."""
MOST_TASKS = 2000


@dataclass
class _Experience:
    """What this process has learnt about the cost of its work. It never changes a result."""

    pace: dict[str, float] = field(default_factory=dict)
    """Seconds for a block, by label."""
    forgone: float = 0.0
    """Seconds of work done in place that running workers would have shared."""


_experience = _Experience()
_shown: dict[Any, Any] = {}  # The warnings module's record of what it need not repeat.


class _Call:
    """One call of `map_blocks`: the blocks that are finished, and those that are left."""

    def __init__(self, settings: Settings, label: str, shared: Any, blocks: Sequence[Any]) -> None:
        self.settings, self.label, self.blocks = settings, label, blocks
        self.name = next(settings.calls)
        self.outcomes: dict[int, Outcome] = {}
        if settings.store is not None:
            # The data is in the key too, so a run that makes its calls in another order
            # (after a cache hit, say) cannot be handed the blocks of a different call.
            self._prefix = f"{self.name} {label} {len(blocks)} {digest(shared)}"
            for number in range(len(blocks)):
                if (saved := settings.store.load(self._key(number))) is not None:
                    self.outcomes[number] = saved
        self._report()

    def _key(self, number: int) -> str:
        return f"{self._prefix} {number} {digest(self.blocks[number])}"

    def _report(self) -> None:
        if self.settings.progress is not None:
            self.settings.progress(self.label, len(self.outcomes), len(self.blocks))

    def deliver(self, number: int, outcome: Outcome) -> None:
        if self.settings.store is not None:
            self.settings.store.save(self._key(number), outcome)
        self.outcomes[number] = outcome
        _experience.pace[self.label] = outcome.seconds
        self._report()

    def left(self) -> list[int]:
        return [number for number in range(len(self.blocks)) if number not in self.outcomes]

    def batches(self, workers: int) -> list[Batch]:
        """The blocks that are left, as tasks: few enough to schedule, and enough to share."""
        left = [(number, self.blocks[number]) for number in self.left()]
        worth_a_task = int(WORTH_SENDING / (_experience.pace.get(self.label) or WORTH_SENDING))
        size = max(ceil(len(left) / MOST_TASKS), min(worth_a_task, len(left) // (8 * workers)))
        return [left[start : start + size] for start in range(0, len(left), size)]

    def values(self) -> list[Any]:
        """The results in order, after giving each of their warnings once."""
        outcomes = [self.outcomes[number] for number in range(len(self.blocks))]
        for warned in dict.fromkeys(warned for outcome in outcomes for warned in outcome.warned):
            warnings.warn_explicit(*warned, registry=_shown)
        return [outcome.value for outcome in outcomes]


def _run_alone(job: Job, call: _Call) -> None:
    """Run an only block here, where the calls that it makes have the workers to themselves."""
    # They are named apart, because they are not made again once this block is saved.
    inner = (f"{call.name}.{ordinal}" for ordinal in count())
    with using(replace(call.settings, calls=inner)):
        outcome = job.run(call.blocks[0], alone=True)
    call.deliver(0, outcome)


def _run_here_while_short(job: Job, call: _Call) -> None:
    """Run blocks in place until they are finished, or workers would repay their cost."""
    ready = pool.is_running() or call.settings.workers is not None
    if ready and call.label not in _experience.pace:
        return
    left = deque(call.left())
    spent = 0.0
    while left:
        ahead = _experience.pace.get(call.label, 0.0) * len(left)
        repays = ready or _experience.forgone + ahead > WORTH_STARTING
        if repays and ahead > WORTH_SENDING and len(left) > 1:
            return
        number = left.popleft()
        call.deliver(number, job.run(call.blocks[number]))
        spent += call.outcomes[number].seconds
    if spent > WORTH_SENDING:
        _experience.forgone += spent


def _run_on_this_machine(job: Job, call: _Call) -> None:
    if call.settings.workers != 1:
        _run_here_while_short(job, call)
    if len(call.left()) > 1 and (workers := call.settings.workers or pool.cores()) > 1:
        try:
            pool.run(job, call.batches(workers), call.deliver, workers)
        except CannotTravelError as error:
            warn(f"running on one core, because {error}")
    for number in call.left():
        call.deliver(number, job.run(call.blocks[number]))


def map_blocks(
    work: Callable[[S, B], R], shared: S, blocks: Sequence[B], *, label: str, seconds: float = 0
) -> list[R]:
    """`work(shared, block)` for every block, in order, run as the enclosing `execution` says.

    `work` may be a closure. Its result must depend on its arguments alone, which it must leave
    as they are. `shared` is sent once to each worker. `label` names the work in the progress
    display. A call from within one of several blocks runs in place. `seconds` is a guess at one
    block, where it is too long to be worth timing one before the workers start.
    """
    if inside_block.get() or len(blocks) == 0:
        return [work(shared, block) for block in blocks]
    if seconds:
        _experience.pace.setdefault(label, seconds)
    settings = current()
    call = _Call(settings, label, shared, blocks)
    job = Job(work, shared, np.geterr())
    if not call.left():
        return call.values()
    if len(blocks) == 1:
        _run_alone(job, call)
    elif client := settings.client or (None if settings.workers else cluster.active_client()):
        cluster.run(job, call.batches(cluster.check_workers(client)), call.deliver, client)
    else:
        _run_on_this_machine(job, call)
    return call.values()
