"""Every kind of p-value for one design, side by side."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from solar_engine.analysis.analysis import Analysis, make_selector
from solar_engine.analysis.questions.question import Question
from solar_engine.analysis.records import read_numbers
from solar_engine.analysis.registry import METHODS
from solar_engine.analysis.warm_up import warm_up
from solar_engine.errors import InputError
from solar_engine.inference.coefficients import P_VALUE, STATISTICS, Errors, kind_of_errors, t_tests
from solar_engine.inference.holdout import holdout_average
from solar_engine.inference.multi_split import MultiSplit
from solar_engine.inference.screen_and_clean import Cleaning, ScreenAndClean
from solar_engine.inference.splitting import combined, two_rounds
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.threads import reported_map, serial_blas
from solar_engine.selectors.base import select
from solar_engine.selectors.options import check_choice
from solar_engine.tables.design import Design
from solar_engine.tables.diagnostics import design_warnings


@dataclass(frozen=True, kw_only=True)
class Tests:
    screen: str = "solar"
    errors: Errors = "auto"
    level: float = 0.05
    cleaning: Cleaning = "adaptive-ridge"


@dataclass(frozen=True, eq=False)
class Inference:
    tests: Tests
    errors: Errors  # the kind that was used
    p_values: pd.DataFrame  # by variable: multi_split, screen_and_clean, two_round, hold_out, naive
    held_out: pd.DataFrame  # `STATISTICS` and `scale`, on the half that did not select
    all_rows: pd.DataFrame  # the same, of what the screen selects on all rows
    notes: list[str]

    def passing(self, test: str) -> list[str]:
        return self.p_values.index[self.p_values[test] <= self.tests.level].tolist()


def infer(analysis: Analysis, design: Design, tests: Tests) -> Inference:
    check_choice("screen", tests.screen, tuple(METHODS))
    warm_up([tests.screen])
    try:
        with serial_blas():
            return _infer(analysis, design, tests)
    except ValueError as error:
        raise InputError(str(error)) from error


def _infer(analysis: Analysis, design: Design, tests: Tests) -> Inference:
    problem, n_columns, notes = (
        design.problem.without_column_groups(),
        len(design.names),
        design_warnings(design),
    )
    if not design.problem.column_groups.are_single:
        notes.append("The tests are of single variables, so your groups of columns are split up.")
    errors = kind_of_errors(tests.errors, problem)
    screen = make_selector(analysis, tests.screen)
    rounds = two_rounds(problem, screen, errors, np.random.default_rng(analysis.seed))
    seeded = {"random_state": analysis.seed, "n_jobs": -1}
    multi_split = MultiSplit(alpha=tests.level, screen=screen, errors=errors).set_params(**seeded)
    cleaner = ScreenAndClean(fdr=tests.level, cleaning=tests.cleaning).set_params(**seeded)

    def cleaned() -> Floats:
        try:
            select(cleaner, problem)
        except ValueError as refusal:
            notes.append(f"Screen and clean did not run. {refusal}")
            return np.full(n_columns, np.nan)
        adjusted = cleaner.adjusted_p_values_
        adjusted[problem.controls] = np.nan  # it does not test them
        return adjusted

    steps = [lambda: select(multi_split, problem), cleaned]
    _, adjusted = reported_map(lambda step: step(), steps, 1)
    selected = np.sort(select(screen, problem)[0].columns)
    on_all_rows = t_tests(problem, problem.rows, selected, errors, tests.level)
    averaged = holdout_average(problem, selected, 2, np.random.default_rng(analysis.seed))
    table = pd.DataFrame(
        {
            "multi_split": multi_split.p_values_,
            "screen_and_clean": adjusted,
            "two_round": combined(rounds, n_columns),
            "hold_out": pd.Series(averaged[:, P_VALUE], selected),
            "naive": pd.Series(on_all_rows[:, P_VALUE], selected),
        },
        index=range(n_columns),
    )
    is_shown = table.index.isin(selected) | (table.iloc[:, :3] <= tests.level).any(axis=1)
    table = table.set_axis(pd.Index(design.names, name="variable"))[np.asarray(is_shown)]

    def coefficients(columns: Indices, statistics: Floats) -> pd.DataFrame:
        names = pd.Index([design.names[column] for column in columns], name="variable", dtype=str)
        table = pd.DataFrame(statistics, names, STATISTICS)
        table["scale"] = design.scales[columns] / design.y.std()
        return table.sort_values("p_value", kind="stable")

    first = rounds[0]
    held_out = t_tests(problem, first.rows, first.columns, errors, tests.level)
    return Inference(
        tests,
        errors,
        table.sort_values(["multi_split", "naive"], kind="stable"),
        coefficients(first.columns, held_out),
        coefficients(selected, on_all_rows),
        notes,
    )


def _from_record(record: dict[str, Any]) -> Inference:
    tables = {name: read_numbers(record[name]) for name in ("p_values", "held_out", "all_rows")}
    return Inference(Tests(**record["tests"]), record["errors"], notes=record["notes"], **tables)


QUESTION: Question[Tests, Inference] = Question(
    name="inference",
    default=Tests(),
    answer=infer,
    request_of=lambda found: found.tests,
    to_record=lambda found: vars(found) | {"tests": asdict(found.tests)},
    from_record=_from_record,
    methods_of=lambda tests: [tests.screen],
)
