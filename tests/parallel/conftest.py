import os
import time
import uuid

import numpy as np
import pytest

from tests.parallel.clusters import loopback_cluster


@pytest.fixture(autouse=True)
def own_key(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))


@pytest.fixture
def label():
    """A label with no history, so that the blocks are sure to go to the workers asked for."""
    return uuid.uuid4().hex


@pytest.fixture
def simulate():
    def simulate(weights, block):
        draws = np.random.default_rng([7, block]).standard_normal(8000)
        return np.exp(weights[:, None] * draws).mean(axis=1)

    return simulate


@pytest.fixture
def weights():
    return np.array([0.1, 0.5, 0.9])


@pytest.fixture
def expected(simulate, weights):
    return np.array([simulate(weights, block) for block in range(12)])


@pytest.fixture
def dying_once(simulate, tmp_path):
    """The simulation, but the first worker to reach block 5 dies on the spot."""
    died, parent = tmp_path / "died", os.getpid()

    def work(weights, block):
        if block == 5 and os.getpid() != parent and not died.exists():
            died.touch()
            os._exit(9)
        return simulate(weights, block)

    yield work
    assert died.exists()


@pytest.fixture
def wait_until():
    def wait_until(condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.05)

    return wait_until


@pytest.fixture(scope="module")
def address():
    with loopback_cluster(n_workers=2) as local:
        yield local.scheduler_address
