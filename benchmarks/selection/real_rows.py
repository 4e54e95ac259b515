"""Solar CV's false and missed variables where the rows are not alike.

python -m benchmarks.selection.real_rows [--repeats 100]
"""

import argparse
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from benchmarks import hard_rows
from benchmarks.peers import print_table
from solar_engine import Analysis

DESIGNS = {
    "unequal noise": hard_rows.unequal_noise,
    "precision weights": hard_rows.precision_weights,
    "sampling weights": partial(hard_rows.precision_weights, are_precisions=False),
    "random walks": partial(hard_rows.ordered, persistence=1),
    "AR(0.9)": partial(hard_rows.ordered, persistence=0.9),
    "random walks, three effects": partial(hard_rows.ordered, persistence=1, effects=[0.3] * 3),
    "20% missing": hard_rows.incomplete,
    "20% missing, filled with the median": partial(hard_rows.incomplete, missing="median"),
}


def errors(draw: Callable[..., hard_rows.Case], repeat: int) -> dict[str, int]:
    frame, truth, choices = draw(np.random.default_rng([13, repeat]))
    results = Analysis(target="y", methods="solar-cv", seed=repeat, **choices).run(frame)
    selected = set(results.methods["solar-cv"].selected)
    return {"false": len(selected - set(truth)), "missed": len(set(truth) - selected)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=100)
    repeats, rows = parser.parse_args().repeats, {}
    for name, draw in DESIGNS.items():
        table = pd.DataFrame(Parallel(n_jobs=-1)(delayed(errors)(draw, k) for k in range(repeats)))
        rows[name] = {**table.mean(), **table.sem().add_prefix("SE of ")}
    print_table(rows, 2)


if __name__ == "__main__":
    main()
