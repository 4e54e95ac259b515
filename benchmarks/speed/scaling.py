"""Time and memory on very wide and very tall problems, and on ones a tenth their size. Linux only.

python -m benchmarks.speed.scaling
"""

import multiprocessing
import statistics
import time
from pathlib import Path

from benchmarks.peers import print_table
from benchmarks.speed.reading import megabytes
from solar_engine import Solar, SolarCV
from solar_engine.analysis.running.warm_up import warm_up
from solar_engine.simulation.designs import equicorrelated

PAIRS = [((200, 10_000), (200, 100_000)), ((100_000, 100), (1_000_000, 100))]


def cost(selector: type, n: int, p: int) -> tuple[float, float]:
    """Seconds, and the peak memory that fitting adds, as a multiple of the matrix's size."""
    warm_up()
    times, peaks = [], []
    for draw in range(5):  # the work depends on how far the paths must run, so on the data
        data = equicorrelated(n, p, random_state=draw)
        Path("/proc/self/clear_refs").write_text("5")  # forget the peak so far
        before, started = megabytes("VmRSS"), time.perf_counter()
        selector(n_jobs=2, random_state=draw).fit(data.X, data.y)
        times.append(time.perf_counter() - started)
        peaks.append((megabytes("VmHWM") - before) / (data.X.nbytes / 2**20))
    return statistics.median(times), max(peaks)


def main() -> None:
    rows = {}
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as fresh:
        for small, large in PAIRS:
            for selector in (Solar, SolarCV):
                tenth, _ = fresh.apply(cost, (selector, *small))
                seconds, memory = fresh.apply(cost, (selector, *large))
                rows[f"{selector.__name__}, n x p = {large}"] = {
                    "seconds": seconds,
                    "times a tenth's": seconds / tenth,
                    "memory / matrix": memory,
                }
    print_table(rows, 2)


if __name__ == "__main__":
    main()
