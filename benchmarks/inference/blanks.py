"""How the tests fare with missing predictors, from the app's defaults; and how long they take.

python -m benchmarks.inference.blanks [--repeats 400] [--only WORD] [--complete-cases]
python -m benchmarks.inference.blanks --time FILE TARGET
"""

import argparse
import re
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy import special

from benchmarks.hard_rows import Case, linear, series
from solar_engine import Analysis, read_table
from solar_engine.tables.design import prepare
from solar_engine.tables.diagnostics.advice import design_hints, design_warnings

Rng = np.random.Generator


def trial(is_text: bool, rng: Rng) -> Case:
    """The treatment x0 has no effect. The irrelevant x2 is blank in 45% of treated events."""
    treated, (risk, other) = rng.random(1000) < 0.5, rng.standard_normal((2, 1000))
    events = rng.random(1000) < special.expit(-0.5 + 0.8 * risk)
    is_blank = rng.random(1000) < np.where(events & treated, 0.45, np.where(events, 0.2, 0.15))
    x2 = pd.Series(np.where(other > 0, "high", "low") if is_text else other).mask(is_blank)
    frame = pd.DataFrame({"x0": 1 * treated, "x1": risk, "x2": x2, "y": 1 * events})
    return Case(frame, {"x1": 0.8}, {})


def _confounded(rng: Rng, n: int = 500, p: int = 5) -> np.ndarray:
    """Columns of which x0, which never has an effect, correlates 0.7 with x1."""
    X = rng.standard_normal((n, p))
    X[:, 0] = 0.7 * X[:, 1] + np.sqrt(0.51) * X[:, 0]
    return X


def _blanked(case: Case, rng: Rng, cause: np.ndarray | None = None) -> Case:
    """The case with x1 blank in about 30% of the rows: more often where the outcome is large."""
    cause = case.frame["y"].rank(pct=True).to_numpy() if cause is None else cause
    case.frame["x1"] = case.frame["x1"].mask(rng.random(len(cause)) < 0.1 + 0.4 * cause)
    return case


def confounder(family: str, rng: Rng) -> Case:
    X = _confounded(rng)
    case = linear(X, [0, 0.7], rng.standard_normal(500), family=family)
    eta = 0.7 * X[:, 1]
    if family == "binomial":
        case.frame["y"] = 1 * (rng.random(500) < special.expit(eta))
    elif family == "poisson":
        case.frame["y"] = rng.poisson(np.exp(eta))
    elif family == "cox":
        ends, censored = rng.exponential(np.exp(-eta)), rng.exponential(2, 500)
        case.frame["y"], case.frame["event"] = np.minimum(ends, censored), 1 * (ends < censored)
        case.choices["event"] = "event"
    return _blanked(case, rng)


def category(rng: Rng) -> Case:
    X = _confounded(rng)
    X[:, 1] = np.digitize(X[:, 1], [-0.8, 0, 0.8])
    case = linear(X, [0, 0.7], rng.standard_normal(500))
    case.frame["x1"] = np.array(["b", "d", "a", "c"])[X[:, 1].astype(int)]
    return _blanked(case, rng)


def curved(rng: Rng) -> Case:
    X = _confounded(rng)
    case = linear(X, [0, 1], 0.5 * X[:, 1] ** 2 + rng.standard_normal(500), curves=["x1"])
    return _blanked(case, rng)


def product(rng: Rng) -> Case:
    X = _confounded(rng)
    noise = 0.7 * X[:, 1] * X[:, 2] + rng.standard_normal(500)
    case = linear(X, [0, 1, 0.5], noise, interactions=["x0", "x1", "x2"])
    return _blanked(case._replace(truth=case.truth | {"x1 × x2": 0.7}), rng)


def grouped(is_shared: bool, rng: Rng, **choices: object) -> Case:
    """40 groups of 15. If x0 and x1 are `is_shared` by a group, so are the blanks."""
    group = np.repeat(np.arange(40), 15)
    X, of_groups = _confounded(rng, 600), _confounded(rng, 40)[group]
    X[:, :2] = of_groups[:, :2] + (0 if is_shared else X[:, :2])
    noise = of_groups[:, 2] + rng.standard_normal(600)
    case = linear(X, [0, 1], noise, **choices)
    case.frame["group"] = [f"g{k}" for k in group]
    if not is_shared:
        return _blanked(case, rng)
    case.frame["x1"] = case.frame["x1"].mask((rng.random(40) < 0.3)[group])
    return case


def in_series(rng: Rng) -> Case:
    X = series(rng, (400, 5), 0.9)
    X[:, 0] = 0.7 * X[:, 1] + np.sqrt(0.51) * X[:, 0]
    case = linear(X, [0, 1], series(rng, (400,), 0.9), validation="latest")
    return _blanked(case, rng, np.full(400, 0.25))


def scattered(n: int, p: int, rng: Rng) -> Case:
    """A tenth of all cells are blank."""
    X = _confounded(rng, n, p)
    case = linear(X, [0, 1, 1, 1], rng.standard_normal(n))
    case.frame.iloc[:, :p] = np.where(rng.random((n, p)) < 0.1, np.nan, X)
    return case


DESIGNS: dict[str, Callable[[Rng], Case]] = {
    "trial, a number blank": partial(trial, False),
    "trial, a category blank": partial(trial, True),
    **{
        f"confounder, {x}": partial(confounder, x)
        for x in ("gaussian", "binomial", "poisson", "cox")
    },
    "a category": category,
    "a curve": curved,
    "a product": product,
    "groups, clustered": partial(grouped, False, split_by="group"),
    "groups, shrunk": partial(grouped, False, shrink=["group"]),
    "groups, kept": partial(grouped, False, keep=["group"]),
    "whole groups blank": partial(grouped, True, split_by="group"),
    "a series": in_series,
    "scattered, 200 x 30": partial(scattered, 200, 30),
    "scattered, 100 x 200": partial(scattered, 100, 200),
}


def measure(draw: Callable[[Rng], Case], complete_cases: bool, repeat: int) -> dict[str, float]:
    frame, truth, choices = draw(np.random.default_rng([27, repeat]))
    analysis = Analysis(target="y", **choices) if choices else Analysis.suggested(frame, "y")
    table = replace(analysis, seed=repeat).infer(frame, complete_cases=complete_cases).table
    passed = set(table.index[table["p_adjusted"] <= 0.05]) - {"group"}
    lower, upper = table["lower"]["x0"], table["upper"]["x0"]
    return {
        "any false": bool(passed - set(truth)),
        "power": len(passed & set(truth)) / len(truth),
        "x0 is covered": np.nan if np.isnan(lower) else float(lower <= 0 <= upper),  # if tested
    }


def time_table(path: str, target: str) -> None:
    """Print the processor time of the comparison and of the table, each on its second run."""
    table = read_table(path)
    suggested = advised = Analysis.suggested(table, target)
    design = prepare(table.frame, suggested)
    for message in [*design_warnings(design), *design_hints(design)]:
        if message.remedies and (remedy := message.remedies[0]).is_recommended:
            advised = replace(advised, **remedy.changed_settings(vars(advised)))
    for name, analysis in {"suggested": suggested, "recommended": advised}.items():
        seconds = []
        for work in (analysis.run, analysis.infer) * 2:
            start, found = time.process_time(), work(table)
            seconds.append(time.process_time() - start)
        print(
            f"{name:12} comparison {seconds[2]:.1f} s, table {seconds[3]:.1f} s, "
            f"ratio {seconds[3] / seconds[2]:.1f}, {found.rows_tested:,} rows tested"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=400)
    parser.add_argument("--only", default="", help="a pattern in the designs' names")
    parser.add_argument("--complete-cases", action="store_true")
    parser.add_argument("--time", nargs=2, metavar=("FILE", "TARGET"))
    arguments = parser.parse_args()
    if arguments.time:
        time_table(*arguments.time)
        return
    with Parallel(n_jobs=-1) as parallel:
        for name in filter(re.compile(arguments.only).search, DESIGNS):
            work = partial(delayed(measure), DESIGNS[name], arguments.complete_cases)
            means = 100 * pd.DataFrame(parallel(map(work, range(arguments.repeats)))).mean()
            print(f"{name:26}", *(f"{key} {x:5.1f}%" for key, x in means.items()), flush=True)


if __name__ == "__main__":
    main()
