"""Designs that break the assumptions of the table to report, and the remedies for some.

python -m benchmarks.inference.limits [--repeats 200] [--only WORD]
"""

import argparse
import re
from functools import partial

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from benchmarks.hard_rows import Case, linear, series
from benchmarks.inference.reported import Draw, measure

Rng = np.random.Generator
_ONLY_X1 = [0, 0.5]  # x0 is the suspect in every design, and has no effect


def faint_confounders(rng: Rng) -> Case:
    """A hundred columns each move x0 and the response a little."""
    X = rng.standard_normal((200, 300))
    X[:, 0] += X[:, 1:101].sum(axis=1) / 10
    return linear(X, [0, *[0.1] * 100], rng.standard_normal(200))


def shared_course(course: np.ndarray, rng: Rng, *, has_column: bool = False) -> Case:
    """x0 and the response both follow `course` over time."""
    X, course = rng.standard_normal((len(course), 10)), (course - course.mean()) / course.std()
    X[:, 0] += course
    noise = rng.standard_normal(len(course))
    if has_column:
        X[:, 2] = course
        return linear(X, [*_ONLY_X1, 1], noise, validation="latest")
    return linear(X, _ONLY_X1, course + noise, validation="latest")


def panel(rng: Rng, *, keeps_date: bool = False) -> Case:
    """Each of 20 dates shocks x0, and independently the response, in all of 30 groups."""
    date, group = np.divmod(np.arange(600), 30)
    X = rng.standard_normal((600, 10))
    X[:, 0] += rng.standard_normal(20)[date]
    noise = rng.standard_normal(20)[date] + rng.standard_normal(600)
    case = linear(X, _ONLY_X1, noise, split_by="group", keep=["date"] * keeps_date)
    frame = case.frame.assign(group=group)
    if not keeps_date:
        return case._replace(frame=frame)
    frame["date"] = [f"d{k}" for k in date]
    return case._replace(frame=frame, truth=case.truth | {"date": 1})


def time_as_predictor(rng: Rng) -> Case:
    X = rng.standard_normal((200, 5))
    X[:, 0] = 2000 + np.arange(200) / 12
    return linear(X, _ONLY_X1, series(rng, (200,), 1), validation="latest")


def short_walks(rng: Rng) -> Case:
    return linear(series(rng, (40, 5), 1), _ONLY_X1, series(rng, (40,), 1), validation="latest")


def skewed_and_filled(rng: Rng) -> Case:
    """x1 is lognormal, and 30% missing. Its logarithm correlates 0.7 with x0."""
    X = rng.standard_normal((1000, 8))
    X[:, 1] = np.exp(0.7 * X[:, 0] + np.sqrt(0.51) * X[:, 1])
    case = linear(X, _ONLY_X1, rng.standard_normal(1000))
    case.frame.loc[rng.random(1000) < 0.3, "x1"] = np.nan
    return case


_TIMES = np.arange(240.0)
_COURSES = {"trend": _TIMES, "season": np.sin(_TIMES * np.pi / 6), "break": 1.0 * (_TIMES >= 120)}
DESIGNS: dict[str, Draw] = {
    "faint confounders": faint_confounders,
    **{f"shared {name}": partial(shared_course, x) for name, x in _COURSES.items()},
    **{
        f"shared {name}, with its column": partial(shared_course, x, has_column=True)
        for name, x in _COURSES.items()
    },
    "shocks common to a date": panel,
    "the same, with the date kept": partial(panel, keeps_date=True),
    "time as a predictor": time_as_predictor,
    "random walks of 40 rows": short_walks,
    "a skewed column, filled": skewed_and_filled,
}


def both_measures(draw: Draw, repeat: int) -> dict[str, float]:
    return measure(draw, False, repeat) | measure(draw, True, repeat)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=200)
    parser.add_argument("--only", default="", help="a pattern in the designs' names")
    arguments = parser.parse_args()
    with Parallel(n_jobs=-1) as parallel:
        for name in filter(re.compile(arguments.only).search, DESIGNS):
            work = partial(delayed(both_measures), DESIGNS[name])
            found = 100 * pd.DataFrame(parallel(map(work, range(arguments.repeats)))).mean()
            print(f"{name:32} any false {found['any false']:5.1f}%, covers {found['covers']:5.1f}%")


if __name__ == "__main__":
    main()
