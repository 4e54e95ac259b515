"""How often a variable without an effect passes because another one bends, and what bends cost.

python -m benchmarks.inference.curves [--data FOLDER] [--repeats 400] [--only WORD] [--jobs 1]

The folder holds Boston.csv, wage1.csv, Auto.csv and k401ksubs.csv, from the R packages MASS,
wooldridge and ISLR. Each data set is tested as the app suggests, and with straight lines only.
"""

import argparse
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy.special import expit

from benchmarks.hard_rows import Case
from benchmarks.inference.reported import Draw
from solar_engine import Analysis
from solar_engine.analysis.questions.bends import bent_columns
from solar_engine.analysis.questions.tested_rows import for_tests
from solar_engine.inference.double_selection import rows_allow_all_columns
from solar_engine.inference.report import report
from solar_engine.tables.design import prepare

Rng = np.random.Generator
# Not the tables' own responses, nor the squares and logarithms that they have of other columns.
PREDICTORS = {
    "Boston": "crim zn indus chas nox rm age dis rad tax ptratio black lstat",
    "wage1": "educ exper tenure nonwhite female married numdep smsa",
    "Auto": "cylinders displacement horsepower weight acceleration year",
    "k401ksubs": "e401k inc marr male age fsize p401k pira",
}
_CURVES = (np.square, np.abs, np.tanh, lambda z: np.log(z - z.min() + 0.1))
_MANY_VALUES = 10


def planted(table: pd.DataFrame, size: float, rng: Rng) -> Case:
    """Three columns have effects. One is a U, a V, an S or a logarithm, unless its `size` is 0.

    The straight ones have a t of about 4 beside the other columns, where power is easily lost.
    """
    Z = (table - table.mean()) / table.std()
    first = rng.choice(table.columns[table.nunique() >= _MANY_VALUES])
    names = [first, *rng.choice(table.columns.drop(first), 2, replace=False)]
    errors = pd.Series(np.sqrt(np.linalg.inv(Z.T @ Z).diagonal()), table.columns)
    parts = Z[names] * 4 * errors[names] * rng.choice([-1, 1], 3)
    if size:
        curve = _CURVES[rng.integers(len(_CURVES))](Z[first])
        parts[first] = size * curve / curve.std()
    y = parts.sum(axis=1) + rng.standard_normal(len(Z))
    return Case(table.assign(y=y), dict.fromkeys(names, 1.0), {})


def u_shaped_confounder(outcome: str, n: int, p: int, rng: Rng) -> Case:
    """x0 has no effect. Both it and the response are high at either end of x1."""
    X = rng.standard_normal((n, p))
    X[:, 0] += 0.5 * X[:, 1] ** 2
    eta = 0.5 * (X[:, 1] ** 2 - 1) + 0.3 * X[:, 2]
    frame, choices = pd.DataFrame(X).add_prefix("x"), {}
    if outcome == "number":
        frame["y"] = eta + rng.standard_normal(n)
    elif outcome == "yes or no":
        frame["y"] = 1 * (rng.random(n) < expit(eta))
    elif outcome == "count":
        frame["y"], choices = rng.poisson(np.exp(eta / 2)), {"family": "poisson"}
    else:
        times, ends = rng.exponential(np.exp(-eta)), rng.exponential(3, n)
        frame["y"], frame["died"] = np.minimum(times, ends), 1 * (times < ends)
        choices = {"family": "cox", "event": "died", "positive": "1"}
    return Case(frame, {"x1": 1.0, "x2": 0.3}, choices)


def with_blanks(rng: Rng) -> Case:
    case = u_shaped_confounder("number", 500, 6, rng)
    case.frame.loc[rng.random(500) < 0.3, "x1"] = np.nan
    return case


def closely_followed(rng: Rng) -> Case:
    """x0 is nearly the square of x1, so that a straight line in x0 hides most of the U in x1."""
    X = rng.standard_normal((500, 6))
    X[:, 0] = X[:, 1] ** 2 + 0.5 * X[:, 0]
    y = 0.3 * X[:, 1] ** 2 + rng.standard_normal(500)
    return Case(pd.DataFrame(X).add_prefix("x").assign(y=y), {"x1": 1.0}, {})


def straight_lines(n: int, p: int, n_true: int, rng: Rng) -> Case:
    X = rng.standard_normal((n, p))
    y = X[:, :n_true].sum(axis=1) * 4 / np.sqrt(n) + rng.standard_normal(n)
    frame = pd.DataFrame(X).add_prefix("x")
    return Case(frame.assign(y=y), dict.fromkeys(frame.columns[:n_true], 1.0), {})


def designs(folder: Path | None) -> Iterator[tuple[str, Draw]]:
    for name, columns in PREDICTORS.items() if folder else ():
        table = pd.read_csv(folder / f"{name}.csv")[columns.split()]
        yield f"a curve in {name}", partial(planted, table, 1)
        yield f"a faint one in {name}", partial(planted, table, 6 / np.sqrt(len(table)))
        yield f"lines in {name}", partial(planted, table, 0)
    for outcome in ("number", "yes or no", "count", "survival"):
        for question in ("a U", "effect"):
            yield f"{question}, {outcome}", partial(u_shaped_confounder, outcome, 500, 6)
    yield "a U, closely followed", closely_followed
    yield "a U, 30% missing", with_blanks
    yield "a U, 60 rows", partial(u_shaped_confounder, "number", 60, 6)
    yield "a U, 150 x 200", partial(u_shaped_confounder, "number", 150, 200)
    yield "lines, 40 x 5", partial(straight_lines, 40, 5, 2)
    yield "lines, 500 x 20", partial(straight_lines, 500, 20, 5)
    yield "noise, 200 x 3", partial(straight_lines, 200, 3, 0)


def claims(analysis: Analysis, frame: pd.DataFrame) -> tuple[list[set[str]], bool]:
    """The variables and groups that pass in the table to report, and whether any column bends."""
    tested, notes = for_tests(prepare(frame, analysis), seed=analysis.seed)
    if rows_allow_all_columns(tested.problem):  # no test then needs the selection, which is slow
        completed = [x.problem for x in tested.completed]
        found = report(tested.problem, np.arange(0), completed=completed, bent=bent_columns(notes))
    else:
        found = analysis.infer(frame).report
    table = found.table
    singles = [{name} for name in table.index[table["p_adjusted"] <= 0.05]]
    groups = [set(members.index) for _, members in table.groupby("group")]
    return singles + groups, bool(bent_columns(notes))


def measure(draw: Draw, is_effect: bool, repeat: int) -> dict[str, float]:
    frame, truth, choices = draw(np.random.default_rng([29, repeat]))
    suggested = replace(Analysis.suggested(frame, "y"), seed=repeat, **choices)
    straight = replace(suggested, straight=["*"])
    if is_effect:
        ways = {"false": suggested, "straight false": straight}
        return {kind: x.effect(frame, of="x0").p_value <= 0.05 for kind, x in ways.items()}
    passed, has_bend = claims(suggested, frame)
    figures: dict[str, float] = {"any bend": has_bend}
    for kind, own in (
        ("", passed),
        ("straight ", claims(straight, frame)[0] if has_bend else passed),
    ):
        figures[f"{kind}false"] = any(claim.isdisjoint(truth) for claim in own)
        figures[f"{kind}power"] = np.mean([{name} in own for name in truth] or np.nan)
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="the folder of the four real tables")
    parser.add_argument("--repeats", type=int, default=400)
    parser.add_argument("--only", default="", help="a pattern in the designs' names")
    parser.add_argument("--jobs", type=int, default=-1)
    arguments = parser.parse_args()
    with Parallel(n_jobs=arguments.jobs) as parallel:
        for name, draw in designs(arguments.data):
            if re.search(arguments.only, name):
                work = partial(delayed(measure), draw, name.startswith("effect"))
                found = pd.DataFrame(parallel(map(work, range(arguments.repeats))))
                means = 100 * found.astype(float).mean()
                print(f"{name:26}", *(f"{key} {x:5.1f}%" for key, x in means.items()), flush=True)


if __name__ == "__main__":
    main()
