"""The median time of one fit, in milliseconds, beside scikit-learn, glmnet and abess.

python -m benchmarks.speed.fits [--data FOLDER]
"""

import argparse
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.linear_model import LassoCV

from benchmarks.peers import abess_selection, glmnet_seconds, print_table
from benchmarks.real_tables import FOLDER_HELP, real_tables
from solar_engine import BootstrapSolar, Solar, SolarCV
from solar_engine.simulation.designs import equicorrelated

SIZES = [(100, 100), (400, 200), (1200, 600), (57, 11_974)]


def median_seconds(fit: Callable[[int], object], repeats: int) -> float:
    fit(0)
    times = []
    for seed in range(repeats):
        started = time.perf_counter()
        fit(seed)
        times.append(time.perf_counter() - started)
    return float(np.median(times))


def measure(X: np.ndarray, y: np.ndarray) -> dict[str, float]:
    def ours(selector: type, repeats: int) -> float:
        return median_seconds(lambda seed: selector(n_jobs=2, random_state=seed).fit(X, y), repeats)

    def measured_once() -> dict[str, float]:
        return {
            "Solar": ours(Solar, 21),
            "abess": min(
                median_seconds(lambda _, t=t: abess_selection(X, y, t), quick) for t in (1, 2)
            ),
            "SolarCV": ours(SolarCV, 5),
            "bsolar-10": ours(BootstrapSolar, 5),
        }

    # The close rivals take turns, so that a slow spell of the machine falls on all of them.
    quick = 1 if len(y) > 1000 else 5
    turns = pd.DataFrame(measured_once() for _ in range(quick)).median()
    seconds = {
        **turns[["Solar", "SolarCV", "bsolar-10"]],
        "abess": turns["abess"],
        "cv.glmnet": glmnet_seconds(X, y),
        "LassoCV": median_seconds(lambda _: LassoCV(cv=10, n_jobs=2).fit(X, y), 1),
    }
    ratios = {f"{peer} / Solar": seconds[peer] / seconds["Solar"] for peer in list(seconds)[-3:]}
    return {name: 1000 * value for name, value in seconds.items()} | ratios


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help=FOLDER_HELP)
    warnings.simplefilter("ignore")
    rows = {}
    for p, n in SIZES:
        data = equicorrelated(n, p, random_state=0)
        rows[f"{p}/{n}"] = measure(data.X, data.y)
    for name, X, y in real_tables(parser.parse_args().data):
        if name == "riboflavin":
            rows[name] = measure(X, y)
    print_table(rows, 1)


if __name__ == "__main__":
    main()
