"""The design matrix and response that the methods see, and how a table is prepared into them."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from solar_engine.columns import Column, names_of
from solar_engine.errors import InputError
from solar_engine.families import Family, implied_family
from solar_engine.families.horizon import Horizon
from solar_engine.families.response import Response
from solar_engine.messages import Message, refusal
from solar_engine.problem.copies import standard_deviations
from solar_engine.problem.derived import plain_response, with_columns
from solar_engine.problem.fits import LinearFit
from solar_engine.problem.problem import Problem
from solar_engine.problem.terms import Term, Terms
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.runtime.caching import cached
from solar_engine.tables import remedies
from solar_engine.tables.encoding.encoders.indicators import Indicators
from solar_engine.tables.encoding.encoders.shrunk import Shrunk
from solar_engine.tables.encoding.encoding import Encoding
from solar_engine.tables.encoding.imputation.shared import is_shared
from solar_engine.tables.encoding.notes import cap_notes, code_hints, curve_notes, encoding_notes
from solar_engine.tables.intercepts import FixedIntercepts, Intercepts, ShrunkIntercepts
from solar_engine.tables.limits import check_memory, check_size
from solar_engine.tables.study.choices import COLUMN_LISTS, EVERY, SINGLE_COLUMNS, Choices
from solar_engine.tables.study.ordering import order_offers, with_scores
from solar_engine.tables.study.outcome import (
    modelled_response,
    related_columns,
    response_name,
    with_what_it_undoes,
)
from solar_engine.tables.study.plan import Plan, left_out_labels, make_plan
from solar_engine.tables.study.structure import structure_notes, structured_problem
from solar_engine.tables.study.studied import studied
from solar_engine.wording import quoted

_LARGEST_VALUE = 1e100


@dataclass(frozen=True, eq=False)
class Design:
    """A table prepared for analysis: its design matrix, its response, and how both were made."""

    X: Floats
    response: Response
    plan: Plan
    columns: dict[str, Column]  # those that the analysis needs, in the rows used
    encoding: Encoding
    # Left-out columns that may label groups of rows. They often identify people, so are not saved.
    unused: dict[str, Column] = field(default_factory=dict)
    # For the tests: this design once for each imputation of its missing values, if it has any.
    completed: Sequence["Design"] = ()
    # Those of a design with the same rows and shrunk levels, whose variances need no new search.
    intercepts_like: Intercepts | None = None

    @property
    def y(self) -> Floats:
        """The values of the response, without whatever else its family observes."""
        return self.response.values

    @property
    def terms(self) -> Terms:
        return self.encoding.terms

    @property
    def names(self) -> list[str]:
        """The names of the design matrix's columns."""
        return self.terms.labels

    @cached
    def candidates(self) -> list[Term]:
        """The terms that a method may select or leave: all but the controls."""
        controls = set(self.as_given.controls.tolist())
        return [term for term in self.terms if not controls.issuperset(term.span)]

    @property
    def shrunk(self) -> list[Term]:
        return [term for term in self.terms if isinstance(term.learnt, Shrunk)]

    @property
    def imputed(self) -> list[str]:
        """The predictors in which missing values were imputed."""
        return [name for name in self.plan.predictors if self.columns[name].needs_filling]

    @property
    def is_incomplete(self) -> Mask:
        """Which rows have at least one imputed value."""
        return np.any([self.columns[name].is_missing for name in self.imputed], axis=0)

    @cached
    def scales(self) -> Floats:
        """The standard deviation of each column of `X`, within any absorbed control's levels."""
        return standard_deviations((self.problem if self.plan.absorbed else self.as_given).X)

    @property
    def response_name(self) -> str:
        return response_name(self.plan.choices)

    @property
    def family(self) -> Family:
        return implied_family(self.plan.choices)

    @property
    def horizon(self) -> Horizon | None:
        """What a prediction needs beside the predictors: an exposure, or a time."""
        return self.family.horizon(self.plan.choices, self.columns, self.response)

    @property
    def is_logged(self) -> bool:
        """Whether the modelled response is the logarithm of the user's column."""
        return self.plan.choices.lists("log", self.plan.choices.target)

    @cached
    def plain_response(self) -> Floats:
        """A numeric version of the response, with which a predictor can be correlated."""
        return plain_response(self.as_given)

    @cached
    def as_given(self) -> Problem:
        """The regression problem before any category is absorbed or shrunk."""
        return structured_problem(
            self.X, self.response, self.columns, self.encoding, self.plan.choices
        )

    @cached
    def levels(self) -> Indices:
        """Each row's level in each absorbed or shrunk category, numbered by `Encoding.levels`."""
        return self.encoding.levels(self.columns)

    @cached
    def intercepts(self) -> Intercepts:
        """The intercepts of the absorbed or shrunk categories' levels, as learnt from all rows."""
        return replace(self._intercepts_of(self.as_given, self.levels), like=self.intercepts_like)

    def intercepts_on(self, rows: Indices, copies: Floats) -> Intercepts:
        """The levels' intercepts, learnt as if the table had only `rows`, each `copies` times."""
        return self._intercepts_of(self.as_given.only(rows).repeated(copies), self.levels[:, rows])

    def _intercepts_of(self, given: Problem, levels: Indices) -> Intercepts:
        kind = FixedIntercepts if self.plan.absorbed else Intercepts
        kind = ShrunkIntercepts if self.plan.choices.shrink else kind
        return kind(given, levels, list(self.encoding.level_spans.values()))

    @property
    def problem(self) -> Problem:
        """The regression problem that the methods see, with the levels' intercepts taken out."""
        return self.intercepts.problem

    def problem_with(self, added: Floats) -> Problem:
        """The regression problem that `problem` would be, if `X` ended with these columns."""
        return self._intercepts_of(with_columns(self.as_given, added), self.levels).problem

    def level_effects(self, fit: LinearFit) -> Floats | None:
        """What each absorbed or shrunk level adds to a fit, in `Encoding.level_spans` order."""
        return self.intercepts.effects(fit) if len(self.levels) else None

    def level_errors(self, fit: LinearFit) -> Floats:
        """The standard errors of `level_effects`."""
        return self.intercepts.errors(fit)

    def offsets(self, fit: LinearFit, intercepts: Intercepts | None = None) -> Floats:
        """What the intercepts of each row's levels add to its prediction by `fit`.

        They are learnt from all rows, unless other `intercepts` are given.
        """
        return (intercepts or self.intercepts).effects(fit)[self.levels].sum(axis=0)

    def shared_within(self, category: str) -> list[str]:
        """The predictors that hardly vary within a category's levels, as a suburb's income."""
        names = [name for name in self.plan.predictors if self.columns[name].kind != "category"]
        if not names:
            return []
        numbers = np.column_stack([self.columns[name].values for name in names])
        return list(compress(names, is_shared(numbers, self.columns[category].values)))

    @property
    def notes(self) -> list[Message]:
        of_the_outcome = self.family.notes(self.plan.choices, self.columns, self.response)
        return [
            *(with_what_it_undoes(note, self.plan.choices) for note in of_the_outcome),
            *self.plan.notes,
            *encoding_notes(self.encoding, self.columns, self.y),
            *self.code_hints,
            *cap_notes(self.encoding, self.columns),
            *curve_notes(self.encoding, self.plan.choices),
            *self.structure_notes,
            *self.order_offers,
        ]

    @property
    def event(self) -> str:
        """The name of the event that the outcome records."""
        return self.plan.choices.event_name

    @property
    def code_hints(self) -> list[Message]:
        return code_hints(map(self.columns.__getitem__, self.plan.predictors), self.plan.choices)

    @property
    def order_offers(self) -> list[Message]:
        """Hints that offer to score the categories whose levels seem to have an order."""
        plain = (x for x in self.encoding.encoders if isinstance(x, Indicators))
        return order_offers(self.columns[encoder.column] for encoder in plain)

    @property
    def structure_notes(self) -> list[Message]:
        return structure_notes(self.columns, self.plan.choices)

    def sources_of(self, columns: Iterable[int]) -> list[str]:
        """The table's columns from which the given columns of the design matrix are made."""
        return list(dict.fromkeys(x for j in columns for x in self.terms.of_column(j).sources))

    def described(self, names: Iterable[str]) -> list[str]:
        """Matrix columns' names for a sentence: a curve, or three or more levels, is one item."""
        places = {name: column for column, name in enumerate(self.names)}
        terms = {name: self.terms.of_column(places[name]) for name in names}
        counts = Counter(terms.values())

        def item(name: str, term: Term) -> str:
            if term.spline_columns:
                return term.name
            if counts[term] < 3:
                return name
            if not isinstance(learnt := term.learnt, Indicators):
                return f"{term.name} ({counts[term]} levels)"
            n_levels = 1 + len(learnt.levels) + len(learnt.pooled)
            return f"{term.name} ({counts[term]} of {n_levels} levels)"

        return list(dict.fromkeys(item(*pair) for pair in terms.items()))

    def without(self, names: Collection[str]) -> "Design":
        """The design of the same rows without some predictors, and their squares and products."""
        choices, predictors = self.plan.choices, [x for x in self.plan.predictors if x not in names]
        lists: dict[str, Any] = {
            x: [y for y in getattr(choices, x) if y not in names] for x in COLUMN_LISTS
        }
        plan = replace(self.plan, predictors=predictors, choices=replace(choices, **lists))
        return replace(encoded(self.columns, plan, _learnt(self.columns, plan)), unused=self.unused)

    def learnt_from(self, rows: Indices) -> "Design":
        """The design of all rows, with the preparation learnt from `rows` alone, as for a fold."""
        if not any(x.depends_on_rows(self.columns[x.column]) for x in self.encoding.encoders):
            return self
        training = {name: column.at(rows) for name, column in self.columns.items()}
        return encoded(self.columns, self.plan, _learnt(training, self.plan))


def prepare(frame: pd.DataFrame, choices: Choices) -> Design:
    """Turn a table into a design as the choices say, or refuse choices that it cannot meet."""
    check_size(*frame.shape)
    choices = Choices(**{item.name: getattr(choices, item.name) for item in fields(Choices)})
    choices = choices.spelled_as(dict.fromkeys(names_of(frame)))
    shrunk = set(choices.shrink) - {EVERY, choices.target}
    study = studied(frame, choices)
    columns = study.columns({*choices.marked, *shrunk})
    columns, score_notes = with_scores(columns, choices)
    plan = make_plan(columns, choices, study)
    plan = replace(plan, notes=[*study.notes, *score_notes, *plan.notes])
    needed = [choices.target, *plan.predictors, *(getattr(choices, x) for x in SINGLE_COLUMNS)]
    needed += [column.name for column in related_columns(columns, plan.choices)]  # even if left out
    used = {name: columns[name] for name in filter(set(needed).__contains__, columns)}
    if not np.array_equal(plan.rows, np.arange(len(study.rows))):
        used = {name: column.at(plan.rows) for name, column in used.items()}
    unused = left_out_labels(columns, plan)
    plan = replace(plan, rows=study.rows[plan.rows])
    with np.errstate(over="ignore"):
        encoding = _learnt(used, plan)
        check_memory(len(plan.rows), len(encoding.terms.labels), implied_family(plan.choices))
        design = encoded(used, plan, encoding)
    largest = np.append(np.maximum(design.X.max(0), -design.X.min(0)), np.abs(design.y).max())
    if largest.max() > _LARGEST_VALUE:
        worst = int(largest.argmax())
        name = [*design.names, design.response_name][worst]
        text = f"{quoted(name)} reaches {largest.max():g}, too large to compute with."
        if worst == len(design.names):
            raise InputError(text)
        sources = design.sources_of([worst])
        raise refusal(text, remedies.leave_out(sources), code="too-large", columns=sources)
    return replace(design, unused=unused)


def encoded(columns: dict[str, Column], plan: Plan, encoding: Encoding) -> Design:
    """The design that an encoding, already learnt, makes of the columns."""
    response = modelled_response(columns, plan.choices)
    return Design(encoding.apply(columns), response, plan, columns, encoding)


def _learnt(columns: dict[str, Column], plan: Plan) -> Encoding:
    choices, predictors = plan.choices, [columns[name] for name in plan.predictors]
    weights = None if choices.weights is None else columns[choices.weights].values
    return Encoding.learn(predictors, choices, plan.absorbed, weights)
