"""How much the selection changes with the seed, and how much is selected from pure noise.

python -m benchmarks.selection.stability [--data FOLDER]
"""

import argparse
from itertools import combinations
from pathlib import Path

import numpy as np

from benchmarks.peers import print_table
from benchmarks.real_tables import FOLDER_HELP, real_tables
from solar_engine import Solar, SolarCV
from solar_engine.simulation.designs import equicorrelated

NOISE_SIZES = [(15, 60), (10, 1000), (150, 100), (50, 20), (1000, 50), (500, 250)]


def selected(selector: type, X: np.ndarray, y: np.ndarray, seed: int) -> set[int]:
    return set(selector(random_state=seed, n_jobs=-1).fit(X, y).get_support(indices=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help=FOLDER_HELP)
    rows: dict[str, dict[str, float]] = {}
    for name, X, y in real_tables(parser.parse_args().data):
        for selector in (SolarCV, Solar):
            sets = [selected(selector, X, y, seed) for seed in range(10)]
            overlaps = [len(a & b) / len(a | b) if a | b else 1 for a, b in combinations(sets, 2)]
            rows.setdefault(name, {})[f"{selector.__name__} Jaccard"] = np.mean(overlaps)
            rows[name][f"{selector.__name__} size"] = np.mean([len(chosen) for chosen in sets])
    print_table(rows, 2)

    rows = {}
    for p, n in NOISE_SIZES:
        noise = [equicorrelated(n, p, signals=(), random_state=seed) for seed in range(200)]
        rows[f"noise, {p}/{n}"] = {
            selector.__name__: np.mean(
                [len(selected(selector, data.X, data.y, seed)) for seed, data in enumerate(noise)]
            )
            for selector in (SolarCV, Solar)
        }
    print_table(rows, 2)


if __name__ == "__main__":
    main()
