import os
import signal
import subprocess
import sys
from contextlib import suppress

import numpy as np
import psutil
import pytest

from frpopt.files.results import load_result

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")

# While the file "hold" exists, only the six blocks that get a ticket end.
SCRIPT = """
import sys, time
from contextlib import suppress
from pathlib import Path
import numpy as np
from frpopt.files.run_folder import RunFolder
from frpopt.parallel import execution, map_blocks

def take_ticket(number):
    with suppress(FileExistsError):
        Path(f"ticket-{number}").mkdir()
        return True

def work(weights, block):
    while Path("hold").exists() and not any(map(take_ticket, range(6))):
        time.sleep(0.05)
    with open("ran", "a") as log:
        print(block, file=log)
    draws = np.random.default_rng([7, block]).standard_normal(8000)
    return np.exp(weights[:, None] * draws).mean(axis=1)

def progress(label, done, total):
    Path(f"done-{done}").touch()

try:
    with RunFolder("out", identity="a", fingerprint="b") as folder:
        with execution(int(sys.argv[1]), progress=progress, store=folder.store):
            means = map_blocks(work, np.array([0.1, 0.5, 0.9]), range(12), label="simulation")
        import xarray as xr
        folder.save(xr.Dataset({"means": (("block", "weight"), means)}))
except KeyboardInterrupt:
    sys.exit(130)
"""


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture
def run(tmp_path):
    (tmp_path / "run.py").write_text(SCRIPT)
    (tmp_path / "hold").touch()
    command = [sys.executable, "run.py", "2"]
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        yield process
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)


@pytest.mark.parametrize("how", ["kill", "ctrl-c"])
def test_a_stopped_run_leaves_no_workers_and_resumes(how, run, tmp_path, expected, wait_until):
    wait_until((tmp_path / "done-6").exists)
    children = psutil.Process(run.pid).children(recursive=True)
    assert len(children) >= 2
    if how == "kill":
        run.kill()
    else:
        os.killpg(run.pid, signal.SIGINT)  # As a terminal does.
        assert run.communicate(timeout=120)[1] == ""
        assert run.returncode == 130
    wait_until(lambda: all(map(is_gone, children)))

    (tmp_path / "hold").unlink()
    subprocess.run([sys.executable, "run.py", "1"], cwd=tmp_path, check=True, timeout=120)
    assert sorted(map(int, (tmp_path / "ran").read_text().split())) == list(range(12))
    assert np.array_equal(load_result(tmp_path / "out")["means"], expected)
    assert [file.name for file in (tmp_path / "out").iterdir()] == ["result.nc"]


def test_ctrl_c_while_the_workers_start_is_quiet(run, wait_until):
    def has_worker():
        with suppress(psutil.Error):
            return any("--process-name" in c.cmdline() for c in psutil.Process(run.pid).children())

    wait_until(has_worker)
    os.killpg(run.pid, signal.SIGINT)
    assert run.communicate(timeout=120)[1] == ""
    assert run.returncode == 130
