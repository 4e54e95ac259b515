"""Bootstrap solar (bsolar) of Xu and Fisher (2022)."""

from dataclasses import replace
from typing import Any, ClassVar, Literal

import numpy as np

from solar_engine.problem.base import BaseProblem, Splits
from solar_engine.problem.fits import LinearFit, Nested
from solar_engine.problem.folds import Fold, Part
from solar_engine.problem.splits import draw_folds, subsample
from solar_engine.runtime.arrays import Indices
from solar_engine.selectors.base import Selector
from solar_engine.selectors.evidence import Frequencies
from solar_engine.selectors.options import check_count, check_share
from solar_engine.selectors.resamples import for_each_resample, with_folds
from solar_engine.selectors.solar.l0_path import Depth
from solar_engine.selectors.solar.solar import Solar
from solar_engine.solvers.cross_validation import first_lowest
from solar_engine.solvers.held_out import held_out_loss
from solar_engine.solvers.refit import refit

# Rows are drawn without replacement: copies of a row would land on both sides of solar's
# validation split, and make large models look good.
_SHARE = 0.9
_TUNING_FOLDS = 5


class BootstrapSolar(Selector):
    """Solar on several resamples; keeps what nearly all of them select (bsolar [1]_).

    Each resample is 90% of the rows, drawn without replacement. Copies of a row would fall on
    both sides of solar's validation split, and favour large models.

    Parameters
    ----------
    n_resamples : int, default=10
        How often solar runs.
    threshold : float or "cv", default=0.9
        The share of resamples that must select a column: 0.9 is bsolar-S, and 1 is bsolar-H.
        "cv" repeats the whole method in five folds, and takes the share of least error.
    n_subsamples : int, default=10
        The number of subsamples in each run of `Solar`.
    max_steps : "auto", int or None, default="auto"
        How far each path runs. "auto" starts at 32 steps, and doubles while the chosen model is
        larger than half of that. None runs the paths to their ends.
    cv : int, splitter or list of (train, test) indices, default=None
        In place of random resamples, solar runs once for each split and validates on that. An
        int draws that many folds.

    Attributes
    ----------
    frequencies_ : ndarray of shape (n_columns,)
        The share of resamples that selected each column.
    threshold_ : float
        The share that was required, as given or as tuned.

    References
    ----------
    .. [1] Xu, N. and Fisher, T. C. G. (2022). "Solar: stable and ultrafast variable selection for
           high dimensional and large-scale data".

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import BootstrapSolar
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 8))
    >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
    >>> model = BootstrapSolar(random_state=0).fit(X, y)
    >>> model.get_support(indices=True)
    array([0, 1])
    >>> model.frequencies_[:2]
    array([1., 1.])
    """

    n_resamples: int = 10
    threshold: float | Literal["cv"] = 0.9
    n_subsamples: int = 10
    max_steps: Depth = "auto"
    cv: Any = None

    _selects_groups: ClassVar[bool] = True
    _takes_any_family: ClassVar[bool] = True
    _runs_on_moments: ClassVar[bool] = True

    def _select(
        self, problem: BaseProblem, rng: np.random.Generator, threads: int
    ) -> tuple[LinearFit, Frequencies]:
        check_count("n_resamples", self.n_resamples, at_least=1)
        if self.threshold != "cv":
            check_share("threshold", self.threshold)
        problem = with_folds(problem, self.cv, rng)
        frequencies = self._frequencies(problem, rng, threads)
        self.threshold_ = (
            self._tuned(problem, rng, threads) if self.threshold == "cv" else self.threshold
        )
        frequencies = replace(frequencies, threshold=self.threshold_)
        self.frequencies_ = frequencies.shares
        return refit(problem, frequencies.selection), frequencies

    def _tuned(self, problem: BaseProblem, rng: np.random.Generator, threads: int) -> float:
        splits = draw_folds(problem, _TUNING_FOLDS, rng)
        thresholds = np.arange(self.n_resamples, 0, -1) / self.n_resamples
        errors = np.zeros(len(thresholds))
        for train, test in zip(*splits, strict=True):
            found = self._frequencies(problem.on_rows(train), rng, threads)
            sizes = [len(replace(found, threshold=share).selection) for share in thresholds]
            fold = Fold(Part(problem, train), Part(problem, test))
            errors += fold.test.weight * held_out_loss(fold, Nested(found.ranking, np.array(sizes)))
        return float(thresholds[first_lowest(errors)])

    def _frequencies(
        self, problem: BaseProblem, rng: np.random.Generator, threads: int
    ) -> Frequencies:
        splits = problem.splits

        def select(index: int, rng: np.random.Generator) -> Indices:
            if splits:  # each takes its turn as the last
                turned = Splits(*(np.roll(side, index, axis=0) for side in splits))
                resample = replace(problem, splits=turned)
            else:
                resample = problem.on_rows(subsample(problem, _SHARE, rng))
            solar = Solar(n_subsamples=self.n_subsamples, max_steps=self.max_steps)
            return solar._select(resample, rng, threads=1)[0].columns

        selections = for_each_resample(select, problem, self.n_resamples, rng, threads)
        return Frequencies.tally(selections, problem.n_columns, 1.0)
