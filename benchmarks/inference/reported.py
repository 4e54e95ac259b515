"""How often the table to report passes a false variable, and the interval of one effect covers.

python -m benchmarks.inference.reported [--data FOLDER] [--repeats 400] [--only WORD]
"""

import argparse
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from benchmarks import hard_rows
from benchmarks.hard_rows import Case, linear
from benchmarks.real_tables import FOLDER_HELP, real_tables
from benchmarks.selection.accuracy import planted
from solar_engine import Analysis
from solar_engine.analysis.questions import effect, inference
from solar_engine.problem.copies import first_copies
from solar_engine.simulation.designs import Simulated, blocked, equicorrelated
from solar_engine.tables.design import prepare

Draw = Callable[[np.random.Generator], Case]


def simulated(draw: Callable[..., Simulated], rng: np.random.Generator) -> Case:
    data = draw(random_state=rng)
    return Case(data.table, {data.names[j]: data.coefficients[j] for j in data.truth}, {})


def proxy(n: int, p: int, size: float, rng: np.random.Generator) -> Case:
    """x10 has no effect, and correlates 0.28 with each of the ten true columns."""
    X = rng.standard_normal((n, p))
    X[:, 10] = 0.9 * X[:, :10].sum(axis=1) / np.sqrt(10) + np.sqrt(0.19) * X[:, 10]
    return linear(X, [size] * 10, rng.standard_normal(n))


def independent(rng: np.random.Generator) -> Case:
    return linear(
        rng.standard_normal((1000, 20)), [4 / np.sqrt(1000)] * 5, rng.standard_normal(1000)
    )


def confounded(n: int, rng: np.random.Generator) -> Case:
    """AR(0.5) controls with coefficients 1 / j², which explain 80% of the treatment x0."""
    X = np.sqrt(0.75) * hard_rows.series(rng, (200, n), 0.5).T
    index = X @ (1 / np.arange(1, 201) ** 2)
    treatment = 2 * index / index.std() + rng.standard_normal(n)
    effects = np.append(0.5, 1 / np.arange(1, 201) ** 2 / index.std())
    return linear(np.column_stack([treatment, X]), effects, rng.standard_normal(n))


def grouped(sizes: list[int], rng: np.random.Generator) -> Case:
    """x0 to x2 vary only between groups, which also have effects that no column measures."""
    group = np.repeat(np.arange(len(sizes)), sizes)
    X = rng.standard_normal((len(group), 10))
    X[:, :3] = rng.standard_normal((len(sizes), 3))[group]
    X[:, 0] += 0.5 * X[:, 1]
    noise = rng.standard_normal(len(sizes))[group] + rng.standard_normal(len(group))
    case = linear(X, [0.5, 0.5, 0, 0.3], noise, split_by="group")
    return case._replace(frame=case.frame.assign(group=group))


def in_series(persistence: float, rng: np.random.Generator) -> Case:
    case = hard_rows.ordered(rng, persistence, [0.3, 0.3, 0.3])
    return case._replace(
        frame=case.frame.assign(
            x0=case.frame.x0 + case.frame.x1 / 2, y=case.frame.y + 0.15 * case.frame.x1
        )
    )


def table_designs(folder: Path | None) -> dict[str, Draw]:
    designs: dict[str, Draw] = {
        "proxy, 500 x 30": partial(proxy, 500, 30, 0.2),
        "five effects, 1000 x 20": independent,
        "proxy, 300 x 400": partial(proxy, 300, 400, 0.25),
        "weak signals, 100 x 150": partial(
            simulated, partial(equicorrelated, 100, 150, signals=(0.5, 0.6, 0.8, 1, 1.5))
        ),
        "BLOCK, 250 x 500": partial(simulated, partial(blocked, "BLOCK")),
        "TOEP, 200 x 200": partial(
            simulated, partial(blocked, "TOEP", 200, 200, n_signals=8, correlation=0.6, snr=5)
        ),
        "Ames, unequal noise": hard_rows.unequal_noise,
        "precision weights": hard_rows.precision_weights,
        "30 groups": partial(grouped, [25] * 30),
        "random walks": partial(in_series, 1),
        "20% missing": hard_rows.incomplete,
    }
    for name, whole, _ in real_tables(folder):
        X = whole[np.random.default_rng(0).permutation(len(whole))[:600]]
        X = X[:, X.std(axis=0) > 0]
        distinct = X[:, first_copies(X, X.std(axis=0)) == np.arange(X.shape[1])]
        draw = partial(planted, distinct, 4 if len(X) < 100 else 8, 3)
        designs[f"planted in {name}"] = partial(simulated, draw)
    return designs


EFFECT_DESIGNS: dict[str, Draw] = {
    "effect, 100 x 200": partial(confounded, 100),
    "effect, 500 x 200": partial(confounded, 500),
    **{f"effect, {count} groups": partial(grouped, [25] * count) for count in (12, 30, 100)},
    "effect, 12 unequal groups": partial(grouped, [400, 100, *[10] * 10]),
    "effect, AR(0.9)": partial(in_series, 0.9),
    "effect, random walks": partial(in_series, 1),
    "effect, 20% missing": hard_rows.incomplete,
    "effect, precision weights": hard_rows.precision_weights,
}


def measure(draw: Draw, is_effect: bool, repeat: int) -> dict[str, float]:
    frame, truth, choices = draw(np.random.default_rng([13, repeat]))
    analysis = Analysis(target="y", seed=repeat, **choices)
    design = prepare(frame, analysis)
    if is_effect:
        found = effect.QUESTION.answer(analysis, design, effect.EffectRequest(of="x0")).effect
        return {"covers": found.lower <= truth.get("x0", 0) <= found.upper}
    table = inference.QUESTION.answer(analysis, design, inference.InferenceOptions()).report.table
    passed = set(table.index[table["p_adjusted"] <= 0.05])
    groups = [set(own.index) for _, own in table.groupby("group")]
    is_false = bool(passed - set(truth)) or any(group.isdisjoint(truth) for group in groups)
    return {"any false": is_false, "power": len(passed & set(truth)) / len(truth)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help=FOLDER_HELP)
    parser.add_argument("--repeats", type=int, default=400)
    parser.add_argument("--only", default="", help="a pattern in the designs' names")
    arguments = parser.parse_args()
    with Parallel(n_jobs=-1) as parallel:
        for name, draw in (table_designs(arguments.data) | EFFECT_DESIGNS).items():
            if re.search(arguments.only, name):
                tasks = (
                    delayed(measure)(draw, name in EFFECT_DESIGNS, k)
                    for k in range(arguments.repeats)
                )
                means = 100 * pd.DataFrame(parallel(tasks)).astype(float).mean()
                print(f"{name:32}", *(f"{key} {x:5.1f}%" for key, x in means.items()), flush=True)


if __name__ == "__main__":
    main()
