"""Fits with their prediction intervals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import stats

from solar_engine.analysis.predicting.confidence import Confidence
from solar_engine.analysis.predicting.intervals import COVERAGE, Calibration
from solar_engine.analysis.running.results import MethodResult
from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.problem.fits import LinearFit
from solar_engine.problem.intercepts.absorbing import is_nested
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.tables.design import Design


@dataclass(frozen=True)
class Model:
    """A fit, and what its prediction intervals need."""

    label: str
    fit: LinearFit
    r2: float
    means: Floats  # of its columns
    whitening: Floats  # W, with (x - means) @ W of squared length equal to x's leverage, less 1 / n
    variance: float  # of the noise, for a row of average weight; NaN if the fit is saturated
    calibration: Calibration | None = None  # without one, the least-squares formula serves
    level_effects: Floats | None = None  # at the places of `Encoding.level_spans`
    block_members: Indices | None = None
    level_leverages: Floats | None = None  # how unsure each shrunk level's effect is
    confidence: Confidence | None = None  # for the other families than the gaussian

    @classmethod
    def of(cls, result: MethodResult) -> "Model":
        design, columns = result.design, result.fit.columns
        weights = design.problem.weights / design.problem.weights.mean()
        means = weights @ design.X[:, columns] / len(weights)
        scales = np.where(design.scales[columns] > 0, design.scales[columns], 1.0)
        centred = np.sqrt(weights)[:, np.newaxis] * (design.X[:, columns] - means) / scales
        values, vectors = np.linalg.eigh(centred.T @ centred)
        kept = values > 1e-12 * values.max(initial=0.0)
        whitening = vectors[:, kept] / np.sqrt(values[kept]) / scales[:, np.newaxis]
        freedom = len(weights) - 1 - int(kept.sum())
        variance = weights @ (design.y - result.predictions) ** 2 / freedom if freedom else np.nan
        is_linear = design.family.is_least_squares
        return cls(
            result.label,
            result.fit,
            result.r2,
            means,
            whitening,
            float(variance) if is_linear else np.nan,
            level_effects=design.level_effects(result.fit),
            block_members=result.block_members,
            level_leverages=_level_leverages(result),
            confidence=None if is_linear else Confidence.of(result),
        )

    def predict(self, X: Floats, levels: Indices | None) -> Floats:
        offsets = 0.0 if self.level_effects is None else self.level_effects[levels].sum(axis=0)
        return self.fit.predict(X) + offsets

    def leverages(self, X: Floats, n_rows: int) -> Floats:
        whitened = (X[:, self.fit.columns] - self.means) @ self.whitening
        return 1 / n_rows + np.sum(whitened**2, axis=1)

    def bounds(
        self, X: Floats, n_rows: int, levels: Indices | None = None
    ) -> tuple[Floats, Floats]:
        predictions, leverages = self.predict(X, levels), self.leverages(X, n_rows)
        if self.level_leverages is not None:
            leverages += self.level_leverages[levels].sum(axis=0)
        if self.calibration:
            return self.calibration.bounds(predictions, leverages)
        student = stats.t.ppf((1 + COVERAGE) / 2, n_rows - 1 - self.whitening.shape[1])
        margins = student * np.sqrt(self.variance * (1 + leverages))
        return predictions - margins, predictions + margins


class ModelStore:
    """The models of one run. Each is calibrated once, or taken as it was saved."""

    def __init__(self, unseen: CrossValidation) -> None:
        self.unseen = unseen
        self._models: dict[str, Model] = {}

    def restore(self, models: Mapping[str, Model]) -> None:
        self._models |= {_identity(key, model.fit): model for key, model in models.items()}

    def lacks(self, results: Sequence[MethodResult]) -> dict[str, MethodResult]:
        """The results that are still to be calibrated, each under a name for its exact model."""
        named = {_identity(result.key, result.fit): result for result in results}
        return {name: result for name, result in named.items() if name not in self._models}

    def models(self, results: Sequence[MethodResult]) -> dict[str, Model]:
        """The calibrated model of each result, by key. This may run a method on every fold."""
        if lacking := self.lacks(results):
            self.unseen.work_out([x.key for x in lacking.values() if not x.is_own_choice])
            self._models |= {name: self._calibrated(result) for name, result in lacking.items()}
        return {result.key: self._models[_identity(result.key, result.fit)] for result in results}

    def _calibrated(self, result: MethodResult) -> Model:
        model, design = Model.of(result), result.design
        if model.confidence:
            return model
        selected = self.unseen.predictions.get(result.key)
        unseen = self.unseen.refitted(result.fit.columns) if selected is None else selected
        if np.isnan(unseen).all():
            return model
        calibration = Calibration.learn(
            design.as_given,
            unseen,
            model.leverages(design.X, len(design.y)),
            from_levels=_without_the_row(model, design),
            repeats_selection=selected is not None,
            is_logged=design.is_logged,
        )
        return replace(model, calibration=calibration)


def _level_leverages(result: MethodResult) -> Floats | None:
    """The leverage of each shrunk level's intercept, or None if no category is shrunk.

    It is 0 for levels that no fold shares with another, as the held-out errors then include it.
    """
    design, intercepts = result.design, result.random_intercepts
    if intercepts is None:
        return None
    leverages, groups = intercepts.own_leverages.copy(), design.as_given.row_groups
    for levels, span in zip(design.levels, design.intercepts.spans, strict=True):
        is_known = levels < span[-1]
        if groups is not None and is_nested(levels[is_known], groups[is_known]):
            leverages[span] = 0.0
    return leverages


def _without_the_row(model: Model, design: Design) -> Floats:
    """Each row's level leverages, as they would be if the fit had not seen it."""
    if model.level_leverages is None:
        return np.zeros(len(design.y))
    leverages, weights = model.level_leverages[design.levels], design.as_given.weights
    is_known = design.levels < [[span[-1]] for span in design.intercepts.spans]
    return np.sum(leverages / (1 - leverages * is_known * weights / weights.mean()), axis=0)


def _identity(key: str, fit: LinearFit) -> str:
    """A name for an exact model: the user's own choice keeps its key as its columns change."""
    return f"{key}{sorted(fit.columns.tolist())}"
