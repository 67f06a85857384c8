import os
import socket

import numpy as np
import pytest
from distributed import Client

import frpopt
from frpopt.core.errors import AnalysisError, InputError
from frpopt.parallel import cluster, execution, map_blocks
from tests.parallel.clusters import loopback_cluster


def test_a_cluster_gives_the_same_numbers(address, simulate, weights, expected, label):
    heard = []
    with execution(scheduler=address, progress=lambda _, done, total: heard.append(done)):
        found = map_blocks(lambda *a: (simulate(*a), os.getpid()), weights, range(12), label=label)
    assert np.array_equal([value for value, _ in found], expected)
    assert os.getpid() not in [worker for _, worker in found]
    assert heard == list(range(13))


def test_the_active_client_is_used_unless_workers_are_asked_for(address, label):
    def pids():
        return set(map_blocks(lambda s, b: os.getpid(), None, range(4), label=label))

    with Client(address) as client:
        assert pids() <= set(client.run(os.getpid).values())
        with execution(workers=1):
            assert pids() == {os.getpid()}
    assert cluster.active_client() is None


def test_our_errors_arrive_as_themselves(address, label):
    def work(shared, block):
        raise InputError("row 3 is wrong")

    with execution(scheduler=address), pytest.raises(InputError, match=r"^row 3 is wrong$"):
        map_blocks(work, None, range(2), label=label)


def test_workers_with_another_version_are_refused(address, monkeypatch):
    theirs = frpopt.__version__
    monkeypatch.setattr(frpopt, "__version__", "99.0")
    message = f"has frpopt {theirs}, but this machine has version 99.0"
    with pytest.raises(AnalysisError, match=message), execution(scheduler=address):
        pass


def test_a_worker_that_joins_late_checks_its_own_version():
    with pytest.raises(AnalysisError, match=r"this machine has version 99\.0"):
        cluster._task(b"", b"", "job", "99.0")


def test_workers_without_frpopt_are_refused(address):
    hide = "import sys; sys.kept = sys.modules.get('frpopt'); sys.modules['frpopt'] = None"
    restore = "import sys; del sys.modules['frpopt']\nif sys.kept: sys.modules['frpopt'] = sys.kept"
    with Client(address, set_as_default=False) as client:
        client.run(exec, hide)
        try:
            with pytest.raises(AnalysisError, match="has no frpopt"), execution(scheduler=address):
                pass
        finally:
            client.run(exec, restore)


def test_a_lost_worker_changes_no_number(address, dying_once, weights, expected, label):
    with execution(scheduler=address):
        assert np.array_equal(map_blocks(dying_once, weights, range(12), label=label), expected)


def test_a_cluster_with_no_workers_is_refused(monkeypatch):
    monkeypatch.setattr(cluster, "ANSWER_SECONDS", 2)
    with (
        loopback_cluster(n_workers=0) as empty,
        pytest.raises(AnalysisError, match="has no workers"),
        execution(scheduler=empty.scheduler_address),
    ):
        pass


@pytest.mark.parametrize("silent", [False, True], ids=["closed port", "not a scheduler"])
def test_an_unreachable_scheduler_is_named(silent, monkeypatch):
    monkeypatch.setattr(cluster, "ANSWER_SECONDS", 0.5)
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"tcp://127.0.0.1:{server.getsockname()[1]}"
        if not silent:
            server.close()
        with pytest.raises(AnalysisError, match=f"reach .* {address}"), execution(None, address):
            pass


@pytest.mark.parametrize("text", ["", "threads", "tcp://", "tcp://127.0.0.1:99999", "a b:c"])
def test_a_malformed_address_is_bad_input(text):
    with pytest.raises(InputError, match="tcp://HOST:PORT"), execution(scheduler=text):
        pass
