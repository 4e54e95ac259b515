"""Solar, as Xu and Fisher (2022) define it."""

from typing import Any, ClassVar

import numpy as np

from solar_engine.problem.base import BaseProblem
from solar_engine.problem.fits import LinearFit
from solar_engine.problem.folds import Folds
from solar_engine.selectors.base import Selector
from solar_engine.selectors.options import check_count, check_share
from solar_engine.selectors.resamples import with_folds
from solar_engine.selectors.solar.l0_path import Depth, L0Path, Paths, solar_path
from solar_engine.solvers.lar.paths import LarPaths
from solar_engine.solvers.refit import refit


class Solar(Selector):
    """Subsample-ordered least-angle regression [1]_.

    Ranks the columns by how early least-angle regression [2]_ lets them in, on average over
    subsamples. It keeps the top of that ranking that predicts held-out rows best, and refits on
    all rows. One validation set picks the cut, so the seed matters more than for `SolarCV`.

    Parameters
    ----------
    n_subsamples : int, default=10
        Each subsample leaves out another 1 / n_subsamples of the training rows.
    max_steps : "auto", int or None, default="auto"
        How far each path runs. "auto" starts at 32 steps, and doubles while the chosen model is
        larger than half of that. None runs the paths to their ends.
    validation_fraction : float, default=0.2
        The share of the rows held out to choose the cut.
    grid_step : float or None, default=None
        Try only cuts this far apart (the paper uses 0.02). None tries every score.
    cv : int, splitter or list of (train, test) indices, default=None
        Splits to use in place of random ones: the last chooses the cut, and the others give the
        subsamples. An int draws that many folds.

    Attributes
    ----------
    path_scores_ : ndarray of shape (n_columns,)
        The average L0 path: 1 for a column that always enters first, 0 for one that never does.
        Controls are outside the path, and score 0.
    threshold_ : float
        The lowest selected score; infinite if nothing is selected.

    References
    ----------
    .. [1] Xu, N. and Fisher, T. C. G. (2022). "Solar: stable and ultrafast variable selection for
           high dimensional and large-scale data".
    .. [2] Efron, B., Hastie, T., Johnstone, I. and Tibshirani, R. (2004). "Least angle
           regression". Annals of Statistics.

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import Solar
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 8))
    >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
    >>> model = Solar(random_state=0).fit(X, y)
    >>> np.argsort(-model.path_scores_)[:2]
    array([0, 1])
    >>> model.coef_[:2].round()
    array([ 3., -2.])
    """

    n_subsamples: int = 10
    max_steps: Depth = "auto"
    validation_fraction: float = 0.2
    grid_step: float | None = None
    cv: Any = None

    _selects_groups: ClassVar[bool] = True
    _takes_any_family: ClassVar[bool] = True
    _runs_on_moments: ClassVar[bool] = True

    def _paths(self, folds: Folds, threads: int) -> Paths:
        return LarPaths(folds, threads)

    def _select(
        self, problem: BaseProblem, rng: np.random.Generator, threads: int
    ) -> tuple[LinearFit, L0Path]:
        check_count("n_subsamples", self.n_subsamples, at_least=2)
        check_count("max_steps", self.max_steps, at_least=1, otherwise=("auto", None))
        check_share("validation_fraction", self.validation_fraction, may_be_one=False)
        if self.grid_step is not None:
            check_share("grid_step", self.grid_step)
        path = solar_path(
            with_folds(problem, self.cv, rng),
            rng,
            n_subsamples=self.n_subsamples,
            validation_fraction=self.validation_fraction,
            max_steps=self.max_steps,
            grid_step=self.grid_step,
            paths=self._paths,
            threads=threads,
        )
        self.path_scores_, self.threshold_ = path.scores, path.threshold
        return refit(problem, path.selection), path
