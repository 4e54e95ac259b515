"""A simulation that teaches one thing. The Learn page and `solar study` run the same definition."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from solar_engine.errors import InputError
from solar_engine.problem.problem import Problem
from solar_engine.problem.splits import draw_folds
from solar_engine.runtime.arrays import Indices
from solar_engine.runtime.dask_workers import spread_map
from solar_engine.runtime.progress import current_listener, listening
from solar_engine.runtime.threads import serial_blas, thread_count
from solar_engine.selectors.base import Selector, select
from solar_engine.simulation.designs import Simulated
from solar_engine.solvers.penalized.tuning import tune_penalty
from solar_engine.wording import listed, quoted

Settings = Mapping[str, Any]
Rows = list[dict[str, Any]]


@dataclass(frozen=True)
class Control:
    """A setting of a study that the learner can change."""

    name: str
    label: str
    options: Sequence[Any]
    default: Any  # a tuple, if several options may be chosen
    bounds: tuple[float, float] | None = None  # the command line takes any number within
    is_for_view: bool = False  # it changes the picture, and not the simulation
    cost: Callable[[Any], float] = lambda _: 1  # roughly proportional to a run's time at a value

    def allows(self, value: Any) -> bool:
        if isinstance(self.default, tuple):
            return isinstance(value, tuple) and len(value) > 0 and set(value) <= set(self.options)
        is_number = isinstance(value, int | type(self.default)) and self.bounds is not None
        return value in self.options or bool(
            is_number and self.bounds and self.bounds[0] <= value <= self.bounds[1]
        )


@dataclass(frozen=True)
class Study:
    """A simulation study: how to draw a data set, what to try on it, and the lesson's words."""

    name: str
    title: str
    question: str
    explanation: str  # of the design only, since the results depend on the settings
    controls: tuple[Control, ...]  # the first is the one to try first
    draw: Callable[[Settings, np.random.Generator], Any]  # `Simulated`, or a table
    trial: Callable[[Any, Settings, np.random.Generator], Rows]  # one data set's results
    by: tuple[str, ...]  # the fields of those rows that name things; the others are averaged
    repeats: int
    # A table that looks more closely at a single data set.
    detail: Callable[[Any, Settings, np.random.Generator], pd.DataFrame] | None = None
    is_exact: Callable[[Settings], bool] = lambda _: False  # this view shows formulas, not data

    def settings(self, given: Settings) -> dict[str, Any]:
        """Every control's value: the `given` one, once it is checked, or else its default."""
        controls = {control.name: control for control in self.controls}
        for name, value in given.items():
            if name not in controls:
                raise InputError(
                    f"{self.name} has no setting {quoted(name)}, only {listed(controls)}."
                )
            if not controls[name].allows(value):
                bounds = controls[name].bounds
                allowed = (
                    f"from {bounds[0]} to {bounds[1]}"
                    if bounds
                    else listed(controls[name].options, 30)
                )
                raise InputError(f"{name} cannot be {quoted(value)}. It takes {allowed}.")
        return {name: given.get(name, control.default) for name, control in controls.items()}

    def cost(self, settings: Settings, repeats: int) -> float:
        """Roughly how long a run takes, as a multiple of the time with the default settings."""
        factors = (x.cost(settings[x.name]) / x.cost(x.default) for x in self.controls)
        return math.prod(factors) * repeats / self.repeats

    def data(self, settings: Settings, seed: int, repeat: int = 0) -> Any:
        return self.draw(settings, np.random.default_rng([seed, repeat, 0]))

    def run(self, settings: Settings, repeats: int, seed: int) -> Iterator[pd.DataFrame]:
        """Run the repeats, yielding the means and their Monte Carlo errors after each batch."""

        def trial(repeat: int) -> Rows:
            with serial_blas():
                return self.trial(
                    self.data(settings, seed, repeat),
                    settings,
                    np.random.default_rng([seed, repeat, 1]),
                )

        rows: Rows = []
        done, report = 0, current_listener()
        while done < repeats:
            batch = range(done, min(repeats, done + 1 + min(done, max(8, repeats // 10))))
            with listening(lambda _: report(done / repeats)):  # noqa: B023
                rows += [
                    row for found in spread_map(trial, batch, thread_count(-1)) for row in found
                ]
            done = batch.stop
            groups = pd.DataFrame(rows).groupby(list(self.by), sort=False)
            yield (
                groups.mean()
                .join(groups.sem().add_suffix("_se"))
                .assign(repeats=done)
                .reset_index()
            )

    def detail_of(self, settings: Settings, seed: int) -> pd.DataFrame | None:
        if self.detail is None:
            return None
        with serial_blas():
            return self.detail(
                self.data(settings, seed), settings, np.random.default_rng([seed, 0, 1])
            )


def selected(selector: Selector, data: Simulated, rng: np.random.Generator) -> Indices:
    return select(selector.set_params(random_state=rng), Problem.of(data.X, data.y))[0].columns


def lasso(data: Simulated, rng: np.random.Generator) -> tuple[Indices, float]:
    """The columns that the ten-fold lasso selects, and its penalty as a share of the largest."""
    problem = Problem.of(data.X, data.y)
    fit, path = tune_penalty(problem, draw_folds(problem, 10, rng))
    return fit.columns, float(path.alphas[path.index("min")] / path.alphas[0])


def hits(columns: Indices, data: Simulated) -> dict[str, int]:
    """Count the true and the false variables among the selected `columns`."""
    n_true = int(np.isin(columns, data.truth).sum())
    return {"true": n_true, "false": len(columns) - n_true}
