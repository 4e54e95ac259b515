"""From columns to a matrix: learnt from some rows, and replayable on any others."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, groupby, product
from typing import Self

import numpy as np

from solar_engine.problem.terms import Term, Terms
from solar_engine.runtime.arrays import Floats
from solar_engine.runtime.caching import cached
from solar_engine.tables.choices import Choices
from solar_engine.tables.columns import Column
from solar_engine.tables.encoders import ENCODERS
from solar_engine.tables.encoders.derived import Derived
from solar_engine.tables.encoders.encoder import Encoder
from solar_engine.tables.limits import check_size


@dataclass(frozen=True)
class Encoding:
    """The design matrix has each encoder's columns in turn, and then the derived ones."""

    encoders: list[Encoder]
    derived: list[Derived]

    @classmethod
    def learn(cls, predictors: Sequence[Column], choices: Choices) -> Self:
        plain = cls([ENCODERS[column.kind].learn(column, choices) for column in predictors], [])
        spans = plain.spans
        crossed = [spans[name] for name in choices.interactions]
        n_pairs = (sum(map(len, crossed)) ** 2 - sum(len(span) ** 2 for span in crossed)) // 2
        n_derived = len(choices.squares) + len(choices.roots) + n_pairs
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
        return cls(plain.encoders, derived) if derived else plain

    @cached
    def terms(self) -> Terms:
        """The one map from the user's variables to the matrix."""
        terms: list[Term] = []
        taken: set[str] = set()

        def add(name: str, sources: Iterable[str], labels: list[str], learnt: object) -> None:
            start = terms[-1].span.stop if terms else 0
            distinct = tuple(_claim(label, taken) for label in labels)
            name = distinct[0] if labels == [name] else name
            span = range(start, start + len(labels))
            terms.append(Term(name, tuple(dict.fromkeys(sources)), span, distinct, learnt))

        for encoder in self.encoders:
            add(encoder.name, [encoder.column], encoder.labels, encoder)
        plain = Terms(terms)
        names = [term.name for term in plain]
        for whole, same in groupby(self.derived, lambda x: x.among(plain.owners)):
            parts = tuple(same)
            sources = (plain[parent].sources[0] for parent in whole.parents)
            add(whole.name(names), sources, [x.name(plain.labels) for x in parts], parts)
        return Terms(terms)

    @property
    def spans(self) -> dict[str, range]:
        """For each of the table's columns, the span of its own term."""
        return {e.column: term.span for e, term in zip(self.encoders, self.terms, strict=False)}

    def apply(self, columns: Mapping[str, Column]) -> Floats:
        labels = self.terms.labels
        X = np.empty((len(columns[self.encoders[0].column].values), len(labels)))
        for encoder, term in zip(self.encoders, self.terms, strict=False):
            X[:, term.span.start : term.span.stop] = encoder.encode(columns[encoder.column])
        for position, part in enumerate(self.derived, len(labels) - len(self.derived)):
            X[:, position] = part.compute(X, labels)
        return X


def _claim(label: str, taken: set[str]) -> str:
    """Labels stay distinct, even if the table already has a column named like one made here."""
    while label in taken:
        label += "′"
    taken.add(label)
    return label
