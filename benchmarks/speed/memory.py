"""The memory that a comparison takes, beside the estimate by which tables are refused. Linux only.

python -m benchmarks.speed.memory [--family NAME] [--shape ROWS COLUMNS] [--threads N] [--unseen]
"""

import argparse
import multiprocessing
from itertools import product
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd

from benchmarks.speed.reading import megabytes
from solar_engine import Analysis
from solar_engine.analysis.running.warm_up import warm_up
from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.families import FAMILIES, family_named
from solar_engine.runtime.threads import thread_count
from solar_engine.tables import limits

SHAPES = [(400_000, 10), (100_000, 50), (30_000, 100), (5_000, 800), (300, 20_000)]


def simulated(family: str, n: int, p: int) -> tuple[pd.DataFrame, Analysis]:
    """Independent normal columns, of which five have an effect; and the default comparison."""
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.standard_normal((n, p))).add_prefix("x")
    eta = frame.iloc[:, :5].sum(axis=1).to_numpy() / 2
    outcome = {
        "gaussian": {"y": rng.normal(eta)},
        "binomial": {"y": 1 * (rng.logistic(eta) > 0)},
        "poisson": {"y": rng.poisson(np.exp(eta))},
        "cox": {"y": rng.exponential(np.exp(-eta)), "died": rng.random(n) < 0.7},
    }[family]
    event = "died" if "died" in outcome else None
    return frame.assign(**outcome), Analysis(target="y", family=family, event=event)


def peak(family: str, n: int, p: int, threads: int, tests_unseen_rows: bool) -> float:
    """The most megabytes that the process holds beyond the table and the loaded libraries."""
    frame, analysis = simulated(family, n, p)
    warm_up(analysis.methods, family_named(family))
    Path("/proc/self/clear_refs").write_text("5")  # forget the peak so far
    before = megabytes("VmRSS")
    with mock.patch("solar_engine.runtime.threads.effective_n_jobs", return_value=threads):
        results = analysis.run(frame)
        if tests_unseen_rows:
            CrossValidation(analysis, results.design).work_out(analysis.methods)
    assert not results.failures
    return megabytes("VmHWM") - before


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--family", action="append", choices=list(FAMILIES))
    parser.add_argument("--shape", action="append", type=int, nargs=2)
    parser.add_argument("--threads", type=int, default=thread_count(-1), help="as with N cores")
    parser.add_argument("--unseen", action="store_true", help="also test on unseen rows")
    arguments = parser.parse_args()
    threads = arguments.threads
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as fresh:
        for (n, p), family in product(arguments.shape or SHAPES, arguments.family or FAMILIES):
            measured = fresh.apply(peak, (family, n, p, threads, arguments.unseen))
            estimate = limits.peak_bytes(n, p, family_named(family), threads) / 2**20
            print(
                f"{family:9} {n:>9,} x {p:<7,} peak {measured:6,.0f} MB, "
                f"estimate {estimate:6,.0f} MB, ratio {estimate / measured:.2f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
