"""What the settings make of each column: its role, kind, reference level and shapes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from solar_engine.columns import Column
from solar_engine.families import companions
from solar_engine.runtime.caching import cached
from solar_engine.tables.design import Design
from solar_engine.tables.encoding.encoders.indicators import Indicators
from solar_engine.tables.encoding.encoders.scored import scored
from solar_engine.tables.study.choices import EVERY, TRANSFORMS
from solar_engine.tables.study.plan import BY_CHOICE
from solar_engine.tables.study.roles import reason_to_leave_out
from solar_engine.tables.study.transforms import can_take
from solar_engine.ui.state.draft import Draft
from solar_engine.wording import folded

OUTCOME, PREDICTOR, CONTROL, LEFT_OUT = "outcome", "predictor", "control", "left out"
WEIGHTS, GROUPS = "weights", "groups the rows"
ROLES = {
    PREDICTOR: "The methods may select it.",
    CONTROL: "It is in every model, and the others must add to it.",
    LEFT_OUT: "",
    OUTCOME: "The column to explain.",
    GROUPS: "Each row is one of several for each of its values.",
    WEIGHTS: "In each fit, a weight of 2 counts as two such rows.",
}
ORDERED = "ordered"
KINDS = {
    "number": "",
    "category": "Each level is compared with a reference.",
    ORDERED: "Its levels are scored 1, 2, 3 and so on, for one effect.",
    "date": "",
}
# By the argument of `Analysis` that holds it: a shape's name, and what it means.
SHAPES = {
    "curves": ("may bend", "Each method decides whether it is out, straight or curved."),
    "straight": ("always straight", "Otherwise the tests let it bend, if the data speak for that."),
    "log": ("logarithm", "For amounts that act in proportion, such as prices."),
    "cap": ("outliers capped", "Values that lie far out move to the nearest ordinary one."),
    "squares": ("with its square", ""),
    "roots": ("with its root", ""),
    "shrink": ("shrunk", "For many levels: those with few rows are pulled towards the mean."),
    "group_levels": ("levels together", "For every category, in the solar methods."),
    "interactions": ("in products", "Adds the product of each pair that has this shape."),
    "column_groups": ("in a set", "Tick several variables, to select them only together."),
    "include": ("taken as it is", "It is not left out, or warned of, for how it looks."),
}


@dataclass(frozen=True)
class Variables:
    """A table's columns under the user's settings, with the design if those give one."""

    draft: Draft  # with the columns that "*" stands for spelled out
    columns: Mapping[str, Column]
    design: Design | None

    @classmethod
    def of(cls, draft: Draft, columns: Mapping[str, Column], design: Design | None) -> Self:
        starred = [x for x in TRANSFORMS if design and EVERY in getattr(draft, x)]
        spelled: dict[str, Any] = {x: getattr(design.plan.choices, x) for x in starred if design}
        return cls(replace(draft, **spelled), columns, design)

    def role(self, name: str) -> str:
        if name in self._duties:
            return self._duties[name]
        if self.why_left_out(name):
            return LEFT_OUT
        return CONTROL if name in self._lists["keep"] else PREDICTOR

    def why_left_out(self, name: str) -> str | None:
        if name in self._lists["exclude"]:
            return BY_CHOICE
        if self.design:
            return self.design.plan.left_out.get(name)
        is_wanted = any(name in self._lists[x] for x in ("include", "keep", "shrink"))
        return None if is_wanted else reason_to_leave_out(self.columns[name])

    def is_term(self, name: str) -> bool:
        """Whether the column is among those that explain the outcome."""
        if self.design:
            return name in self._predictors
        return self.role(name) in (PREDICTOR, CONTROL)

    def kind(self, name: str) -> str:
        return ORDERED if name in self.draft.ordered else self.columns[name].kind

    def reference(self, name: str) -> str | None:
        """The level that a category's others are compared with, if it has indicators."""
        if self.design is None:
            is_plain = self.kind(name) == "category" and name not in self._lists["shrink"]
            column = self.columns[name]
            if not (is_plain and column.levels and self.is_term(name)):
                return None
            return self.draft.reference.get(name, column.levels[column.level_counts.argmax()])
        learnt = self.design.encoding.term_of(name).learnt if self.is_term(name) else None
        return learnt.reference if isinstance(learnt, Indicators) else None

    def has_shape(self, name: str, shape: str) -> bool:
        if shape == "group_levels":
            return self.draft.group_levels and self.can_take(name, shape)
        return name in self._lists[shape]

    def can_take(self, name: str, shape: str) -> bool:
        """Whether giving the column this shape would do what it says."""
        column, order = self.columns[name], self.draft.ordered.get(name)
        column = scored(column, order) if order else column
        is_numeric = self.design is None or self.design.family.is_least_squares
        if name == self.draft.target:
            return shape == "log" and is_numeric and can_take(shape, column)
        if not self.is_term(name) or shape == "include":
            return False
        if shape == "group_levels":
            return column.kind == "category" and name not in self._lists["shrink"]
        is_shut = shape == "shrink" and not is_numeric
        return shape == "column_groups" or (not is_shut and can_take(shape, column))

    def found(self, search: str, labels: Mapping[str, str]) -> list[str]:
        """The columns with the words in their name or label, or as their role or kind."""
        words = folded(search)
        return [
            name
            for name in sorted(self.columns, key=self._rank)
            if words in folded(f"{name} {labels.get(name, '')}")
            or (words in KINDS and words == self.kind(name))
            or (words in ROLES and words == self.role(name))
        ]

    def _rank(self, name: str) -> tuple[bool, bool]:
        """The outcome comes first, then the computed columns, which a wide table would hide."""
        is_new = name in self.draft.computed and name not in self.draft.formulas.uses[name]
        return name != self.draft.target, not is_new

    @cached
    def _duties(self) -> dict[str, str]:
        draft = self.draft
        own = {name: companions()[option][0].role for option, name in draft.companions.items()}
        groups = dict.fromkeys(draft.grouping, GROUPS)
        weights = {} if draft.weights is None else {draft.weights: WEIGHTS}
        return {**groups, **weights, **own, draft.target: OUTCOME}

    @cached
    def _lists(self) -> dict[str, set[str]]:
        lists = {
            x: set(getattr(self.draft, x)) for x in ("keep", "exclude", "include", *TRANSFORMS)
        }
        return lists | {"column_groups": set().union(*self.draft.column_groups)}

    @cached
    def _predictors(self) -> set[str]:
        return set(self.design.plan.predictors if self.design else ())
