"""Bootstrap solar (bsolar) of Xu and Fisher (2022)."""

from dataclasses import replace

import numpy as np

from solar_engine.core.arrays import Indices, Seed
from solar_engine.core.frequencies import Frequencies
from solar_engine.core.l0_path import Depth
from solar_engine.core.least_squares import LinearFit, least_squares
from solar_engine.core.parallel import reported_map
from solar_engine.core.problem import Problem
from solar_engine.core.splits import child_generators, hold_out
from solar_engine.selectors.base import Selector
from solar_engine.selectors.options import check_count, check_share
from solar_engine.selectors.solar import Solar

# Rows are drawn without replacement: copies of a row would land on both sides of solar's
# validation split, and make large models look good.
_LEFT_OUT = 0.1


class BootstrapSolar(Selector):
    """Solar on several resamples of 90% of the rows; keeps what nearly all of them select.

    Parameters
    ----------
    n_resamples : int, default=10
    threshold : float, default=0.9
        The share of resamples that must select a column: 0.9 is bsolar-S, and 1 is bsolar-H.
    n_subsamples, max_steps, random_state, n_jobs
        As for `Solar`.

    Attributes
    ----------
    frequencies_ : ndarray of shape (n_columns,)
        The share of resamples that selected each column.
    coef_, intercept_
        Least squares on the selection, as for `Solar`.
    """

    def __init__(
        self,
        *,
        n_resamples: int = 10,
        threshold: float = 0.9,
        n_subsamples: int = 10,
        max_steps: Depth = "auto",
        random_state: Seed = None,
        n_jobs: int | None = None,
    ) -> None:
        self.n_resamples = n_resamples
        self.threshold = threshold
        self.n_subsamples = n_subsamples
        self.max_steps = max_steps
        super().__init__(random_state=random_state, n_jobs=n_jobs)

    def _select(
        self, problem: Problem, rng: np.random.Generator, threads: int
    ) -> tuple[LinearFit, Frequencies]:
        check_count("n_resamples", self.n_resamples, at_least=1)
        check_share("threshold", self.threshold)

        def select(rng: np.random.Generator) -> Indices:
            rows, _ = hold_out(problem, _LEFT_OUT, rng)
            solar = Solar(n_subsamples=self.n_subsamples, max_steps=self.max_steps)
            return solar._select(replace(problem, rows=rows), rng, threads=1)[0].columns

        selections = reported_map(select, child_generators(rng, self.n_resamples), threads)
        frequencies = Frequencies.tally(selections, problem.n_columns, self.threshold)
        self.frequencies_ = frequencies.shares
        return least_squares(problem, frequencies.selection), frequencies
