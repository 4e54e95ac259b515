"""How well each method finds the true variables, as the mean F1 score.

python -m benchmarks.selection.accuracy [--data FOLDER] [--repeats 50]
"""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from benchmarks.peers import abess_selection, print_table
from benchmarks.real_tables import FOLDER_HELP, real_tables
from solar_engine import Solar, SolarCV
from solar_engine.problem.copies import first_copies
from solar_engine.runtime.arrays import Seed
from solar_engine.simulation.designs import (
    Simulated,
    autoregressive,
    blocked,
    equicorrelated,
    irrepresentable,
)

Draw = Callable[..., Simulated]

# Solar CV's rules were chosen on these designs, with other seeds.
DEVELOPMENT: dict[str, Draw] = {
    "solar paper, 150/100": partial(equicorrelated, 100, 150),
    "the same, weak signals": partial(equicorrelated, 100, 150, signals=(0.5, 0.6, 0.8, 1, 1.5)),
    "irrepresentable": irrepresentable,
    "AR(0.7)": partial(autoregressive, 200, 200, correlation=0.7, n_signals=10, snr=2),
    "AR(0.35)": partial(autoregressive, 500, 100, correlation=0.35, n_signals=5, snr=0.7),
    **{name: partial(blocked, name) for name in ("IND", "BLOCK", "GROUP", "TOEP")},
}


def planted(
    X: np.ndarray, n_signals: int, snr: float, tails: float = np.inf, *, random_state: Seed
) -> Simulated:
    """Signals of mixed sign and size on random columns; t noise if `tails` is finite."""
    rng = np.random.default_rng(random_state)
    coefficients = np.zeros(X.shape[1])
    truth = rng.choice(X.shape[1], n_signals, replace=False)
    sizes = rng.choice([-1, 1], n_signals) * rng.uniform(0.5, 1.5, n_signals)
    coefficients[truth] = sizes / X[:, truth].std(axis=0)
    noise = rng.standard_normal(len(X)) if tails == np.inf else rng.standard_t(tails, len(X))
    signal = X @ coefficients
    return Simulated(X, signal + noise * signal.std() / noise.std() / np.sqrt(snr), coefficients)


def unseen_designs(folder: Path | None) -> dict[str, Draw]:
    def matrix(n: int, p: int, correlation: float) -> np.ndarray:
        return autoregressive(n, p, correlation=correlation, n_signals=1, snr=1, random_state=0).X

    designs: dict[str, Draw] = {
        "AR(0.9), mixed signs": partial(planted, matrix(300, 300, 0.9), 8, 3),
        "independent, 2000/120": partial(planted, matrix(120, 2000, 0), 6, 5),
        "AR(0.5), 20/40": partial(planted, matrix(40, 20, 0.5), 4, 3),
        "AR(0.5), 40 signals": partial(planted, matrix(1000, 80, 0.5), 40, 2),
        "heavy-tailed noise": partial(planted, matrix(200, 400, 0.5), 8, 2, 3),
        "5 of a block of 25": partial(blocked, "GROUP", n_signals=5),
        "12 of a block of 25": partial(blocked, "GROUP", n_signals=12),
        "BLOCK at 0.8": partial(blocked, "BLOCK", n_signals=10, correlation=0.8),
    }
    for name, whole, _ in real_tables(folder):
        X = whole[np.random.default_rng(0).permutation(len(whole))[:600]]  # more is too easy
        X = X[:, X.std(axis=0) > 0]
        distinct = X[:, first_copies(X, X.std(axis=0)) == np.arange(X.shape[1])]
        designs[f"planted in {name}"] = partial(planted, distinct, 4 if len(X) < 100 else 8, 3)
    return designs


def scores(draw: Draw, repeat: int) -> dict[str, float]:
    data = draw(random_state=np.random.default_rng([2026, repeat]))
    selections = {
        "Solar CV": SolarCV(random_state=repeat).fit(data.X, data.y).get_support(indices=True),
        "abess": abess_selection(data.X, data.y),
        "Solar": Solar(random_state=repeat).fit(data.X, data.y).get_support(indices=True),
    }
    return {
        name: 2 * np.isin(chosen, data.truth).sum() / (len(chosen) + len(data.truth))
        for name, chosen in selections.items()
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help=FOLDER_HELP)
    parser.add_argument("--repeats", type=int, default=50)
    parser.add_argument("--only", choices=["development", "unseen"])
    arguments = parser.parse_args()
    parts = {"development": DEVELOPMENT, "unseen": unseen_designs(arguments.data)}
    for designs in [parts[arguments.only]] if arguments.only else parts.values():
        rows = {}
        for name, draw in designs.items():
            tasks = (delayed(scores)(draw, repeat) for repeat in range(arguments.repeats))
            table = pd.DataFrame(Parallel(n_jobs=-1)(tasks))
            error = (table["Solar CV"] - table["abess"]).sem()
            rows[name] = {**table.mean(), "SE of the gap": error}
        rows["mean"] = dict(pd.DataFrame(rows).T.iloc[:, :-1].mean())
        print_table(rows, 3)


if __name__ == "__main__":
    main()
