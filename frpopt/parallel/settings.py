"""Where blocks run, who hears of their progress, and where they are kept."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from itertools import count
from numbers import Integral
from typing import Any, Protocol

from frpopt.core.errors import InputError
from frpopt.parallel import cluster

Progress = Callable[[str, int, int], None]


class Store(Protocol):
    """Keeps finished blocks from one run to the next."""

    def load(self, key: str) -> Any:
        """What was saved under `key`, or None."""

    def save(self, key: str, item: Any) -> None:
        """Keep `item`, so that it outlives this process."""


@dataclass(frozen=True)
class Settings:
    workers: int | None = None
    client: Any = None
    progress: Progress | None = None
    store: Store | None = None
    calls: Iterator[str] = field(default_factory=lambda: map(str, count()))
    """Names each call of `map_blocks` by its place in the run."""


_current: ContextVar[Settings | None] = ContextVar("execution", default=None)


def current() -> Settings:
    return _current.get() or Settings()


@contextmanager
def using(settings: Settings) -> Iterator[None]:
    token = _current.set(settings)
    try:
        yield
    finally:
        _current.reset(token)


@contextmanager
def execution(
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    store: Store | None = None,
) -> Iterator[None]:
    """Set how `map_blocks` runs. What is left as None is taken from an enclosing `execution`.

    Blocks go to the cluster at the address `scheduler`; failing that, to `workers` local
    processes; failing that, to the active dask client or to all the cores of this machine.
    `progress(label, done, total)` is called in the caller's thread. Blocks are saved in `store`
    as they finish, and those found there are not run again.
    """
    settings = current()
    if workers is not None:
        if isinstance(workers, bool) or not isinstance(workers, Integral) or workers < 1:
            raise InputError(f"workers must be a whole number, 1 or more, not {workers!r}.")
        settings = replace(settings, workers=int(workers), client=None)
    if progress is not None:
        settings = replace(settings, progress=progress)
    if store is not None and store is not settings.store:
        settings = replace(settings, store=store, calls=Settings().calls)
    with ExitStack() as stack:
        if scheduler is not None:
            client = stack.enter_context(cluster.connect(str(scheduler)))
            settings = replace(settings, client=client)
        with using(settings):
            yield
