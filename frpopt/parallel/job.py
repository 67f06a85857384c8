"""One block of work, run in the same way here, in a worker process and on a cluster."""

import io
import pickle
import sys
import sysconfig
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

import numpy as np

import frpopt
from frpopt.core.errors import AnalysisError

PACKAGE = Path(frpopt.__file__).parent

Warned = tuple[str, type[Warning], str, int]
Batch = Sequence[tuple[int, Any]]
"""Numbered blocks that travel together as one task."""

inside_block: ContextVar[bool] = ContextVar("inside_block", default=False)


class Outcome(NamedTuple):
    """What a block gave. Its warnings stay with it, wherever and whenever it was run."""

    value: Any
    warned: tuple[Warned, ...]
    seconds: float


Deliver = Callable[[int, Outcome], None]


class CannotTravelError(AnalysisError):
    """The work, or its result, cannot be copied to another process."""


class _WarningRecorder:
    """Keeps the warnings of each thread apart, which `warnings.catch_warnings` cannot do."""

    def __init__(self) -> None:
        self._sink: ContextVar[dict[Warned, None] | None] = ContextVar("sink", default=None)
        self._lock = threading.Lock()
        self._users = 0
        self._restore = ExitStack()
        self._show = warnings.showwarning

    def _route(self, message: Any, category: Any, filename: str, line: int, *rest: Any) -> None:
        sink = self._sink.get()
        if sink is None:
            self._show(message, category, filename, line, *rest)
        else:
            sink[str(message), category, filename, line] = None

    @contextmanager
    def record(self) -> Iterator[dict[Warned, None]]:
        with self._lock:
            if self._users == 0:
                self._restore.enter_context(warnings.catch_warnings(action="always"))
                self._show = warnings.showwarning
                warnings.showwarning = self._route  # type: ignore[assignment]
            self._users += 1
        sink: dict[Warned, None] = {}
        token = self._sink.set(sink)
        try:
            yield sink
        finally:
            self._sink.reset(token)
            with self._lock:
                self._users -= 1
                if self._users == 0:
                    self._restore.close()


_recorder = _WarningRecorder()


@dataclass(frozen=True)
class Job:
    """What all the blocks of one call have in common."""

    work: Callable[[Any, Any], Any]
    shared: Any
    floating_point: Any
    """The caller's `numpy.errstate`, which a worker does not inherit."""

    def run(self, block: Any, *, alone: bool = False) -> Outcome:
        """Run one block. Only a block that is `alone` may spread work of its own."""
        token = inside_block.set(not alone)
        start = time.perf_counter()
        try:
            with _recorder.record() as warned, np.errstate(**self.floating_point):
                value = self.work(self.shared, block)
        finally:
            inside_block.reset(token)
        return Outcome(value, tuple(warned), time.perf_counter() - start)


def _is_users_own(module: ModuleType) -> bool:
    """Whether a module is a script or plug-in, which a worker may lack or have an old copy of."""
    file = Path(getattr(module, "__file__", None) or "")
    return (
        file.suffix == ".py"
        and not {"site-packages", "dist-packages"} & set(file.parts)
        and not file.is_relative_to(PACKAGE)
        and not file.is_relative_to(sysconfig.get_path("stdlib"))
    )


_packing = threading.RLock()


def pack(item: Any) -> bytes:
    """Pickle anything, closures too. The user's own code is copied, not merely named."""
    import cloudpickle

    seen: set[Any] = set(cloudpickle.list_registry_pickle_by_value())

    class Pickler(cloudpickle.Pickler):
        def reducer_override(self, obj: Any) -> Any:
            if isinstance(obj, type | FunctionType) and obj.__module__ not in seen:
                seen.add(obj.__module__)
                module = sys.modules.get(obj.__module__)
                if module and module.__name__ == obj.__module__ and _is_users_own(module):
                    cloudpickle.register_pickle_by_value(module)
                    undo.callback(cloudpickle.unregister_pickle_by_value, module)
            return super().reducer_override(obj)

    buffer = io.BytesIO()
    with _packing, ExitStack() as undo:
        try:
            Pickler(buffer).dump(item)
        except MemoryError:
            raise
        except Exception as error:
            raise CannotTravelError(f"the work cannot be sent to a worker ({error})") from error
    return buffer.getvalue()


def unpack(packed: bytes) -> Any:
    """The reverse of `pack`, for bytes that come from this run."""
    try:
        return pickle.loads(packed)
    except MemoryError:
        raise
    except Exception as error:
        raise CannotTravelError(f"the work cannot be loaded by a worker ({error})") from error


_loaded: dict[str, Job] = {}
_loading = threading.Lock()


def run_batch(name: str, fetch: Callable[[], bytes], batch: bytes) -> bytes:
    """The task that a worker runs. It fetches the job only the first time that it meets it."""
    with _loading:
        if name not in _loaded:
            _loaded.clear()
            _loaded[name] = unpack(fetch())
        job = _loaded[name]
    try:
        return pack([(number, job.run(block)) for number, block in unpack(batch)])
    except Exception as error:
        unpack(pack(error))  # An error that cannot be rebuilt would pass for a dead worker.
        raise
