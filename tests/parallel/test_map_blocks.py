import importlib.util
import os
import subprocess
import sys
import threading
import warnings

import numpy as np
import psutil
import pytest

from frpopt.core.errors import AnalysisError, FrpoptWarning, InputError
from frpopt.parallel import execution, map_blocks, pool


def pid(shared, block):
    return os.getpid()


@pytest.mark.parametrize("workers", [None, 1, 2])
def test_numbers_do_not_depend_on_the_workers(workers, simulate, weights, expected, label):
    with execution(workers=workers):
        assert np.array_equal(map_blocks(simulate, weights, range(12), label=label), expected)


def test_workers_are_other_processes_with_one_thread_and_no_listening_socket(label):
    def describe(shared, block):
        return os.getpid(), os.environ["OPENBLAS_NUM_THREADS"]

    def listening(process):
        return {c.laddr for c in process.net_connections() if c.status == psutil.CONN_LISTEN}

    before = listening(psutil.Process())
    with execution(workers=2):
        found = map_blocks(describe, None, range(4), label=label)
    for worker, threads in found:
        assert worker != os.getpid()
        assert threads == "1"
        assert not listening(psutil.Process(worker))
    assert listening(psutil.Process()) <= before


def test_shared_is_loaded_once_by_each_worker(label):
    with execution(workers=2):
        loads = map_blocks(lambda s, b: (os.getpid(), s), Fresh(), range(40), label=label)
    assert len(set(loads)) == len({worker for worker, _ in loads})


class Fresh:
    """Becomes different bytes each time that it is unpickled."""

    def __reduce__(self):
        return os.urandom, (16,)


def test_many_blocks_make_a_small_graph_and_come_back_in_order(label, monkeypatch):
    sizes, run = [], pool.run
    monkeypatch.setattr("frpopt.parallel.blocks.MOST_TASKS", 50)
    monkeypatch.setattr(pool, "run", lambda j, b, *rest: (sizes.append(len(b)), run(j, b, *rest)))
    with execution(workers=2):
        found = map_blocks(lambda s, b: s * b, 2, range(5001), label=label)
    assert found == list(range(0, 10002, 2))
    assert sizes == [50]


def test_nested_calls_run_in_place_unless_their_block_is_alone(label):
    def outer(shared, block):
        return {os.getpid(), *map_blocks(pid, None, range(4), label=label + "inner")}

    with execution(workers=2):
        assert all(len(pids) == 1 for pids in map_blocks(outer, None, range(2), label=label))
        [pids] = map_blocks(outer, None, [0], label=label)
    assert os.getpid() in pids
    assert len(pids) > 1


@pytest.mark.parametrize("workers", [1, 2])
def test_progress_counts_every_block(workers, label):
    heard = []
    with execution(progress=lambda *news: heard.append(news)), execution(workers=workers):
        map_blocks(pid, None, range(5), label=label)
        assert map_blocks(pid, None, [], label=label) == []
    assert heard == [(label, done, 5) for done in range(6)]


@pytest.mark.parametrize("workers", [1, 2])
def test_warnings_reach_the_caller_once_and_errstate_reaches_the_block(workers, label):
    def work(shared, block):
        warnings.warn("outside the tests", FrpoptWarning, stacklevel=1)
        return np.log(np.zeros(1))

    with execution(workers), np.errstate(divide="ignore"), pytest.warns(FrpoptWarning) as caught:
        map_blocks(work, None, range(4), label=label)
    assert [str(warning.message) for warning in caught] == ["outside the tests"]


def test_a_plug_in_that_workers_cannot_import_travels_with_the_work(tmp_path, monkeypatch, label):
    file = tmp_path / "my_code.py"
    file.write_text("import os\nK = 3\nclass Code:\n  def f(self, x): return K * x, os.getpid()\n")
    spec = importlib.util.spec_from_file_location("my_code", file)
    module = importlib.util.module_from_spec(spec)
    monkeypatch.setitem(sys.modules, "my_code", module)
    spec.loader.exec_module(module)
    with execution(workers=2):
        found = map_blocks(lambda code, x: code.f(x), module.Code(), [1, 2], label=label)
    assert [value for value, _ in found] == [3, 6]
    assert os.getpid() not in [worker for _, worker in found]


def test_work_that_cannot_be_pickled_runs_here(label):
    with execution(workers=2), pytest.warns(FrpoptWarning, match="one core"):
        assert map_blocks(pid, threading.Lock(), range(3), label=label) == [os.getpid()] * 3


def test_our_errors_arrive_as_themselves(label):
    def work(shared, block):
        if block == 2:
            raise InputError("row 3 is wrong")

    with execution(workers=2), pytest.raises(InputError, match=r"^row 3 is wrong$"):
        map_blocks(work, None, range(4), label=label)


def test_a_lost_worker_changes_no_number(dying_once, weights, expected, label):
    with execution(workers=2):
        assert np.array_equal(map_blocks(dying_once, weights, range(12), label=label), expected)


def test_a_block_that_kills_every_worker_is_reported(label, monkeypatch):
    monkeypatch.setattr(pool, "LOSSES_IN_A_ROW", 2)
    with execution(workers=2), pytest.raises(AnalysisError, match="fewer --workers"):
        map_blocks(lambda s, b: os._exit(9), None, range(2), label=label)


@pytest.mark.parametrize("workers", [0, -1, 1.5, "2", True])
def test_bad_workers_are_refused(workers):
    with pytest.raises(InputError, match="whole number"), execution(workers=workers):
        pass


def test_a_short_job_imports_no_dask_and_a_long_one_starts_workers_unasked(tmp_path):
    script = tmp_path / "no_guard.py"
    script.write_text(
        "import os, sys, time\n"
        "from frpopt.parallel import blocks, map_blocks, pool\n"
        "assert map_blocks(lambda s, b: s + b, 1, range(3), label='short') == [1, 2, 3]\n"
        "assert not {'dask', 'loky', 'distributed'} & set(sys.modules)\n"
        "pool.cores, blocks.WORTH_STARTING = lambda: 2, 0.1\n"
        "pids = map_blocks(lambda s, b: time.sleep(s) or os.getpid(), 0.05, range(6), label='x')\n"
        "print(pids.count(os.getpid()))\n"
    )
    ran = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120)
    assert (ran.stdout, ran.stderr) == ("1\n", "")
