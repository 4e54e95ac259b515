"""The time and memory of reading a clean CSV file, beside pandas.read_csv.

python -m benchmarks.speed.reading
"""

import multiprocessing
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from solar_engine import read_table

# Rows, columns, and how many of the columns are text.
SIZES = [
    (55_000, 20, 0),
    (550_000, 20, 0),
    (55_000, 20, 5),
    (550_000, 20, 5),
    (200, 5_500, 0),
    (200, 55_000, 0),
]
REPEATS = 3
STATUS = Path("/proc/self/status")


def write_table(path: Path, n_rows: int, n_columns: int, n_text: int) -> None:
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(n_rows, n_columns)).round(6)).add_prefix("x")
    for name in frame.columns[:n_text]:
        frame[name] = rng.choice(["North Shore", "Inner West", "Hills", "Sutherland"], n_rows)
    frame.to_csv(path, index=False)


def megabytes(field: str) -> float:
    """A figure of this process's memory. Only Linux reports it."""
    lines = STATUS.read_text().splitlines() if STATUS.exists() else []
    return next((int(line.split()[1]) / 1024 for line in lines if line.startswith(field)), np.nan)


def cost(read: Callable[[Path], object], path: Path) -> tuple[float, float, float]:
    """The best wall and CPU seconds, and the peak memory added by the first reading."""
    before, peaks, walls, cpus = megabytes("VmRSS"), [], [], []
    for _ in range(REPEATS):
        wall, cpu = time.perf_counter(), time.process_time()
        read(path)
        walls.append(time.perf_counter() - wall)
        cpus.append(time.process_time() - cpu)
        peaks.append(megabytes("VmHWM") - before)
    return min(walls), min(cpus), peaks[0]


def main() -> None:
    print("| rows | columns (text) | MB | Solar, s | pandas, s | ratio | CPU ratio | Solar, MB |")
    print("|---|---|---|---|---|---|---|---|")
    # A new process for each reading, so that its peak memory is its own.
    context = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder, context.Pool(1, maxtasksperchild=1) as pool:
        path = Path(folder) / "table.csv"
        for n_rows, n_columns, n_text in SIZES:
            write_table(path, n_rows, n_columns, n_text)
            wall, cpu, memory = pool.apply(cost, (read_table, path))
            pandas_wall, pandas_cpu, _ = pool.apply(cost, (pd.read_csv, path))
            print(
                f"| {n_rows:,} | {n_columns:,} ({n_text}) | {path.stat().st_size / 1e6:.0f} "
                f"| {wall:.2f} | {pandas_wall:.2f} | {wall / pandas_wall:.2f} "
                f"| {cpu / pandas_cpu:.2f} | {memory:.0f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
