"""Blocks on a dask.distributed cluster: connect, check the workers, run."""

import logging
import pkgutil
import queue
import re
import sys
import time
import uuid
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any
from weakref import WeakKeyDictionary

import frpopt
from frpopt.core.errors import AnalysisError, InputError
from frpopt.parallel.job import Batch, Deliver, Job, pack, run_batch, unpack

ANSWER_SECONDS = 4.0
"""How long a scheduler has to answer, and its first worker to appear."""
REPLACEMENT_SECONDS = 120.0
"""How long a run that has lost all its workers waits for another."""

_ADDRESS = re.compile(r"(?:(?:tcp|tls|wss?)://)?(?:[\w.-]+|\[[\w:.%]+\]):([0-9]{1,5})/?")
_checked: WeakKeyDictionary[Any, set[str]] = WeakKeyDictionary()


def active_client() -> Any:
    """The client that the user has opened, if any. Without one, dask is not imported."""
    if "distributed" not in sys.modules:
        return None
    from distributed import default_client

    try:
        client = default_client()
    except ValueError:
        return None
    return None if client.asynchronous or client.status == "closed" else client


def _knock(address: str) -> None:
    """Raise unless a scheduler answers. A client would wait for ever on a port that is silent."""
    import asyncio

    from distributed import Security, rpc

    async def ask() -> None:
        security = Security().get_connection_args("client")
        async with rpc(address, connection_args=security) as server:
            identity = await asyncio.wait_for(server.identity(), ANSWER_SECONDS)
        if "workers" not in identity:
            raise ConnectionError(f"{address} is a {identity.get('type')}")

    with ThreadPoolExecutor(1) as thread:  # A notebook's own thread already runs an event loop.
        thread.submit(asyncio.run, ask()).result()


@contextmanager
def connect(address: str) -> Iterator[Any]:
    """A client of the scheduler at `address`, whose workers are fit to run our blocks."""
    match = _ADDRESS.fullmatch(address)
    if match is None or not 0 < int(match[1]) < 2**16:
        raise InputError(
            f"{address!r} is not the address of a scheduler. Write it as tcp://HOST:PORT, "
            "as `dask scheduler` prints it."
        )
    from distributed import Client

    address = address.rstrip("/")
    try:
        _knock(address)
        client = Client(address, timeout=ANSWER_SECONDS, set_as_default=False)
    except Exception as error:
        raise AnalysisError(
            f"cannot reach a dask scheduler at {address}. Check the address and that the "
            "scheduler is running, or leave out --scheduler to run on this machine."
        ) from error
    try:
        check_workers(client)
        yield client
    finally:
        _close_quietly(client)


def _close_quietly(client: Any) -> None:
    """A client that is closed while it looks for a lost scheduler would log a traceback."""
    log = logging.getLogger("distributed.client")
    was_disabled, log.disabled = log.disabled, True
    try:
        client.close()
    finally:
        log.disabled = was_disabled


def _lost_scheduler() -> AnalysisError:
    return AnalysisError(
        "the dask scheduler went away, or cancelled the work. "
        "When the cluster is back, run the same command again."
    )


def _threads(client: Any) -> dict[str, int]:
    """The threads of each worker, by its address."""
    if client.status != "running":
        raise _lost_scheduler()
    try:
        return dict(client.nthreads())
    except OSError as error:
        raise _lost_scheduler() from error


def _wait_for_workers(client: Any, seconds: float) -> dict[str, int]:
    deadline = time.monotonic() + seconds
    while not (threads := _threads(client)):
        if time.monotonic() > deadline:
            address = client.scheduler.address
            raise AnalysisError(
                f"the cluster at {address} has no workers. Start some with "
                f"`dask worker {address}`, or wait until they have left the queue, and run again."
            )
        time.sleep(0.1)
    return threads


def _require_same(what: str, who: str, theirs: str | None, ours: str) -> None:
    if theirs != ours:
        found = f"{what} {theirs}" if theirs else f"no {what}"
        raise AnalysisError(
            f"{who} has {found}, but this machine has version {ours}. "
            f"Install the same version of {what} on the whole cluster, and restart it."
        )


def _ask_workers(client: Any, name: str) -> dict[str, Any]:
    """The value of `module:name` on each worker that answers, or None where it is missing."""
    answers = client.run(pkgutil.resolve_name, name, on_error="return")
    return {
        address: None if isinstance(answer, Exception) else answer
        for address, answer in answers.items()
        if not isinstance(answer, OSError)
    }


def check_workers(client: Any) -> int:
    """Refuse a cluster that could give other numbers than this machine. Returns its threads."""
    threads = _wait_for_workers(client, ANSWER_SECONDS)
    if _checked.get(client) != set(threads):
        for address, found in _ask_workers(client, "sys:hexversion").items():
            theirs, ours = (f"{v >> 24}.{v >> 16 & 255}" for v in (found, sys.hexversion))
            _require_same("Python", f"the worker at {address}", theirs, ours)
        for address, found in _ask_workers(client, "frpopt:__version__").items():
            _require_same("frpopt", f"the worker at {address}", found, frpopt.__version__)
        _checked[client] = set(threads)
    return sum(threads.values())


def _task(batch: bytes, job: bytes, name: str, version: str) -> bytes:
    # A worker may have joined since the cluster was checked.
    if version != frpopt.__version__:
        _require_same("frpopt", "a worker", frpopt.__version__, version)
    return run_batch(name, lambda: job, batch)


def _submit(client: Any, job: Job, batches: Sequence[Batch]) -> list[Any]:
    name = f"frpopt-{uuid.uuid4().hex}"
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        # As a task of its own, unlike scattered data, the job outlives the loss of any worker.
        sent = client.submit(bytes, pack(job), key=f"job-{name}")
        return client.map(
            _task,
            [pack(batch) for batch in batches],
            key=[f"{name}-{key}" for key in range(len(batches))],
            job=sent,
            name=name,
            version=frpopt.__version__,
        )


def _result(client: Any, future: Any) -> bytes | None:
    """The task's result, or None if it was lost with its worker and is being made again."""
    from distributed import KilledWorker

    try:
        return future.result(timeout=1)
    except KilledWorker as error:
        raise AnalysisError(
            "the same block has killed several workers in turn. They may be short of memory."
        ) from error
    except CancelledError as error:
        raise _lost_scheduler() from error
    except Exception as error:
        if future.status == "error":
            if isinstance(error, ModuleNotFoundError) and error.name == "frpopt":
                _require_same("frpopt", "a worker", None, frpopt.__version__)
            raise
        if isinstance(error, TimeoutError):
            return None
        raise _lost_scheduler() from error


def run(job: Job, batches: Sequence[Batch], deliver: Deliver, client: Any) -> None:
    """Run the batches. The scheduler gives the tasks of a lost worker to the others."""
    left = set(_submit(client, job, batches))
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    try:
        for future in left:
            future.add_done_callback(finished.put)
        while left:
            try:
                future = finished.get(timeout=1)
            except queue.Empty:
                _wait_for_workers(client, REPLACEMENT_SECONDS)
                continue
            if (packed := _result(client, future)) is None:
                future.add_done_callback(finished.put)
                continue
            for number, outcome in unpack(packed):
                deliver(number, outcome)
            left.remove(future)
            future.release()
    finally:
        for future in left:
            future.release()  # The scheduler drops the tasks that nobody wants.
