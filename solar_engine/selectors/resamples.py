"""Repeating a selection on random resamples, or on given splits instead."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from solar_engine.problem.base import AnyProblem, BaseProblem
from solar_engine.problem.splits import child_seeds, draw_folds
from solar_engine.runtime.dask_workers import spread_map

Result = TypeVar("Result")


def with_folds(problem: AnyProblem, cv: Any, rng: np.random.Generator) -> AnyProblem:
    """The problem with `cv` folds drawn as its given splits, for a method without folds."""
    return problem if cv is None else replace(problem, splits=draw_folds(problem, cv, rng))


def for_each_resample(
    task: Callable[[int, np.random.Generator], Result],
    problem: BaseProblem,
    count: int,
    rng: np.random.Generator,
    threads: int,
) -> list[Result]:
    """Call `task` with an index and its own generator, `count` times or once a given split."""
    seeds = child_seeds(rng, len(problem.splits.train) if problem.splits else count)
    return spread_map(
        lambda index: task(index, np.random.default_rng(seeds[index])), range(len(seeds)), threads
    )
