"""Runs the benchmarks, or those named. Each sees that the answers agree before it gives a ratio."""

import os
import sys
from importlib import import_module

BENCHMARKS = (
    "reliability_speed",
    "sections",
    "sweeps",
    "memory",
    "hard_problems",
    "search_quality",
)


def main(names: list[str]) -> int:
    if unknown := set(names) - set(BENCHMARKS):
        sys.exit(f"no benchmark {min(unknown)!r}. Choose from {', '.join(BENCHMARKS)}.")
    for library in ("OMP", "OPENBLAS", "MKL"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    print("| work | beside | ratio | goal | |\n| --- | --- | --- | --- | --- |")
    missed = 0
    for name in names or BENCHMARKS:
        for row in import_module(f"benchmarks.{name}").run():
            ratio, least, most = row["ratio"], row.get("target"), row.get("limit")
            met = ratio >= least if most is None else ratio <= most
            goal = f"at least {least:,}" if most is None else f"at most {most:,}"
            shown = f"{float(f'{ratio:.3g}'):,.10g}"
            cells = (row["work"], row["peer"], shown, goal, "met" if met else "MISSED")
            print(f"| {' | '.join(cells)} |", flush=True)
            missed += not met
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
