"""Error rates and power of the tests after selection.

python -m benchmarks.inference.splitting [--repeats 200] [--noise-repeats 500]
"""

import argparse
import warnings
from itertools import product

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from benchmarks.peers import print_table
from solar_engine import MultiSplit, ScreenAndClean, Solar, holdout_test
from solar_engine.simulation.designs import blocked, equicorrelated

NOISE = [(100, 50, 0.0), (100, 50, 0.5), (100, 150, 0.0), (100, 150, 0.8), (200, 20, 0.5)]


def cleaned(structure: str, n: int, repeat: int) -> dict[str, float]:
    data = blocked(structure, n, random_state=np.random.default_rng([n, repeat]))
    found = ScreenAndClean(random_state=repeat).fit(data.X, data.y).get_support(indices=True)
    n_true = np.isin(found, data.truth).sum()
    return {
        "FDR": 1 - n_true / len(found) if len(found) else 0.0,
        "sensitivity": n_true / len(data.truth),
    }


def false_alarms(repeat: int) -> dict[str, float]:
    warnings.simplefilter("ignore")
    n, p, correlation = NOISE[repeat % len(NOISE)]
    data = equicorrelated(n, p, signals=(), correlation=correlation, random_state=[1, repeat])
    selected = Solar(random_state=repeat).fit(data.X, data.y).get_support()
    averaged = holdout_test(data.X, data.y, selected, random_state=repeat)["p_value"]
    return {
        "multi-split": MultiSplit(random_state=repeat).fit(data.X, data.y).get_support().any(),
        "hold-out average": (averaged <= 0.05).any(),
    }


def in_percent(runs: list[dict[str, float]]) -> dict[str, float]:
    table = 100 * pd.DataFrame(runs).astype(float)
    return {**table.mean(), **table.sem().add_prefix("SE of ")}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=200)
    parser.add_argument("--noise-repeats", type=int, default=500)
    arguments = parser.parse_args()
    rows = {}
    with Parallel(n_jobs=-1) as parallel:
        for n, structure in product((250, 500), ("IND", "BLOCK", "GROUP", "TOEP")):
            runs = parallel(delayed(cleaned)(structure, n, k) for k in range(arguments.repeats))
            rows[f"{structure}, n = {n}"] = in_percent(runs)
        print_table(rows, 1)
        runs = parallel(delayed(false_alarms)(k) for k in range(arguments.noise_repeats))
        print_table({"any variable passes on noise": in_percent(runs)}, 1)


if __name__ == "__main__":
    main()
