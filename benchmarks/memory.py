"""The peak memory of `frpopt run` with its two workers, for a very large study and a small one."""

import subprocess
import sys
import time
from contextlib import suppress

import psutil

from benchmarks.sweeps import beam_study

GIGABYTE = 1e9


def peak(designs: int, **reliability) -> int:
    """The most bytes that all processes of the run held at once, report included."""
    with beam_study(designs, **reliability) as path:
        command = [sys.executable, "-m", "frpopt", "run", path, "--workers", "2"]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        run, most = psutil.Popen(command, cwd=path.parent, **quiet), 0
        while run.poll() is None:
            with suppress(psutil.NoSuchProcess):
                family = [run, *run.children(recursive=True)]
                most = max(most, sum(process.memory_info().rss for process in family))
            time.sleep(0.1)
        assert run.returncode == 0
    return most


def run() -> list[dict]:
    sizes = {
        "a billion samples": ((1, 10**9), (1, 5 * 10**7), "a twentieth as many"),
        "100,000 designs": ((100_000, 0), (5000, 0), "a twentieth as many"),
    }
    rows = []
    for name, (*studies, peer) in sizes.items():
        large, small = (
            peak(designs, **({"method": "monte-carlo", "samples": samples} if samples else {}))
            for designs, samples in studies
        )
        work = f"Peak memory for {name}, {large / GIGABYTE:.2f} GB"
        limit = round(GIGABYTE / small, 2)  # the ratio at which it would reach a gigabyte
        rows.append({"work": work, "peer": peer, "ratio": large / small, "limit": limit})
    return rows
