"""How often a false variable passes when the rows come in groups that nobody has declared.

Usage: python -m benchmarks.tables.groups [--repeats 400] [--only WORD]

With rows to spare, the table to report does not depend on a selection, so none is run.
"""

import argparse
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import expit

from solar_engine import Analysis
from solar_engine.analysis.questions.tested_rows import tested_design
from solar_engine.analysis.running.analysis import with_suggestions
from solar_engine.inference.report import report
from solar_engine.tables.design import prepare
from solar_engine.tables.diagnostics.grouping.advice import grouping_warnings

Rng = np.random.Generator
Case = tuple[pd.DataFrame, Analysis]  # the columns whose names start with "null" have no effect


def observed(columns: dict[str, np.ndarray], eta: np.ndarray, family: str, rng: Rng) -> Case:
    """The columns beside an outcome whose linear predictor is `eta`, in units of its noise."""
    frame, analysis = pd.DataFrame(columns), Analysis(target="y", family=family)
    if family == "binomial":
        return frame.assign(y=1 * (rng.random(len(eta)) < expit(eta * np.pi / 3**0.5))), analysis
    if family == "poisson":
        return frame.assign(y=rng.poisson(np.exp(0.5 + 0.7 * eta))), analysis
    if family == "cox":
        time, end = rng.exponential(np.exp(-eta * np.pi / 6**0.5)), rng.exponential(2, len(eta))
        frame = frame.assign(y=np.minimum(time, end), event=1 * (time < end))
        return frame, replace(analysis, event="event")
    return frame.assign(y=eta + rng.standard_normal(len(eta))), analysis


def schools(
    family: str, rng: Rng, count: int = 40, size: int = 25, icc: float = 0.15, is_text: bool = False
) -> Case:
    """Numbered groups in shuffled rows, with three columns that describe them to no effect."""
    group = rng.permutation(np.repeat(np.arange(count), size))
    x, noise = rng.standard_normal((2, len(group)))
    columns = {
        "g": np.char.add("s", group.astype(str)) if is_text else group + 1,
        "null_size": rng.integers(100, 900, count)[group],
        "null_kind": rng.integers(0, 2, count)[group],
        "null_funds": rng.standard_normal(count)[group],
        "null_own": noise,
        "x": x,
    }
    shifts = rng.normal(0, np.sqrt(icc / (1 - icc)), count)
    return observed(columns, 0.3 * x + shifts[group], family, rng)


def waves(family: str, rng: Rng, count: int = 100, n_waves: int = 5) -> Case:
    """Numbered patients, sorted by wave. The first half have a treatment without effect."""
    patient, wave = np.tile(np.arange(count), n_waves), np.repeat(np.arange(n_waves), count)
    x = rng.standard_normal(len(wave))
    columns = {
        "g": patient + 1,
        "wave": wave + 1,
        "null_treated": 1 * (patient < count / 2),
        "null_age": rng.integers(30, 80, count)[patient],
        "x": x,
    }
    eta = 0.3 * x + 0.1 * (wave - wave.mean()) + rng.standard_normal(count)[patient]
    return observed(columns, eta, family, rng)


def codes(family: str, rng: Rng, n_levels: int = 4) -> Case:
    """A confounder whose levels, in a random order, shift both the outcome and a column."""
    code = rng.integers(0, n_levels, 500)
    shifts = rng.permutation(np.linspace(-1, 1, n_levels))[code]
    x, noise = rng.standard_normal((2, len(code)))
    columns = {"g": code + 1, "null_proxy": shifts + noise, "x": x}
    return observed(columns, 0.3 * x + shifts, family, rng)


def quantities(family: str, rng: Rng, n: int = 1000) -> Case:
    """Independent rows, with whole numbers whose effects bend or step, and functions of them."""
    age, school, rating = rng.integers(18, 80, n), rng.integers(6, 21, n), rng.integers(1, 6, n)
    rooms, born = 1 + rng.poisson(2.5, n), rng.integers(1940, 2000, n)
    price = 5 * np.round(rng.lognormal(2.5, 0.6, n))
    columns = {"age": age, "age2": age**2, "school": school, "degree": 1 * (school >= 16)}
    columns |= {"rooms": rooms, "rating": rating, "born": born, "price": price}
    columns |= {"income": rooms + rng.standard_normal(n), "null_own": rng.standard_normal(n)}
    eta = np.sin(age / 12) + 0.5 * (school >= 12) + np.log(rooms) - 0.15 * (rating - 3) ** 2
    eta += ((born - 1970) / 30) ** 2 - 0.7 * np.log(price + 5)
    return observed(columns, 0.7 * (eta - eta.mean()), family, rng)


FAMILIES = ("gaussian", "binomial", "poisson", "cox")
DESIGNS: dict[str, Callable[[Rng], Case]] = {
    **{f"40 schools of 25, {x}": partial(schools, x) for x in FAMILIES},
    **{f"100 patients in 5 waves, {x}": partial(waves, x) for x in FAMILIES[:2]},
    "schools that hardly differ, gaussian": partial(schools, "gaussian", icc=0.02),
    "150 patients in 2 waves, gaussian": partial(waves, "gaussian", count=150, n_waves=2),
    "200 pairs in text, binomial": partial(
        schools, "binomial", count=200, size=2, icc=0.5, is_text=True
    ),
    **{f"4 codes, {x}": partial(codes, x) for x in FAMILIES[:2]},
    "6 codes, gaussian": partial(codes, "gaussian", n_levels=6),
    **{f"ungrouped quantities, {x}": partial(quantities, x) for x in FAMILIES},
    "ungrouped quantities, 150 rows": partial(quantities, "gaussian", n=150),
}


def passes_falsely(frame: pd.DataFrame, analysis: Analysis) -> bool:
    problem = tested_design(prepare(frame, analysis)).problem
    p_values = report(problem, problem.controls).table["p_adjusted"]
    return bool((p_values.filter(regex="^null") <= 0.05).any())


def measure(frame: pd.DataFrame, analysis: Analysis) -> dict[str, bool]:
    suggested = advised = with_suggestions(analysis, frame)
    warnings = grouping_warnings(prepare(frame, suggested))
    for remedy in (x.remedies[0] for x in warnings if x.remedies[0].is_recommended):
        advised = replace(advised, **remedy.changed_settings(vars(advised)))
    is_false = passes_falsely(frame, suggested)
    return {
        "grouped": bool(suggested.grouping),
        "warned": bool(warnings),
        "false, as given": passes_falsely(frame, analysis),
        "suggested": is_false,
        "and recommended": passes_falsely(frame, advised) if warnings else is_false,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=400)
    parser.add_argument("--only", default="", help="a pattern in the designs' names")
    arguments = parser.parse_args()
    for name, draw in DESIGNS.items():
        if re.search(arguments.only, name):
            cases = (draw(np.random.default_rng([26, k])) for k in range(arguments.repeats))
            means = 100 * pd.DataFrame(measure(*case) for case in cases).mean()
            print(f"{name:38}", *(f"{key} {x:5.1f}%" for key, x in means.items()), flush=True)


if __name__ == "__main__":
    main()
