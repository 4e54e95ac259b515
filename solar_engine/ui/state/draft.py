"""The analysis that the user is editing, and how its outcome follows the table."""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from typing import Any, Self

from solar_engine.analysis.running.analysis import Analysis, with_suggestions
from solar_engine.columns import columns_of
from solar_engine.errors import InputError
from solar_engine.families import LEAST_SQUARES, Family, likely_family
from solar_engine.messages import Remedy
from solar_engine.tables import remedies
from solar_engine.tables.encoding.encoders.scored import scored
from solar_engine.tables.reading import Table
from solar_engine.tables.study.choices import (
    COLUMN_LISTS,
    EVERY,
    SINGLE_COLUMNS,
    TRANSFORMS,
    Choices,
)
from solar_engine.tables.study.formulas import written
from solar_engine.tables.study.studied import studied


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
    def named_columns(self) -> list[str]:
        """The columns that any of the arguments names."""
        names: list[str] = []

        def note(name: str) -> str:
            names.append(name)
            return name

        self.renamed(note)
        return list(dict.fromkeys(filter(None, names)))

    def within(self, columns: Collection[str]) -> Self:
        """A copy without the settings about any column that a file with `columns` cannot give."""
        formulas, given = self.formulas, set(columns)
        computed = {x: f for x, f in self.computed.items() if given >= {*formulas.sources([x])}}
        known = {*given, *computed, EVERY}
        kept: dict[str, Any] = {x: None for x in SINGLE_COLUMNS if getattr(self, x) not in known}
        kept |= {name: [x for x in getattr(self, name) if x in known] for name in COLUMN_LISTS}
        return replace(
            self,
            target=self.target if self.target in known else "",
            positive=self.positive if self.event in {*known, None} else None,
            ordered={name: order for name, order in self.ordered.items() if name in known},
            reference={name: level for name, level in self.reference.items() if name in known},
            column_groups=[[x for x in group if x in known] for group in self.column_groups],
            computed=computed,
            where=self.where if known.issuperset(written.columns_in(self.where)) else None,
            **kept,
        )

    def without_roles(self, names: Collection[str]) -> Self:
        """A copy in which these columns have no role but that which their values give them."""
        duties: dict[str, Any] = {x: None for x in SINGLE_COLUMNS if getattr(self, x) in names}
        duties.pop("order_by", None)  # a predictor may order the rows too
        duties |= {"positive": None} if self.event in names else {}
        return replace(self._unlisted(names, ("exclude", "include", "keep", "shrink")), **duties)

    def without_shapes(self, names: Collection[str], shapes: Iterable[str] = TRANSFORMS) -> Self:
        return self._unlisted(names, shapes)

    def without_kinds(self, names: Collection[str]) -> Self:
        """A copy in which these columns are of their cells' kind, without what another allowed."""
        return replace(
            self._unlisted(names, ("categories", *(x for x in TRANSFORMS if x != "interactions"))),
            ordered={name: order for name, order in self.ordered.items() if name not in names},
            reference={name: level for name, level in self.reference.items() if name not in names},
        )

    def _unlisted(self, names: Collection[str], lists: Iterable[str]) -> Self:
        return self.remedied(Remedy("", remove=dict.fromkeys(lists, tuple(names))))

    def grouped_by(self, names: Sequence[str]) -> Self:
        """A copy in which each row is one of several for each of these columns, and no others."""
        draft = self.remedied(remedies.independent_rows(self))
        shrunk: list[str] = []
        for name in names:
            draft = draft.remedied(remedies.group_rows(name, draft))
            shrunk += draft.shrink
        is_whole = shrunk and self.split_by in names  # the user's choice of validation stays
        return replace(draft, shrink=shrunk, split_by=self.split_by if is_whole else draft.split_by)

    def with_response(self, table: Table, name: str) -> Self:
        """A copy that explains another column, with the settings that its values suggest."""
        draft = self.without_roles([name]).without_shapes([self.target, name])
        reference = {x: level for x, level in self.reference.items() if x != name}
        return replace(draft, target=name, reference=reference).with_suggested_outcome(table)

    def filtered(self, table: Table, where: str | None) -> Self:
        """A copy with another filter. A suggested family follows the rows that are kept."""
        return replace(self, where=where)._following(self._likely_family(table), table)

    def after_rereading(self, earlier: Table | None, table: Table) -> Self:
        """A copy that suits another reading of the file. A suggested family follows the values."""
        draft = self.within(table.frame.columns)
        return draft._following(draft._likely_family(earlier) if earlier else None, table)

    def _following(self, was_likely: Family[Any] | None, table: Table) -> Self:
        is_suggested = was_likely is not None and self.family == was_likely.name
        has_changed = is_suggested and self._likely_family(table) not in (was_likely, None)
        return self.with_suggested_outcome(table) if has_changed else self

    def _likely_family(self, table: Table) -> Family[Any] | None:
        """The family that the response's values suggest, if these settings give a response."""
        with suppress(InputError, KeyError):
            cells = studied(table.frame, self).frame[[self.target]]
            column, order = (
                columns_of(cells, self.marked)[self.target],
                self.ordered.get(self.target),
            )
            return likely_family(column if order is None else scored(column, order))
        return None

    def with_suggested_outcome(self, table: Table, family: Family[Any] | None = None) -> Self:
        """A copy with the outcome's settings suggested afresh, for `family` or the likely one."""
        if not self.target:
            return replace(self.remedied(LEAST_SQUARES.remedy("")), family=None)
        if family is None:
            family = self._likely_family(table) or LEAST_SQUARES
            family = LEAST_SQUARES if self.target in self.log and not family.takes_text else family
        draft = self.remedied(family.remedy(self.target))
        with suppress(InputError):  # the page says what is missing
            draft = replace(draft, **vars(with_suggestions(draft.choices(), table.frame)))
        return draft


def _as_tuples(value: Any) -> Any:
    """Turn lists into tuples, so that equal settings compare equal and tabs can share them."""
    return tuple(map(_as_tuples, value)) if isinstance(value, list | tuple) else value
