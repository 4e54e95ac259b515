"""The tests that select on half of the rows and test on the other half."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from solar_engine.analysis.questions.question import Question
from solar_engine.analysis.questions.records import read_numbers, with_keys
from solar_engine.analysis.registry import METHODS
from solar_engine.analysis.running.analysis import Analysis
from solar_engine.analysis.running.runner import make_selector
from solar_engine.analysis.running.warm_up import warm_up
from solar_engine.errors import OUT_OF_MEMORY, InputError
from solar_engine.families import needs_a_number
from solar_engine.inference.coefficients import t_tests
from solar_engine.inference.holdout import holdout_average
from solar_engine.inference.multi_split import MultiSplit
from solar_engine.inference.regression import P_VALUE, STATISTICS, Errors, kind_of_errors
from solar_engine.inference.screen_and_clean import Cleaning, ScreenAndClean
from solar_engine.inference.splitting import combined, two_rounds
from solar_engine.messages import Message
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.threads import reported_map, serial_blas
from solar_engine.selectors.base import select
from solar_engine.selectors.options import check_choice
from solar_engine.tables.design import Design

_TABLES = ("p_values", "held_out", "all_rows")


@dataclass(frozen=True, kw_only=True)
class SplittingOptions:
    screen: str = "solar"
    errors: Errors = "auto"
    level: float = 0.05
    cleaning: Cleaning = "adaptive-ridge"


@dataclass(frozen=True, eq=False)
class Splitting:
    """The p-values and estimates of the tests that select and test on different rows."""

    options: SplittingOptions
    errors: Errors  # the kind that was used
    p_values: pd.DataFrame  # by variable: multi_split, screen_and_clean, two_round, hold_out, naive
    held_out: pd.DataFrame  # `STATISTICS` and `scale`, on the half that did not select
    all_rows: pd.DataFrame  # the same, of what the screen selects on all rows
    notes: list[Message]

    @classmethod
    def refused(cls, options: SplittingOptions, why: str) -> "Splitting":
        empty = pd.DataFrame()
        return cls(
            options,
            options.errors,
            empty,
            empty,
            empty,
            [Message.warning("splitting-failed", f"The splitting tests did not run. {why}")],
        )

    def passing(self, test: str) -> list[str]:
        return self.p_values.index[self.p_values[test] <= self.options.level].tolist()


def split_and_test(analysis: Analysis, design: Design, options: SplittingOptions) -> Splitting:
    if not design.family.is_least_squares:
        raise InputError(needs_a_number("A test that splits the rows", design.family))
    check_choice("screen", options.screen, tuple(METHODS))
    warm_up([options.screen])
    try:
        with serial_blas():
            return _split_and_test(analysis, design, options)
    except ValueError as error:
        raise InputError(str(error)) from error
    except MemoryError:  # as a refusal, it costs no other answer
        raise InputError(OUT_OF_MEMORY) from None


def _split_and_test(analysis: Analysis, design: Design, options: SplittingOptions) -> Splitting:
    problem, n_columns = design.problem.without_column_groups(), len(design.names)
    notes = []
    if design.problem.has_users_groups:
        notes.append(
            Message.note(
                "groups-split-up",
                "The tests are of single variables, so your groups of columns are split up.",
            )
        )
    errors = kind_of_errors(options.errors, problem)
    screen = make_selector(analysis, options.screen)
    rounds = two_rounds(problem, screen, errors, np.random.default_rng(analysis.seed))
    seeded = {"random_state": analysis.seed, "n_jobs": -1}
    multi_split = MultiSplit(alpha=options.level, screen=screen, errors=errors).set_params(**seeded)
    cleaner = ScreenAndClean(fdr=options.level, cleaning=options.cleaning).set_params(**seeded)

    def cleaned() -> Floats:
        try:
            select(cleaner, problem)
        except ValueError as refusal:
            notes.append(
                Message.note("cleaning-failed", f"Screen and clean did not run. {refusal}")
            )
            return np.full(n_columns, np.nan)
        adjusted = cleaner.adjusted_p_values_
        adjusted[problem.controls] = np.nan  # it does not test them
        return adjusted

    steps = [lambda: select(multi_split, problem), cleaned]
    _, adjusted = reported_map(lambda step: step(), steps, 1)
    selected = np.sort(select(screen, problem)[0].columns)
    on_all_rows = t_tests(problem, problem.rows, selected, errors, options.level)
    # The descriptive tests are the very ones that the comparison shows for its leading model.
    leading = np.sort(select(make_selector(analysis, analysis.headline), design.problem)[0].columns)
    naive = t_tests(problem, problem.rows, leading, "classical")
    averaged = holdout_average(problem, leading, 2, np.random.default_rng(analysis.seed))
    table = pd.DataFrame(
        {
            "multi_split": multi_split.p_values_,
            "screen_and_clean": adjusted,
            "two_round": combined(rounds, n_columns),
            "hold_out": pd.Series(averaged[:, P_VALUE], leading),
            "naive": pd.Series(naive[:, P_VALUE], leading),
        },
        index=range(n_columns),
    )
    is_shown = table.index.isin([*selected, *leading]) | (table.iloc[:, :3] <= options.level).any(
        axis=1
    )
    table = table.set_axis(pd.Index(design.names, name="variable"))[np.asarray(is_shown)]

    def coefficients(columns: Indices, statistics: Floats) -> pd.DataFrame:
        names = pd.Index([design.names[column] for column in columns], name="variable", dtype=str)
        table = pd.DataFrame(statistics, names, STATISTICS)
        table["scale"] = design.scales[columns] / design.y.std()
        return table.sort_values("p_value", kind="stable")

    first = rounds[0]
    held_out = t_tests(problem, first.rows, first.columns, errors, options.level)
    return Splitting(
        options,
        errors,
        table.sort_values(["multi_split", "naive"], kind="stable"),
        coefficients(first.columns, held_out),
        coefficients(selected, on_all_rows),
        notes,
    )


def _to_record(found: Splitting) -> dict[str, Any]:
    return with_keys(vars(found) | {"options": asdict(found.options)}, options="tests")


def _from_record(record: dict[str, Any]) -> Splitting:
    tables = {name: read_numbers(record[name]) for name in _TABLES}
    return Splitting(
        SplittingOptions(**record["tests"]), record["errors"], notes=record["notes"], **tables
    )


def _relabelled(found: Splitting, labels: Mapping[str, str]) -> Splitting:
    return replace(found, **{name: getattr(found, name).rename(index=labels) for name in _TABLES})


QUESTION: Question[SplittingOptions, Splitting] = Question(
    name="splitting",
    label="the splitting tests",
    default=SplittingOptions(),
    answer=split_and_test,
    request_of=lambda found: found.options,
    to_record=_to_record,
    from_record=_from_record,
    relabelled=_relabelled,
    methods_of=lambda options: [options.screen],
)
