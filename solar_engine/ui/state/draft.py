"""The analysis that the user is editing, and how its outcome follows the table."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from typing import Any, Self

from solar_engine.analysis.running.analysis import Analysis, with_suggestions
from solar_engine.columns import Column, columns_of
from solar_engine.errors import InputError
from solar_engine.families import LEAST_SQUARES, Family, likely_family
from solar_engine.messages import Remedy
from solar_engine.tables.encoding.encoders.scored import scored
from solar_engine.tables.reading import Table
from solar_engine.tables.study.choices import COLUMN_LISTS, EVERY, SINGLE_COLUMNS, Choices


@dataclass(frozen=True, kw_only=True)
class Draft(Analysis):
    """The arguments of an `Analysis`, which may be incomplete: `analysis()` checks them."""

    target: str = ""  # blank until the user chooses the response

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            object.__setattr__(self, name, _as_tuples(value))

    def analysis(self) -> Analysis:
        """The checked analysis, with the options of the chosen methods only."""
        options = {x: dict(self.options[x]) for x in self.methods if self.options.get(x)}
        return Analysis(**vars(replace(self, options=options)))

    def choices(self) -> Choices:
        """The checked arguments that turn the table into a design."""
        return Choices(**{item.name: getattr(self, item.name) for item in fields(Choices)})

    def with_methods_of(self, other: "Draft") -> Self:
        """A copy with the other's methods, options and seed, which alone are not about a table."""
        return replace(self, methods=other.methods, options=other.options, seed=other.seed)

    def remedied(self, remedy: Remedy) -> Self:
        """A copy with the changes that a remedy makes to the analysis."""
        return replace(self, **remedy.changed_settings(vars(self)))

    @property
    def predictor_orders(self) -> dict[str, Sequence[str]]:
        """The order of the levels of each scored column but the response."""
        return {name: order for name, order in self.ordered.items() if name != self.target}

    @property
    def named_columns(self) -> list[str]:
        """The columns that any of the arguments names."""
        names: list[str] = []

        def note(name: str) -> str:
            names.append(name)
            return name

        self.renamed(note)
        return list(dict.fromkeys(filter(None, names)))

    def within(self, columns: Collection[str]) -> Self:
        """A copy without the settings about any column that is not among `columns`."""
        known = {*columns, EVERY}
        kept: dict[str, Any] = {x: None for x in SINGLE_COLUMNS if getattr(self, x) not in known}
        kept |= {name: [x for x in getattr(self, name) if x in known] for name in COLUMN_LISTS}
        return replace(
            self,
            target=self.target if self.target in known else "",
            positive=self.positive if self.event in {*known, None} else None,
            ordered={name: order for name, order in self.ordered.items() if name in known},
            column_groups=[[x for x in group if x in known] for group in self.column_groups],
            **kept,
        )

    def column(self, table: Table, name: str) -> Column:
        """One column of the table, as a category if the settings make it one."""
        return columns_of(table.frame[[name]], {*self.categories, *self.ordered})[name]

    def response(self, table: Table) -> Column:
        """The response as the analysis will see it, scored if its levels have an order."""
        column, order = self.column(table, self.target), self.ordered.get(self.target)
        return column if order is None else scored(column, order)

    def with_suggested_outcome(self, table: Table, family: Family | None = None) -> Self:
        """A copy with the outcome's settings suggested afresh, for `family` or the likely one."""
        if not self.target:
            return replace(self.remedied(LEAST_SQUARES.remedy("")), family=None)
        if family is None:
            family = likely_family(self.response(table))
            family = LEAST_SQUARES if self.target in self.log and not family.takes_text else family
        draft = self.remedied(family.remedy(self.target))
        with suppress(InputError):  # the page says what is missing
            suggested = with_suggestions(draft.choices(), table.frame)
            draft = replace(draft, positive=suggested.positive, shrink=suggested.shrink)
        return draft

    def after_rereading(self, earlier: Table | None, table: Table) -> Self:
        """A copy that suits another reading of the file. A suggested family follows the values."""
        draft = self.within(table.frame.columns)
        if earlier and draft.target and draft.target in earlier.frame:
            was, now = (likely_family(draft.response(x)).name for x in (earlier, table))
            if draft.family == was != now:
                return draft.with_suggested_outcome(table)
        return draft


def _as_tuples(value: Any) -> Any:
    """Turn lists into tuples, so that equal settings compare equal and tabs can share them."""
    return tuple(map(_as_tuples, value)) if isinstance(value, list | tuple) else value
