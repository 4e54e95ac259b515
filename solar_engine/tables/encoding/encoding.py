"""From columns to a matrix: learnt from some rows, and replayable on any others."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, combinations, groupby, pairwise, product
from typing import Self

import numpy as np

from solar_engine.columns import Column
from solar_engine.errors import InputError
from solar_engine.messages import Remedy, refusal
from solar_engine.problem.terms import Term, Terms
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.caching import cached
from solar_engine.tables import remedies
from solar_engine.tables.encoding.encoders import ENCODERS
from solar_engine.tables.encoding.encoders.absorbed import Absorbed
from solar_engine.tables.encoding.encoders.curve import Curve, as_curve
from solar_engine.tables.encoding.encoders.derived import Derived
from solar_engine.tables.encoding.encoders.encoder import Encoder
from solar_engine.tables.encoding.encoders.indicators import Indicators
from solar_engine.tables.encoding.encoders.quantity import Quantity
from solar_engine.tables.encoding.encoders.scored import Scored
from solar_engine.tables.encoding.encoders.shrunk import Shrunk
from solar_engine.tables.encoding.imputation.imputer import Imputer, estimates, learn_imputers
from solar_engine.tables.encoding.imputation.shared import SharedValues, is_shared
from solar_engine.tables.limits import check_products, check_size
from solar_engine.tables.study.choices import Choices

_AT_ONCE = 16  # derived columns


@dataclass(frozen=True)
class Encoding:
    """All that was learnt from training rows to turn a table's columns into a design matrix.

    The matrix has each encoder's columns in turn, and then the derived ones.
    """

    encoders: list[Encoder]
    derived: list[Derived]
    imputers: list[Imputer] = field(default_factory=list)  # other columns get their median
    shared: list[SharedValues] = field(default_factory=list)  # these go before the imputers

    @classmethod
    def learn(
        cls,
        predictors: Sequence[Column],
        choices: Choices,
        absorbed: str | None,
        weights: Floats | None = None,
    ) -> Self:
        plain = cls([_encoder(column, choices, absorbed, weights) for column in predictors], [])
        spans = plain.spans
        crossed = [plain.term_of(name).straight for name in choices.interactions]
        n_pairs = (sum(map(len, crossed)) ** 2 - sum(len(span) ** 2 for span in crossed)) // 2
        n_derived = len(choices.squares) + len(choices.roots) + n_pairs
        check_products(len(predictors[0].values), n_pairs)
        check_size(len(predictors[0].values), len(plain.terms.labels) + n_derived)
        derived = [
            *(Derived("product", (spans[name][0],) * 2) for name in choices.squares),
            *(Derived("root", (spans[name][0],)) for name in choices.roots),
            *(
                Derived("product", pair)
                for two in combinations(crossed, 2)
                for pair in product(*two)
            ),
        ]
        if choices.missing != "auto" or not any(column.needs_filling for column in predictors):
            return cls(plain.encoders, derived) if derived else plain
        columns = {column.name: column for column in predictors}
        observed = plain._as_observed(plain.apply(columns), columns)
        imputers = learn_imputers(observed)
        shared = plain._shared_values(observed, columns, imputers)
        return cls(plain.encoders, derived, imputers, shared)

    def without_blank_levels(self, names: Collection[str]) -> "Encoding":
        """The encoding of rows that have the named predictors: no imputers, and no "(missing)"."""
        encoders = [
            replace(x, levels=list(filter(None, x.levels)))
            if isinstance(x, Indicators) and x.column in names
            else x
            for x in self.encoders
        ]
        return self.with_encoders(encoders)

    def with_encoders(self, encoders: list[Encoder]) -> "Encoding":
        """The encoding with these encoders, the derived columns they allow, and no imputers."""
        places = {label: j for j, label in enumerate(Encoding(encoders, []).terms.labels)}
        moved = [places.get(label, -1) for label in self.terms.labels]
        derived = [replace(x, parents=tuple(moved[j] for j in x.parents)) for x in self.derived]
        return Encoding(encoders, [part for part in derived if -1 not in part.parents])

    def _shared_values(
        self, observed: Floats, columns: Mapping[str, Column], imputers: list[Imputer]
    ) -> list[SharedValues]:
        """The group means that impute each incomplete column which hardly varies within groups.

        Of the categories with fixed or random intercepts that qualify, the coarsest is used.
        """
        found: dict[int, SharedValues] = {}
        incomplete = np.array([j for imputer in imputers for j in imputer.filled], dtype=np.intp)
        for encoder in sorted(self.intercepts, key=lambda x: -len(x.levels)):
            name, count = encoder.column, len(encoder.levels)
            shared = incomplete[is_shared(observed[:, incomplete], columns[name].values)]
            filled = estimates(observed, imputers) if len(shared) else observed
            levels = encoder.positions(columns[name])
            for j in shared.tolist():
                found[j] = SharedValues.learn(j, name, observed[:, j], filled[:, j], levels, count)
        return list(found.values())

    @cached
    def terms(self) -> Terms:
        """The terms, which are the one map from the user's variables to the matrix's columns."""
        terms: list[Term] = []
        taken: set[str] = set()

        def add(
            name: str, sources: Iterable[str], labels: list[str], learnt: Encoder | list[Derived]
        ) -> None:
            start = terms[-1].span.stop if terms else 0
            distinct = tuple(_claim(label, taken) for label in labels)
            name = distinct[0] if labels == [name] else name
            span, parents = range(start, start + len(labels)), {}
            if isinstance(learnt, list):
                parents = {j: part.parents for j, part in zip(span, learnt, strict=True)}
            elif isinstance(learnt, Curve):
                parents = dict.fromkeys(span[1:], (start,))
            terms.append(Term(name, tuple(dict.fromkeys(sources)), span, distinct, learnt, parents))

        for encoder in self.encoders:
            add(encoder.name, [encoder.column], encoder.labels, encoder)
        plain = Terms(terms)
        names = [term.name for term in plain]
        for whole, same in groupby(self.derived, lambda x: x.among(plain.owners)):
            parts = list(same)
            sources = (plain[parent].sources[0] for parent in whole.parents)
            add(whole.name(names), sources, [x.name(plain.labels) for x in parts], parts)
        return Terms(terms)

    @property
    def spans(self) -> dict[str, range]:
        """For each predictor, the matrix columns of its own term, without squares or products."""
        return {e.column: term.span for e, term in zip(self.encoders, self.terms, strict=False)}

    def term_of(self, name: str) -> Term:
        """The term that encodes the named predictor itself, and not its square or products."""
        return self.terms[self._places[name]]

    @cached
    def _places(self) -> dict[str, int]:
        return {encoder.column: place for place, encoder in enumerate(self.encoders)}

    @cached
    def _imputer_of(self) -> dict[str, Imputer]:
        return {self.terms.of_column(j).sources[0]: x for x in self.imputers for j in x.filled}

    def has_imputer(self, name: str) -> bool:
        """Whether the named predictor's missing values come from an imputer, not the median."""
        return name in self._imputer_of

    def helpers(self, name: str) -> list[str]:
        """The other predictors from which the named one's missing values are imputed."""
        if not self.has_imputer(name):
            return []
        sources = (self.terms.of_column(j).sources[0] for j in self._imputer_of[name].columns)
        return [source for source in dict.fromkeys(sources) if source != name]

    @cached
    def intercepts(self) -> list[Absorbed]:
        """The categories whose levels have intercepts: one absorbed, or any number shrunk."""
        return [encoder for encoder in self.encoders if isinstance(encoder, Absorbed)]

    @cached
    def level_spans(self) -> dict[str, range]:
        """Each absorbed or shrunk category's range in one numbering of all their levels.

        The last number of each range stands for a new level.
        """
        ends = pairwise(accumulate((len(x.levels) + 1 for x in self.intercepts), initial=0))
        return {x.column: range(*pair) for x, pair in zip(self.intercepts, ends, strict=True)}

    def levels(self, columns: Mapping[str, Column]) -> Indices:
        """Each row's level numbers, as in `level_spans`, of shape (categories, rows)."""
        n_rows = len(columns[self.encoders[0].column].values)
        places = [
            self.level_spans[x.column].start + x.positions(columns[x.column])
            for x in self.intercepts
        ]
        return np.array(places, dtype=np.intp).reshape(len(places), n_rows)

    def apply(self, columns: Mapping[str, Column], absent: Collection[str] = ()) -> Floats:
        """Build the design matrix of any rows.

        The `absent` columns are mere placeholders, from which nothing is imputed.
        """
        labels = self.terms.labels
        X = np.empty((len(columns[self.encoders[0].column].values), len(labels)))
        for encoder, term in zip(self.encoders, self.terms, strict=False):
            X[:, term.span.start : term.span.stop] = encoder.encode(columns[encoder.column])
        first = len(labels) - len(self.derived)
        if self.imputers:
            self._impute(X[:, :first], columns, absent)
        plain = np.asfortranarray(X[:, :first]) if self.derived else X
        # A row-major matrix is slow to fill one column at a time.
        for start in range(0, len(self.derived), _AT_ONCE):
            parts = self.derived[start : start + _AT_ONCE]
            block = np.array([self._computed(part, plain) for part in parts])
            X[:, first + start : first + start + len(parts)] = block.T
        return X

    def _computed(self, part: Derived, plain: Floats) -> Floats:
        try:
            return part.compute(plain, self.terms.labels)
        except InputError as error:
            raise refusal(
                str(error),
                self._without_root(part),
                code="no-root",
                columns=self.terms.of_column(part.parents[0]).sources,
            ) from None

    def _without_root(self, root: Derived) -> Remedy:
        """The change of settings to offer when a square root cannot be taken: drop that root.

        It lists the roots to keep, since the user may have asked for all roots without naming any.
        """
        roots = (part for part in self.derived if part.kind == "root")
        sources = {part: self.terms.of_column(part.parents[0]).sources[0] for part in roots}
        label = remedies.without("roots", sources.pop(root)).label
        return Remedy(label, {"roots": list(sources.values())})

    def _impute(
        self, plain: Floats, columns: Mapping[str, Column], absent: Collection[str]
    ) -> None:
        observed = self._as_observed(plain, columns, absent)
        filled = estimates(observed, self.imputers)
        for shared in self.shared:
            levels = self.term_of(shared.category).learnt.positions(columns[shared.category])
            own = shared.values[levels]
            np.copyto(filled[:, shared.column], own, where=~np.isnan(own))
        # Clipping biases, so an estimate is bounded only where a root needs that.
        rooted = [part.parents[0] for part in self.derived if part.kind == "root"]
        filled[:, rooted] = np.maximum(filled[:, rooted], 0)
        np.copyto(plain, filled, where=np.isnan(observed) & ~np.isnan(filled))
        for curve in self.terms.curves:
            plain[:, curve.spline_columns] = curve.learnt.spline_columns(plain[:, curve.span[0]])

    def _as_observed(
        self, plain: Floats, columns: Mapping[str, Column], absent: Collection[str] = ()
    ) -> Floats:
        """A copy of the encoders' columns, with NaN wherever a value is missing or absent."""
        observed = plain.copy()
        for name, span in self.spans.items():
            if name in absent:
                observed[:, span] = np.nan
            elif columns[name].needs_filling:
                observed[columns[name].is_missing, span.start] = np.nan
        for curve in self.terms.curves:
            observed[:, curve.spline_columns] = 0.0  # they follow their line, and impute nothing
        return observed


def _encoder(
    column: Column, choices: Choices, absorbed: str | None, weights: Floats | None
) -> Encoder:
    if choices.shrink and choices.lists("shrink", column.name):
        return Shrunk.learn(column, choices)
    if column.is_scored:
        return Scored.learn(column, choices)
    encoder = (Absorbed if column.name == absorbed else ENCODERS[column.kind]).learn(
        column, choices
    )
    if choices.curves and choices.lists("curves", column.name) and isinstance(encoder, Quantity):
        return as_curve(encoder, column, weights)
    return encoder


def _claim(label: str, taken: set[str]) -> str:
    """Reserve a label, adding primes if the table already has a column of that name."""
    while label in taken:
        label += "′"
    taken.add(label)
    return label
