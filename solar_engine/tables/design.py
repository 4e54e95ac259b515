"""From a table to the matrix that the selectors see."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from solar_engine.errors import InputError
from solar_engine.messages import refusal
from solar_engine.problem.absorbing import level_effects, within
from solar_engine.problem.copies import standard_deviations
from solar_engine.problem.fits import LinearFit
from solar_engine.problem.problem import Problem
from solar_engine.problem.terms import Term, Terms
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.runtime.caching import cached
from solar_engine.tables import remedies
from solar_engine.tables.choices import Choices
from solar_engine.tables.columns import Column, columns_of, names_of
from solar_engine.tables.encoders.quantity import logarithm
from solar_engine.tables.encoding import Encoding
from solar_engine.tables.encoding_notes import encoding_notes
from solar_engine.tables.limits import check_size
from solar_engine.tables.plan import Plan, make_plan
from solar_engine.tables.structure import structure_notes, structured_problem
from solar_engine.wording import quoted

_LARGEST_VALUE = 1e100


@dataclass(frozen=True, eq=False)
class Design:
    X: Floats
    y: Floats
    plan: Plan
    columns: dict[str, Column]  # those that the analysis needs, in the rows used
    encoding: Encoding

    @property
    def terms(self) -> Terms:
        return self.encoding.terms

    @property
    def names(self) -> list[str]:
        """Of the columns of `X`."""
        return self.terms.labels

    @cached
    def candidates(self) -> list[Term]:
        """The terms that a method may select or leave: all but the controls."""
        controls = set(self.problem.controls.tolist())
        return [term for term in self.terms if not controls.issuperset(term.span)]

    @property
    def filled(self) -> list[str]:
        """The predictors in which missing values were filled."""
        return [name for name in self.plan.predictors if self.columns[name].needs_filling]

    @property
    def is_incomplete(self) -> Mask:
        """The rows in which a missing value was filled."""
        return np.any([self.columns[name].is_missing for name in self.filled], axis=0)

    @cached
    def scales(self) -> Floats:
        return standard_deviations(self.problem.X)

    @property
    def response(self) -> str:
        choices = self.plan.choices
        return f"log({choices.target})" if choices.target in choices.log else choices.target

    @cached
    def as_given(self) -> Problem:
        """Before any category is absorbed."""
        return structured_problem(self.X, self.y, self.columns, self.encoding, self.plan.choices)

    @cached
    def levels(self) -> Indices | None:
        """Of the absorbed category, if there is one."""
        return self.encoding.absorbed_levels(self.columns)

    @cached
    def problem(self) -> Problem:
        """What the methods see."""
        return self.as_given if self.levels is None else within(self.as_given, self.levels)

    def problem_on(self, rows: Indices, copies: Floats) -> Problem:
        """As if the table had only these rows, each so many times."""
        part = self.as_given.only(rows).repeated(copies)
        return part if self.levels is None else within(part, self.levels[rows])

    def level_effects(self, fit: LinearFit, copies: Floats | None = None) -> Floats | None:
        """What each absorbed level, and then a new one, adds to a fit of these copies of rows."""
        if self.levels is None or self.encoding.absorbed is None:
            return None
        problem = self.as_given if copies is None else self.as_given.repeated(copies)
        return level_effects(problem, self.levels, fit, len(self.encoding.absorbed.levels) + 1)

    def offsets(self, fit: LinearFit, copies: Floats | None = None) -> Floats:
        """The same for each row."""
        effects = self.level_effects(fit, copies)
        return np.zeros(len(self.y)) if effects is None else effects[self.levels]

    @property
    def notes(self) -> list[str]:
        return [
            *self.plan.notes,
            *encoding_notes(self.encoding, self.columns, self.y),
            *self.structure_notes,
        ]

    @property
    def structure_notes(self) -> list[str]:
        return structure_notes(self.columns, self.plan.choices)

    def described(self, names: Iterable[str]) -> list[str]:
        """These columns for a sentence, with three or more levels of one term as one item."""
        places = {name: column for column, name in enumerate(self.names)}
        owners = {name: self.terms.owners[places[name]] for name in names}
        counts = Counter(owners.values())
        items = (
            f"{self.terms[owner].name} ({counts[owner]} levels)" if counts[owner] > 2 else name
            for name, owner in owners.items()
        )
        return list(dict.fromkeys(items))

    def learnt_from(self, rows: Indices) -> "Design":
        """All the rows, prepared as they would be if the table had only these."""
        if not any(x.depends_on_rows(self.columns[x.column]) for x in self.encoding.encoders):
            return self
        training = [self.columns[name].at(rows) for name in self.plan.predictors]
        return encoded(
            self.columns, self.plan, Encoding.learn(training, self.plan.choices, self.plan.absorbed)
        )


def prepare(frame: pd.DataFrame, choices: Choices) -> Design:
    check_size(*frame.shape)
    choices = Choices(**{item.name: getattr(choices, item.name) for item in fields(Choices)})
    choices = choices.spelled_as(dict.fromkeys(names_of(frame)))
    columns = columns_of(frame, set(choices.categories))
    plan = make_plan(columns, choices)
    needed = [choices.target, *plan.predictors, choices.weights, choices.split_by, choices.order_by]
    used = {name: columns[name] for name in needed if name is not None}
    if not np.array_equal(plan.rows, np.arange(len(frame))):
        used = {name: column.at(plan.rows) for name, column in used.items()}
    with np.errstate(over="ignore"):
        design = encoded(used, plan)
    largest = np.append(np.maximum(design.X.max(0), -design.X.min(0)), np.abs(design.y).max())
    if largest.max() > _LARGEST_VALUE:
        worst = int(largest.argmax())
        name = [*design.names, design.response][worst]
        text = f"{quoted(name)} reaches {largest.max():g}, too large to compute with."
        if worst == len(design.names):
            raise InputError(text)
        raise refusal(text, remedies.leave_out(design.terms.of_column(worst).sources))
    return design


def encoded(columns: dict[str, Column], plan: Plan, encoding: Encoding | None = None) -> Design:
    """By the given encoding, or by one learnt from these columns."""
    choices = plan.choices
    encoding = encoding or Encoding.learn(
        [columns[name] for name in plan.predictors], choices, plan.absorbed
    )
    y = columns[choices.target].values
    y = logarithm(y, choices.target) if choices.target in choices.log else np.array(y)
    return Design(encoding.apply(columns), y, plan, columns, encoding)
