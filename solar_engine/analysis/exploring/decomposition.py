"""A model's linear predictor as that of the average row, plus an effect for each column."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from solar_engine.analysis.explaining.importance.shares import importances
from solar_engine.analysis.explaining.rows import rows_of
from solar_engine.analysis.predicting.confidence import baseline_of
from solar_engine.analysis.predicting.scale import Scale
from solar_engine.analysis.running.results import MethodResult
from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.caching import cached, remembered
from solar_engine.runtime.threads import serial_blas
from solar_engine.tables.design import Design


@dataclass(frozen=True, eq=False)
class Decomposition:
    """A model's linear predictor, split into the average row's and an effect for each column.

    A column's effect includes its spline columns, powers and roots, and its products with the other
    factor at its mean. What the products add beyond that belongs to no one column.
    """

    model: MethodResult

    @staticmethod
    @remembered
    def of(model: MethodResult) -> "Decomposition":
        return Decomposition(model)

    @property
    def design(self) -> Design:
        return self.model.design

    @cached
    def scale(self) -> Scale:
        scale = Scale.of(self.design)
        if self.time is None or (baseline := baseline_of(self.model)) is None:
            return scale
        return replace(scale, log_hazard=float(baseline.log_hazards[baseline.places(self.time)]))

    @cached
    def time(self) -> float | None:
        """For a survival outcome, the time by which the chance of the event is shown."""
        horizon = self.design.horizon
        return horizon.typical if horizon and horizon.is_time else None

    @cached
    def unit(self) -> float:
        """A large step of the linear predictor: the response's SD for least squares, or else 1."""
        return float(self.design.y.std()) if self.design.family.is_least_squares else 1.0

    @cached
    def weights(self) -> Floats:
        """The rows' weights, scaled to add up to 1."""
        return self.design.as_given.weights / self.design.as_given.weights.sum()

    @cached
    def means(self) -> Floats:
        """The weighted mean of each column of the design matrix: the average row."""
        return self.weights @ self.design.X

    @cached
    def baseline(self) -> float:
        """The linear predictor of the average row, in an average level of any shrunk category."""
        return float(self.model.fit.predict(self.means[np.newaxis])[0])

    @cached
    def spread(self) -> float:
        """How much the response, in its own units, changes over one `unit` from the baseline."""
        return float(self.scale.change(self.baseline, self.unit))

    @cached
    def shared(self) -> dict[str, list[str]]:
        """For each shrunk category, the model's columns that hardly vary within its levels."""
        design = self.design
        return {
            term.name: [name for name in design.shared_within(term.name) if name in self.names]
            for term in design.shrunk
        }

    @cached
    def residuals(self) -> Floats:
        """Working residuals, which are on the scale of the linear predictor."""
        return -self._derivatives[0] / self.precisions

    @cached
    def precisions(self) -> Floats:
        """Each row's working weight, by which working residuals are averaged."""
        return np.maximum(self._derivatives[1], 1e-12)

    @cached
    def _derivatives(self) -> tuple[Floats, Floats]:
        given, weights = self.design.as_given, self.weights * len(self.weights)
        return given.family.derivatives(given.response, self.model.linear_predictor, weights)

    @cached
    def names(self) -> list[str]:
        """The table's columns that have an effect. One that is a power of another has none."""
        factors, terms = self.model.factors, self.design.terms
        plain = (x for j in sorted(self.model.slopes) for x in sorted(factors.get(j) or {j}))
        own = (terms.of_column(j).sources[0] for j in plain)
        return list(dict.fromkeys([*own, *self.design.encoding.level_spans]))

    def ranked(self, unseen: CrossValidation) -> list[str]:
        """The columns that have an effect, by importance as on Compare, with the controls last."""
        importance, controls = self._importance(unseen=unseen), self.design.plan.choices.keep
        return sorted(self.names, key=lambda name: (name in controls, -importance[name]))

    def partners(self, name: str) -> list[str]:
        """The table's columns with which the named one interacts in the model."""
        own, terms = set(self.span(name)), self.design.terms
        others = (j for x in self.model.factors.values() if x & own for j in sorted(x - own))
        return list(dict.fromkeys(terms.of_column(j).sources[0] for j in others))

    def span(self, name: str) -> range:
        return self.design.encoding.term_of(name).span

    def contrasts(self, name: str, encoded: Floats, beside: Floats | None = None) -> Floats:
        """How the model's columns differ from their means as the named one takes each row given.

        The other factor of a product is as in the row `beside`, by default the average one.
        """
        contrasts = np.zeros((len(encoded), len(self.model.fit.columns)))
        for place, moved in self._moves(name, encoded, self.means if beside is None else beside):
            contrasts[:, place] = moved
        return contrasts

    def effect(self, name: str, X: Floats, levels: Indices) -> Floats:
        """The named column's effect in each row of `X`, whose `levels` are `Encoding.levels`."""
        spans, slopes = self.design.encoding.level_spans, self.model.fit.coefficients
        if name in spans:
            return self.level_effects[levels[list(spans).index(name)]]
        moves = self._moves(name, X[:, self.span(name)], self.means)
        return sum((slopes[place] * moved for place, moved in moves), np.zeros(len(X)))

    def in_rows(self, names: Iterable[str]) -> Floats:
        """The sum of the named columns' effects in each fitted row."""
        effects = (self.effect(name, self.design.X, self.design.levels) for name in names)
        return sum(effects, np.zeros(len(self.weights)))

    @cached
    def level_effects(self) -> Floats:
        return self.design.intercepts.effects(self.model.fit)

    def _moves(self, name: str, encoded: Floats, beside: Floats) -> Iterable[tuple[int, Floats]]:
        """Yield each place in the fit that the named column moves, and its shift from the mean."""
        span, means, factors = self.span(name), self.means, self.model.factors
        for place, column in enumerate(self.model.fit.columns.tolist()):
            if column in span:
                yield place, encoded[:, column - span.start] - means[column]
            elif own := [j for j in factors.get(column, ()) if j in span]:
                base, others = own[0], sorted(factors[column] - {own[0]})
                values = encoded[:, base - span.start]
                if others:
                    slope = self._multiple(column) * beside[others].prod()
                    yield place, slope * (values - means[base])
                else:
                    yield place, self._power(column, base, values) - means[column]

    def _multiple(self, column: int) -> float:
        """The ratio of a product column to its factors' product, which may be in other units."""
        X = self.design.X
        product = X[:, sorted(self.model.factors[column])].prod(axis=1)
        return float(product @ X[:, column] / (product @ product or 1.0))

    def _power(self, column: int, base: int, values: Floats) -> Floats:
        X = self.design.X
        if parents := self.design.terms.parents.get(column):
            return np.sqrt(values) if len(parents) == 1 else values**2
        known, rows = np.unique(X[:, base], return_index=True)  # it came with the table
        return np.interp(values, known, X[rows, column])

    @remembered
    @serial_blas()
    def _importance(self, *, unseen: CrossValidation) -> dict[str, float]:
        """Each column's importance, with that of its powers and products.

        For a control, and without rows enough for refits in folds, its effect's spread stands in.
        """
        rows, terms = rows_of(self.design.terms), self.design.terms
        values, totals = importances(self.model, unseen), dict[str, float]()
        for row in rows.at(np.flatnonzero(rows.is_term & np.isfinite(values))):
            factors = [x for j in row.span for x in self.model.factors.get(j, ())]
            for name in {x.sources[0] for x in [*map(terms.of_column, factors)] or [row.term]}:
                totals[name] = totals.get(name, 0.0) + values[row.number]
        return {x: totals[x] if x in totals else self.in_rows([x]).std() for x in self.names}
