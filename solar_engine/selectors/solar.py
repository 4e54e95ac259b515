"""Solar, as Xu and Fisher (2022) define it."""

import numpy as np

from solar_engine.core.arrays import Seed
from solar_engine.core.l0_path import Depth, L0Path, solar_path
from solar_engine.core.least_squares import LinearFit, least_squares
from solar_engine.core.problem import Problem
from solar_engine.selectors.base import Selector
from solar_engine.selectors.options import check_count, check_share


class Solar(Selector):
    """Subsample-ordered least-angle regression.

    Ranks the columns by how early least-angle regression lets them in, on average over subsamples.
    It keeps the top of that ranking that predicts held-out rows best, and refits on all rows.

    Parameters
    ----------
    n_subsamples : int, default=10
        Each subsample leaves out another 1 / n_subsamples of the training rows.
    max_steps : "auto", int or None, default="auto"
        How far each path runs. "auto" starts at 32 steps, and doubles while the chosen model is
        larger than half of that. None runs the paths to their ends.
    validation_fraction : float, default=0.2
        The share of the rows held out to choose the cut.
    grid_step : float, optional
        Try only cuts this far apart (the paper uses 0.02). By default every score is tried.
    random_state : int, Generator or RandomState, optional
    n_jobs : int, optional
        Threads; -1 for one a core. The result does not depend on it.

    Attributes
    ----------
    path_scores_ : ndarray of shape (n_columns,)
        The average L0 path: 1 for a column that always enters first, 0 for one that never does.
    threshold_ : float
        The lowest selected score; infinite if nothing is selected.
    coef_ : ndarray of shape (n_columns,)
        Least squares on the selection, in the data's units; zero elsewhere.
    intercept_ : float
    """

    def __init__(
        self,
        *,
        n_subsamples: int = 10,
        max_steps: Depth = "auto",
        validation_fraction: float = 0.2,
        grid_step: float | None = None,
        random_state: Seed = None,
        n_jobs: int | None = None,
    ) -> None:
        self.n_subsamples = n_subsamples
        self.max_steps = max_steps
        self.validation_fraction = validation_fraction
        self.grid_step = grid_step
        super().__init__(random_state=random_state, n_jobs=n_jobs)

    def _select(
        self, problem: Problem, rng: np.random.Generator, threads: int
    ) -> tuple[LinearFit, L0Path]:
        check_count("n_subsamples", self.n_subsamples, at_least=2)
        check_count("max_steps", self.max_steps, at_least=1, otherwise=("auto", None))
        check_share("validation_fraction", self.validation_fraction, may_be_one=False)
        if self.grid_step is not None:
            check_share("grid_step", self.grid_step)
        path = solar_path(
            problem,
            rng,
            n_subsamples=self.n_subsamples,
            validation_fraction=self.validation_fraction,
            max_steps=self.max_steps,
            grid_step=self.grid_step,
            threads=threads,
        )
        self.path_scores_, self.threshold_ = path.scores, path.threshold
        return least_squares(problem, path.selection), path
