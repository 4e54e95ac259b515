"""How well a method predicts rows that it has never seen."""

import threading
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from solar_engine.analysis.registry import METHODS
from solar_engine.analysis.running.analysis import Analysis
from solar_engine.analysis.running.runner import final_model
from solar_engine.errors import InputError
from solar_engine.problem.base import Splits
from solar_engine.problem.fits import Fits, LinearFit
from solar_engine.problem.folds import Fold, Part
from solar_engine.problem.problem import rows_or_refuse
from solar_engine.problem.splits import bootstrap, draw_folds
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.runtime.caching import cached
from solar_engine.runtime.threads import reported_map, serial_blas, thread_count
from solar_engine.selectors.options import check_choice
from solar_engine.solvers.held_out import held_out_loss
from solar_engine.solvers.penalized.tuning import penalized_folds
from solar_engine.solvers.ridge import cross_validated_ridge
from solar_engine.tables.design import Design, prepare
from solar_engine.tables.intercepts import Intercepts
from solar_engine.tables.reading import Table

Estimate = Literal["cv", "632"]
# The rows to learn from, each row's copies, and the rows to test on.
_Resample = tuple[Mask, Floats, Mask]

N_FOLDS, N_BOOTSTRAPS = 5, 25
REFERENCES = {"all-ols": "Least squares on all variables", "all-ridge": "Ridge on all variables"}
_ALL_BY_LIKELIHOOD = {"all-ols": "All variables, without a penalty"}
_CELLS_AT_ONCE = 2**23


def prediction_errors(
    analysis: Analysis, table: Table | pd.DataFrame, *, estimate: Estimate = "cv"
) -> pd.DataFrame:
    """Each method's error on unseen rows, with least squares and ridge on all variables beside.

    The preparation and the whole selection are repeated on each resample. All methods get the
    same rows.

    Parameters
    ----------
    analysis : Analysis
        The response, the preparation, the methods and the seed.
    table : Table or DataFrame
        What `read_table` returns, or the data itself.
    estimate : {"cv", "632"}, default="cv"
        "cv" uses 5 folds. "632" is Efron's .632 estimator [1]_ on 25 bootstrap samples; it
        refuses rows in time order, and survival times.

    Returns
    -------
    DataFrame
        `label`, `rmse` and `r2` by method; NaN for a method that cannot run on those rows. The
        last two rows are "all-ols" and "all-ridge". The other families have `deviance` for
        `rmse`, and no "all-ridge"; a yes-or-no outcome adds `auc`, and a survival time
        `concordance`.

    References
    ----------
    .. [1] Efron, B. (1983). "Estimating the error rate of a prediction rule: improvement on
           cross-validation". Journal of the American Statistical Association.

    Examples
    --------
    >>> from sklearn.datasets import load_diabetes
    >>> from solar_engine import Analysis, prediction_errors
    >>> table = load_diabetes(as_frame=True, scaled=False).frame
    >>> errors = prediction_errors(Analysis(target="target", methods=["forward"]), table)
    >>> errors["r2"].round(1).to_dict()
    {'forward': 0.5, 'all-ols': 0.5, 'all-ridge': 0.5}
    """
    design = prepare(table if isinstance(table, pd.DataFrame) else table.frame, analysis)
    return CrossValidation(analysis, design, estimate).table()


class CrossValidation:
    """Each method's cross-validated fit and held-out predictions, computed once, on demand."""

    def __init__(self, analysis: Analysis, design: Design, estimate: Estimate = "cv") -> None:
        check_choice("estimate", estimate, ("cv", "632"))
        if estimate == "632" and design.as_given.is_ordered:
            raise InputError(
                "The bootstrap mixes earlier and later rows. Use cross-validation instead."
            )
        if estimate == "632" and not design.family.has_intercept:
            raise InputError(
                "The .632 estimator adds up the rows' errors, and those of "
                f"{design.family.outcome} depend on one another. Use cross-validation instead."
            )
        self._analysis, self._design, self._estimate = analysis, design, estimate
        self._measures: dict[str, dict[str, float]] = {}
        # By method: each row's linear predictor while its fold was held out; NaN if it never was.
        self.predictions: dict[str, Floats] = {}
        self._lock = threading.Lock()

    @property
    def r2(self) -> dict[str, float]:
        """The cross-validated R² of each method that is done so far."""
        done = dict(self._measures)
        return {name: done[name]["r2"] for name in self._analysis.methods if name in done}

    @property
    def rankings(self) -> dict[str, float]:
        """The AUC or concordance of each method that is done, or NaN if the family has neither."""
        key = self._design.family.words.ranking.lower()
        return {name: self.measures(name).get(key, np.nan) for name in self.r2}

    @property
    def splits(self) -> Splits | None:
        """The training and test rows of each resample, or None if the rows cannot be split."""
        if not self._resamples:
            return None
        train, _, test = map(np.array, zip(*self._resamples, strict=True))
        return Splits(train, test)

    def restore(
        self, r2: Mapping[str, float], predictions: Mapping[str, Floats] | None = None
    ) -> None:
        """Take over the figures of a saved analysis."""
        self.predictions |= predictions or {}
        for name, share in r2.items():
            measures = self._measured(name, (1 - share) * self.null_loss)
            self._measures[name] = measures | {"r2": share}

    def measures(self, name: str) -> dict[str, float]:
        """The named method's measures of fit on unseen rows, which are empty until it is done."""
        return self._measures.get(name, {})

    def r2_of(self, eta: Floats) -> float:
        """The R² of held-out linear predictors, such as those in `predictions`."""
        return self._of_loss(self._loss_of(eta))["r2"]

    @cached
    def null_predictions(self) -> Floats:
        """The linear predictor of the model without variables."""
        problem = self._design.as_given
        intercept = problem.family.null_fit(problem.response, self._tested_weights, problem.offset)
        return problem.with_offset(np.full(len(problem.y), intercept))

    def table(self) -> pd.DataFrame:
        labels = {name: METHODS[name].label for name in self._analysis.methods}
        labels |= REFERENCES if self._design.family.is_least_squares else _ALL_BY_LIKELIHOOD
        self.work_out(list(labels))
        rows = [{"label": label} | self._measures[name] for name, label in labels.items()]
        return pd.DataFrame(rows, index=pd.Index(list(labels), name="method"))

    def work_out(self, names: Sequence[str]) -> None:
        """Cross-validate those of the named methods that are not done yet.

        Methods that are asked for together share each fold's preparation and Gram matrices.
        """
        with self._lock, serial_blas():
            if names := [name for name in names if name not in self._measures]:
                losses, predictions = self._validated(names)
                if self._estimate == "cv":
                    done = zip(names, predictions, np.isfinite(losses), strict=True)
                    self.predictions |= {name: x for name, x, has_run in done if has_run}
                self._measures |= {
                    x: self._measured(x, loss) for x, loss in zip(names, losses, strict=True)
                }

    def refitted(self, columns: Indices) -> Floats:
        """Each row's held-out linear predictor from unpenalised refits of the given columns."""
        design, predictions = self._design, np.full(len(self._design.y), np.nan)
        with serial_blas():
            for train, copies, test in self._resamples:
                training = design.intercepts_on(np.flatnonzero(train), copies[train])
                fit = training.refit(columns)
                predictions[test] = (
                    _predicted(fit, design.X, test) + design.offsets(fit, training)[test]
                )
        return design.as_given.with_offset(predictions)

    def _validated(self, names: list[str]) -> tuple[Floats, Floats]:
        """Each method's held-out loss, NaN if it fails on some resample, and its predictions."""
        problem = self._design.as_given
        predictions = np.full((len(names), len(problem.y)), np.nan)
        if not self._resamples:
            return np.full(len(names), np.nan), predictions
        # Side by side, the folds keep every core busy; but each holds a copy of the matrix.
        at_once = min(thread_count(-1), max(_CELLS_AT_ONCE // problem.X.size, 1))

        times = np.maximum(self._times_tested, 1)

        def summed(resample: _Resample) -> Floats:
            train, copies, test = resample
            prepared = self._design.learnt_from(np.flatnonzero(train))
            # A row that several bootstrap samples leave out still counts once.
            judged = replace(prepared.as_given, root_weights=problem.root_weights / np.sqrt(times))
            fold = Fold(Part(judged, train), Part(judged, test))
            losses, predictions[:, test] = self._tested(names, prepared, copies, fold)
            return fold.test.weight * losses

        losses = np.sum(reported_map(summed, self._resamples, at_once), axis=0)
        losses /= self._tested_weights.sum()
        if self._estimate == "632":
            on_its_own_rows = Fold(Part(problem, ~problem.in_play), Part.whole(problem))
            seen, _ = self._tested(names, self._design, np.ones(len(times)), on_its_own_rows)
            losses = 0.632 * losses + 0.368 * seen
        return losses, problem.with_offset(predictions)

    def _tested(
        self, names: list[str], design: Design, copies: Floats, fold: Fold
    ) -> tuple[Floats, Floats]:
        test, training = fold.test, design.intercepts_on(np.flatnonzero(copies), copies[copies > 0])

        def tested(name: str) -> tuple[float, Floats]:
            try:
                fit = _fit(self._analysis, name, training)
                offsets = design.offsets(fit, training)
                loss = held_out_loss(_without_offsets(fold, offsets), Fits.of(fit, test.problem))[0]
                return loss, _predicted(fit, design.X, test.mask) + offsets[test.mask]
            except (ValueError, ArithmeticError):
                return np.nan, np.full(test.n_rows, np.nan)

        losses, predictions = zip(*reported_map(tested, names, 1), strict=True)
        return np.array(losses), np.array(predictions)

    def _measured(self, name: str, loss: float) -> dict[str, float]:
        """A method's measures of fit: from its loss, or from its pooled held-out predictions.

        Families other than least squares take the latter, since their figures compare rows.
        """
        problem, weights = self._design.as_given, self._tested_weights
        if name not in self.predictions or problem.family.is_least_squares:
            return self._of_loss(float(loss))
        eta = np.where(weights > 0, self.predictions[name], 0.0)
        ranking = problem.family.discrimination(problem.response, eta, weights)
        return self._of_loss(self._loss_of(eta)) | ranking

    def _loss_of(self, eta: Floats) -> float:
        problem, weights = self._design.as_given, self._tested_weights
        eta = np.where(weights > 0, eta, 0.0)
        return problem.family.loss(problem.response, eta, weights) / weights.sum()

    def _of_loss(self, loss: float) -> dict[str, float]:
        family, weights = self._design.family, self._tested_weights
        totals = loss * weights.sum(), self.null_loss * weights.sum()
        return family.error(loss) | {
            "r2": family.explained(*totals, self._design.response, weights)
        }

    @cached
    def _resamples(self) -> list[_Resample]:
        problem = self._design.as_given
        rng = np.random.default_rng([self._analysis.seed, 1])  # not the methods' own stream
        try:
            if self._estimate == "cv":
                splits = zip(*draw_folds(problem, N_FOLDS, rng), strict=True)
                return [(train, train.astype(float), test) for train, test in splits]
            samples = (bootstrap(problem, rng) for _ in range(N_BOOTSTRAPS))
            return [
                (x.in_play, x.weights / problem.weights, problem.in_play & ~x.in_play)
                for x in samples
                if len(x.rows) < len(problem.rows)
            ]
        except ValueError:  # the rows cannot be split
            return []

    @cached
    def _times_tested(self) -> Indices:
        return np.sum([test for _, _, test in self._resamples], axis=0)

    @cached
    def _tested_weights(self) -> Floats:
        return self._design.as_given.weights * (self._times_tested > 0)

    @cached
    def null_loss(self) -> float:
        if not self._resamples:
            return np.nan
        problem, weights = self._design.as_given, self._tested_weights
        return problem.family.null_loss(problem.response, weights, problem.offset) / weights.sum()


def _without_offsets(fold: Fold, offsets: Floats) -> Fold:
    """The fold with `offsets`, what the levels' intercepts predict, taken from the response."""
    given = rows_or_refuse(fold.test.problem, "Taking out intercepts")
    y = given.y - offsets
    y.flags.writeable = False
    problem = replace(given, response=replace(given.response, values=y))
    return Fold(Part(problem, fold.train.mask), Part(problem, fold.test.mask))


def _predicted(fit: LinearFit, X: Floats, rows: Mask) -> Floats:
    """A fit's predictions for some rows. Unlike `fit.predict`, this copies no other rows."""
    return fit.intercept + X[np.ix_(rows, fit.columns)] @ fit.coefficients


def _fit(analysis: Analysis, name: str, training: Intercepts) -> LinearFit:
    problem = training.problem
    if name == "all-ridge":
        threads = thread_count(-1)
        splits = draw_folds(problem, 10, np.random.default_rng(analysis.seed))
        return cross_validated_ridge(penalized_folds(problem, splits, threads), threads)
    if name != "all-ols":
        return final_model(analysis, name, training)[0]
    if problem.n_columns + 1 >= problem.n_informative:
        raise ValueError("A fit without a penalty needs more rows, or events, than variables.")
    return training.refit(np.arange(problem.n_columns))
