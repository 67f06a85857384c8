"""Dask's local scheduler over worker processes that are kept between calls. It opens no socket."""

import atexit
import os
import shutil
import signal
import sys
import tempfile
import threading
import time
import uuid
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from frpopt.core.errors import AnalysisError
from frpopt.parallel.job import Batch, CannotTravelError, Deliver, Job, pack, run_batch, unpack

IDLE_SECONDS = 300
LOSSES_IN_A_ROW = 3
_ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)


def _start_worker(parent: int, scratch: str) -> None:
    """Leave Ctrl-C to the parent, and end with the parent however it ends."""

    def watch() -> None:
        if sys.platform == "win32":
            import psutil

            psutil.wait_procs([psutil.Process(parent)])
        else:
            while os.getppid() == parent:
                time.sleep(0.2)
        shutil.rmtree(scratch, ignore_errors=True)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A process started in here inherits the mask, so Ctrl-C cannot catch it as it starts."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _surroundings() -> tuple[Any, ...]:
    """What a worker copies from its parent when it starts, and must not be out of date."""
    return os.getpid(), Path.cwd(), tuple(sys.path)


class _Pool:
    def __init__(self, size: int) -> None:
        from multiprocessing import resource_tracker

        import loky

        if sys.platform != "win32":
            resource_tracker.ensure_running()  # Started any later, it would lift the signal mask.
        self.size = size
        self.surroundings = _surroundings()
        self._scratch = tempfile.TemporaryDirectory(prefix="frpopt-", ignore_cleanup_errors=True)
        self._executor = loky.ProcessPoolExecutor(
            size,
            timeout=IDLE_SECONDS,
            initializer=_start_worker,
            initargs=(os.getpid(), self._scratch.name),
            # Without the limit lifted, loky takes a large job for a leak and restarts the worker.
            env=_ONE_THREAD | {"LOKY_MAX_MEMORY_LEAK_SIZE": "1e15"},
        )

    def _submit(self, *task: Any) -> Future[Any]:
        with _interrupts_held(), _setting_up():
            return self._executor.submit(*task)

    def run(self, job: bytes, batches: dict[int, bytes], deliver: Deliver) -> None:
        """Run the batches, and strike each from `batches` once it is delivered."""
        from dask.local import get_async

        def finished(key: int, packed: bytes, *_: Any) -> None:
            for number, outcome in unpack(packed):
                deliver(number, outcome)
            del batches[key]

        # The job goes by a private file, which each worker reads once.
        file = Path(self._scratch.name, uuid.uuid4().hex)
        graph = {
            key: (partial(run_batch, file.name, file.read_bytes, batch),)
            for key, batch in batches.items()
        }
        try:
            with _setting_up():
                file.write_bytes(job)
            get_async(
                self._submit,
                2 * self.size,  # One task runs while the next waits, so no worker is ever idle.
                graph,
                list(graph),
                callbacks=[(None, None, None, finished, None)],
                chunksize=1,
                rerun_exceptions_locally=False,
            )
        finally:
            file.unlink(missing_ok=True)

    def close(self) -> None:
        self._executor.shutdown(kill_workers=True)
        self._scratch.cleanup()


@contextmanager
def _setting_up() -> Iterator[None]:
    try:
        yield
    except (OSError, NotImplementedError, AssertionError) as error:  # The last, in a daemon.
        raise CannotTravelError(f"worker processes cannot be set up ({error})") from error


_pool: _Pool | None = None
_in_use = threading.RLock()


def is_running() -> bool:
    """Whether workers stand ready."""
    return _pool is not None and _pool.surroundings == _surroundings()


@atexit.register  # Left to the collector, the pool would outlive the modules that close it.
def stop() -> None:
    """End the workers at once, with whatever they are doing."""
    global _pool
    with _in_use:
        pool, _pool = _pool, None
        if pool is not None and pool.surroundings[0] == os.getpid():
            pool.close()


def cores() -> int:
    """The cores that this process may use, within the limits of a container or a batch job."""
    import multiprocessing

    import loky

    # A daemon, such as a worker of somebody else's pool, may have no children.
    return 1 if multiprocessing.current_process().daemon else loky.cpu_count()


def _pool_of(least: int, most: int) -> _Pool:
    global _pool
    if _pool is None or not is_running() or not least <= _pool.size <= most:
        stop()
        with _setting_up():
            _pool = _Pool(least)
    return _pool


def run(job: Job, batches: Sequence[Batch], deliver: Deliver, workers: int) -> None:
    """Run the batches on at most `workers` processes, and replace those that are lost."""
    packed = pack(job)
    left = {key: pack(batch) for key, batch in enumerate(batches)}
    losses = 0
    with _in_use:
        while left:
            before = len(left)
            try:
                _pool_of(min(workers, before), workers).run(packed, left, deliver)
            except BaseException as error:
                stop()
                if not isinstance(error, BrokenExecutor):
                    raise
                losses = losses + 1 if len(left) == before else 1
                if losses == LOSSES_IN_A_ROW:
                    raise AnalysisError(
                        f"a worker process died {losses} times in a row. "
                        "It may be short of memory: try fewer --workers."
                    ) from error
