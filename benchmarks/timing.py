"""What the benchmarks share."""

import time
from collections.abc import Callable


def timed(work: Callable, repeats: int = 3, clock: Callable[[], float] = time.process_time):
    """The answer, and the least time that it took: CPU time, unless `clock` differs."""
    times = []
    for _ in range(repeats):
        start = clock()
        answer = work()
        times.append(clock() - start)
    return answer, min(times)
