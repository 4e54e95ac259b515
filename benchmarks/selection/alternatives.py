"""How well, and how fast, the search finds the best models.

python -m benchmarks.selection.alternatives [--data FOLDER] [--repeats 100]
"""

import argparse
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from sklearn.linear_model import LassoCV

from benchmarks.peers import print_table
from benchmarks.real_tables import FOLDER_HELP, real_tables
from benchmarks.speed.fits import median_seconds
from solar_engine import minimal_class
from solar_engine.alternatives.search import search
from solar_engine.problem.problem import Problem
from solar_engine.simulation.designs import RIVAL_MODELS, with_rivals
from solar_engine.solvers.subsets.searches import best_subsets


def rivals_found(snr: float, repeat: int) -> dict[str, bool]:
    data = with_rivals(snr=snr, random_state=np.random.default_rng([2, repeat]))
    found = set(minimal_class(data.X, data.y, [4, 5, 6], repeat)["variables"])
    return {name: tuple(f"x{j}" for j in model) in found for name, model in RIVAL_MODELS.items()}


def on_riboflavin(X: np.ndarray, y: np.ndarray) -> None:
    for factor in (1e-6, 1, 1e6):
        errors = [minimal_class(X, factor * y, 3, seed)["mse"][0] / factor**2 for seed in range(3)]
        print(f"riboflavin, response times {factor:g}: best of three genes {np.round(errors, 4)}")
    ours = median_seconds(lambda seed: minimal_class(X, y, range(1, 11), seed), 1)
    theirs = median_seconds(lambda _: LassoCV(cv=10).fit(X, y), 1)
    print(f"sizes 1 to 10: {ours:.2f} s; LassoCV(cv=10): {theirs:.2f} s")


def on_pollution(X: np.ndarray, y: np.ndarray) -> None:
    matches = []
    for seed in range(10):
        models, candidates = search(Problem.of(X, y), range(1, 16), np.random.default_rng(seed))
        exact = best_subsets((X - X.mean(axis=0))[:, candidates], y - y.mean(), 15)[1:]
        found = models.groupby("size")["columns"].first()
        matches += [
            set(candidates[best]) == set(ours) for (best, _), ours in zip(exact, found, strict=True)
        ]
    print(f"pollution: the exhaustive best in {sum(matches)} of {len(matches)} sizes and seeds")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help=FOLDER_HELP)
    parser.add_argument("--repeats", type=int, default=100)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    for name, X, y in real_tables(arguments.data):
        if name in ("riboflavin", "pollution"):
            (on_riboflavin if name == "riboflavin" else on_pollution)(X, y)
    rows = {}
    for snr in (2, 8):
        runs = Parallel(n_jobs=-1)(delayed(rivals_found)(snr, k) for k in range(arguments.repeats))
        rows[f"in the top five, SNR {snr}"] = dict(pd.DataFrame(runs).mean())
    print_table(rows, 2)


if __name__ == "__main__":
    main()
