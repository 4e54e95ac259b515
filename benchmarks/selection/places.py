"""False curves, false findings among columns shared within a place, and the cost of shrinking.

Usage: python -m benchmarks.selection.places FOLDER [--repeats N]
"""

import argparse
import time
import tracemalloc
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.real_tables import FOLDER_HELP, real_frames
from solar_engine import Analysis
from solar_engine.analysis.questions.inference import InferenceOptions, infer
from solar_engine.tables.design import prepare

Rng = np.random.Generator


def straight_truths(ames: pd.DataFrame) -> Iterator[tuple[str, Callable[[Rng], pd.DataFrame]]]:
    def gaussian(n: int, p: int, rho: float) -> Callable[[Rng], pd.DataFrame]:
        def draw(rng: Rng) -> pd.DataFrame:
            X = np.sqrt(1 - rho) * rng.normal(size=(n, p)) + np.sqrt(rho) * rng.normal(size=(n, 1))
            return pd.DataFrame(X).add_prefix("x").assign(y=X[:, :5].sum(1) + rng.normal(size=n))

        return draw

    for n, p, rho in [(100, 10, 0.0), (300, 20, 0.5), (200, 100, 0.5), (2000, 10, 0.0)]:
        yield f"{n} x {p}, correlation {rho}", gaussian(n, p, rho)
    true = ["Gr_Liv_Area", "Year_Built", "Total_Bsmt_SF", "Garage_Cars", "Fireplaces"]
    X, y = ames[true].assign(one=1).to_numpy(float), ames.pop("Sale_Price").to_numpy(float)
    fitted = X @ np.linalg.lstsq(X, y)[0]
    yield (
        "Ames's columns, its residuals with random signs",
        lambda rng: ames.assign(y=fitted + (y - fitted) * rng.choice([-1, 1], len(y))),
    )


def false_curves(ames: pd.DataFrame, repeats: int) -> pd.DataFrame:
    analysis, rows = Analysis(target="y", curves=["*"]), {}
    for name, draw in straight_truths(ames.copy()):
        runs = (analysis.run(draw(np.random.default_rng(seed))) for seed in range(repeats))
        rows[name] = pd.DataFrame(
            {key: any(map(x.spline_columns, x.terms)) for key, x in run.methods.items()}
            for run in runs
        ).mean()
    return pd.DataFrame(rows).T


def shared_noise(frame: pd.DataFrame, analysis: Analysis, repeats: int) -> dict[str, float]:
    """Of 20 added noise columns that are constant within each level."""
    codes, found = pd.factorize(frame[analysis.shrink[0]])[0], []
    for seed in range(repeats):
        values = np.random.default_rng(seed).normal(size=(codes.max() + 1, 20))
        noise = pd.DataFrame(values[codes], frame.index).add_prefix("noise")
        results = analysis.run(pd.concat([frame, noise], axis=1))
        tests = infer(analysis, results.design, InferenceOptions()).report.table.loc[noise.columns]
        n_selected = len(set(noise) & set(results.lead.selected))
        found.append(
            {
                "selected": n_selected,
                "over one selected": n_selected > 1,
                "any passes": (tests.p_adjusted <= 0.05).any(),
                "unadjusted p under 0.05": (tests.p_value <= 0.05).mean(),
            }
        )
    return pd.DataFrame(found).mean().to_dict()


def cost(n_rows: int, n_levels: int) -> dict[str, float]:
    """Of preparing ten columns and a category, and running Solar CV."""
    rng = np.random.default_rng(0)
    X, level = rng.normal(size=(n_rows, 10)), rng.integers(n_levels, size=n_rows)
    y = X[:, :3].sum(axis=1) + rng.normal(size=n_levels)[level] + rng.normal(size=n_rows)
    frame = pd.DataFrame(X).add_prefix("x").assign(y=y, place=[f"p{x}" for x in level])
    analysis = Analysis(target="y", shrink=["place"], methods=["solar-cv"])
    tracemalloc.start()
    analysis.run(frame)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    seconds = []
    for _ in range(3):
        started = time.perf_counter()
        analysis.run(frame)
        seconds.append(time.perf_counter() - started)
    assert prepare(frame, analysis).X.shape[1] == 10
    return {"rows": n_rows, "levels": n_levels, "seconds": min(seconds), "MB": peak / 1e6}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help=FOLDER_HELP)
    parser.add_argument("--repeats", type=int, default=200)
    parser.add_argument("--only", choices=["curves", "noise", "cost"])
    arguments = parser.parse_args()
    real = real_frames(arguments.folder)
    if arguments.only in (None, "curves"):
        print(false_curves(real["numeric Ames"][0], arguments.repeats).round(3).to_string())
    if arguments.only in (None, "noise"):
        sydney = Analysis(target="price", log=["price"], shrink=["suburb"], methods=["solar-cv"])
        ames = real["numeric Ames"][0].assign(place=real["Ames with dummies"][0].Neighborhood)
        designs = {
            "sydney_sales, 637 suburbs": (real["sydney_sales"][0], sydney),
            "numeric Ames, 28 neighbourhoods": (
                ames,
                replace(sydney, target="Sale_Price", log=["Sale_Price"], shrink=["place"]),
            ),
        }
        rows = {name: shared_noise(*pair, arguments.repeats) for name, pair in designs.items()}
        print(pd.DataFrame(rows).T.round(3).to_string())
    if arguments.only in (None, "cost"):
        cost(1000, 100)  # compiles
        sizes = [(50_000, 5_000), (500_000, 5_000), (500_000, 50_000)]
        print(pd.DataFrame(cost(*size) for size in sizes).round(2).to_string(index=False))
