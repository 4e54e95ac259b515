"""The lasso, the elastic net and the whole comparison, in milliseconds, beside cv.glmnet.

python -m benchmarks.speed.comparison [--data FOLDER]
"""

import argparse
import time
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import gmean

from benchmarks.peers import glmnet_seconds, print_table
from benchmarks.real_tables import FOLDER_HELP, real_frames
from benchmarks.speed.fits import SIZES, median_seconds
from solar_engine import Analysis, ElasticNetSelector, LassoSelector
from solar_engine.analysis.questions.inference import InferenceOptions, infer
from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.simulation.designs import equicorrelated

REAL = ("riboflavin", "Ames with dummies", "sydney_sales")
BASELINES = {"lasso": (LassoSelector, [1]), "net": (ElasticNetSelector, [0.1, 0.5, 0.9])}


def baselines(X: np.ndarray, y: np.ndarray) -> dict[str, float]:
    row = {}
    for name, (selector, mixes) in BASELINES.items():
        ours = median_seconds(lambda seed, s=selector: s(n_jobs=2, random_state=seed).fit(X, y), 7)
        theirs = glmnet_seconds(X, y, mixes, repeats=3)
        row |= {name: 1000 * ours, f"glmnet {name}": 1000 * theirs, f"{name} lead": theirs / ours}
    return row


def waits(frame: pd.DataFrame, response: str, seed: int) -> dict[str, float]:
    """The first wait includes preparing the table. The references are least squares and ridge."""
    analysis, started = Analysis(target=response, seed=seed), time.perf_counter()
    results = analysis.run(frame)
    first = time.perf_counter()
    unseen = CrossValidation(analysis, results.design)
    unseen.work_out(analysis.methods)
    second = time.perf_counter()
    CrossValidation(analysis, results.design).table()
    third = time.perf_counter()
    infer(analysis, results.design, InferenceOptions())
    return {
        "first wait": first - started,
        "unseen rows": second - first,
        "with references": third - second,
        "table to report": time.perf_counter() - third,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help=FOLDER_HELP)
    rows, whole = {}, {}
    for p, n in SIZES:
        data = equicorrelated(n, p, random_state=0)
        rows[f"{p}/{n}"] = baselines(data.X, data.y)
    for name, (frame, response) in real_frames(parser.parse_args().data).items():
        if name in REAL:
            design = Analysis(target=response).run(frame).design
            rows[name] = baselines(design.X, design.y)
            ours = 1000 * pd.DataFrame(waits(frame, response, seed) for seed in range(5)).median()
            theirs = rows[name]["glmnet lasso"] + rows[name]["glmnet net"]
            whole[name] = dict(ours) | {
                "first / glmnet": ours["first wait"] / theirs,
                **(ours[1:] / ours["first wait"]).add_suffix(" / first"),
            }
    table = pd.DataFrame(rows).T
    print_table(rows | {"geometric mean": dict(table.apply(gmean))}, 1)
    print_table(whole, 2)


if __name__ == "__main__":
    main()
