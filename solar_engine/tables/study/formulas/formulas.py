"""All the formulas of one analysis: what each is made from, and applying them to a table."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple, Self

import pandas as pd

from solar_engine.columns import Column, columns_of, names_of
from solar_engine.messages import Remedy, refusal
from solar_engine.runtime.arrays import Floats
from solar_engine.runtime.caching import cached
from solar_engine.tables.study.formulas import written
from solar_engine.tables.study.formulas.evaluation import Evaluation
from solar_engine.tables.study.formulas.parser import Name, names_in, parse
from solar_engine.tables.study.formulas.tokens import MOST_CHARACTERS, FormulaError, Place
from solar_engine.tables.study.formulas.values import as_condition, cells_of, closest
from solar_engine.wording import briefly, folded, named, quoted

MOST_FORMULAS, _MOST_IN_ALL = 500, 4 * MOST_CHARACTERS
_CONTEXT = 25  # characters shown on each side of a fault
FILTER = None  # stands for the filter where a computed column's name is expected
ALL_ROWS = Remedy("Use all rows", {"where": None})


class Applied(NamedTuple):
    """What formulas make of a table."""

    frame: pd.DataFrame  # all its rows, with the computed columns
    is_kept: Floats | None  # by the filter, if there is one: 1, 0, or NaN where that is unknown
    evaluations: dict[str, Evaluation]  # of each computed column


@dataclass(frozen=True)
class Formulas:
    """The computed columns and the filter. Any of them may use a computed column.

    A computed column replaces a column of its name, which only its own formula still sees.
    """

    computed: Mapping[str, str] = field(default_factory=dict)
    where: str | None = None

    def __bool__(self) -> bool:
        return bool(self.computed) or self.where is not None

    def spelled_as(self, columns: Collection[str]) -> Self:
        """A copy with each name as the table spells it. A formula with a fault is refused."""
        if not self:
            return self
        self._check_size()
        known = dict.fromkeys([*columns, *self.computed])
        by_key: dict[str, list[str]] = {}  # made only if it is needed, as a table may be wide

        def find(mention: Name, own: str | None) -> str:
            unseen = None if own in columns else own
            if mention.column in known and mention.column != unseen:
                return mention.column
            for name in () if by_key else known:
                by_key.setdefault(folded(name), []).append(name)
            found = [x for x in by_key.get(folded(mention.column), ()) if x != unseen]
            if len(found) != 1:
                raise _no_such_column(mention, found, [x for x in known if x != unseen])
            return found[0]

        def spelled(own: str | None, formula: str) -> str:
            with _located(own, formula):
                names = {x.column: find(x, own) for x in names_in(parse(formula))}
            return written.renamed(formula, names.__getitem__)

        computed = {name: spelled(name, formula) for name, formula in self.computed.items()}
        return type(self)(computed, self.where and spelled(FILTER, self.where))

    @cached
    def uses(self) -> dict[str, list[str]]:
        """The columns that each computed column's formula names."""
        return {name: written.columns_in(formula) for name, formula in self.computed.items()}

    def behind(self, names: Iterable[str]) -> list[str]:
        """These columns, and all from which they are computed, directly or through others."""
        found = list(dict.fromkeys(names))
        seen = set(found)
        for name in found:
            new = [x for x in self.uses.get(name, ()) if x not in seen]
            seen.update(new)
            found += new
        return found

    def sources(self, names: Iterable[str]) -> list[str]:
        """The file's columns that it takes to have these columns."""
        return [x for x in self.behind(names) if x in self.uses.get(x, [x])]

    def only(self, names: Iterable[str]) -> Self:
        """The formulas that it takes to have these columns, without the filter."""
        return type(self)({x: self.computed[x] for x in self.behind(names) if x in self.computed})

    def applied(self, frame: pd.DataFrame, is_replayed: bool = False) -> Applied:
        """Work the formulas out on a table that spells its columns as they do.

        On new rows they are replayed: a level may then be absent, or of no use as a number.
        """
        self._check_size()
        places = {name: place for place, name in enumerate(names_of(frame))}
        made: dict[str, pd.Series] = {}
        read: dict[str, Column] = {}

        def column(name: str) -> Column:
            if name not in read:
                cells = made[name] if name in made else frame.iloc[:, places[name]]
                read.update(columns_of(cells.to_frame(name)))
            return read[name]

        evaluations, is_kept = {}, None
        for name in self._in_order():
            with _located(name, self.computed[name]):
                found = Evaluation(parse(self.computed[name]), column, len(frame), is_replayed)
            evaluations[name], made[name] = found, pd.Series(cells_of(found.value), frame.index)
            read.pop(name, None)
        if self.where is not None:
            with _located(FILTER, self.where):
                found = Evaluation(parse(self.where), column, len(frame), is_replayed)
                is_kept = as_condition(found.value)
        return Applied(
            _with_columns(frame, {x: made[x] for x in self.computed}, places), is_kept, evaluations
        )

    def _in_order(self) -> list[str]:
        """The computed columns, each after those that it uses."""
        needs = {
            x: [y for y in own if y in self.computed and y != x] for x, own in self.uses.items()
        }
        try:
            return list(TopologicalSorter(needs).static_order())
        except CycleError as error:
            circle = sorted(error.args[1][1:])
            raise refusal(
                f"{named(circle)} are computed from each other.",
                *map(without_formula, circle[:3]),
                code="circular-formulas",
                columns=circle,
            ) from None

    def _check_size(self) -> None:
        length = sum(min(len(x), MOST_CHARACTERS) for x in self.computed.values())
        if len(self.computed) > MOST_FORMULAS or length > _MOST_IN_ALL:
            raise refusal(
                f"There may be {MOST_FORMULAS} computed columns, whose formulas have "
                f"{_MOST_IN_ALL:,} characters in all.",
                Remedy("Remove all formulas", {"computed": dict.fromkeys(self.computed)}),
                code="too-many-formulas",
            )


def without_formula(name: str) -> Remedy:
    return Remedy(f"Remove the formula for {briefly([name])}", {"computed": {name: None}})


def _with_columns(
    frame: pd.DataFrame, made: Mapping[str, pd.Series], places: Mapping[str, int]
) -> pd.DataFrame:
    """The frame with more columns, each in the place of any of its name. No cell is copied."""
    if not made:
        return frame
    added = pd.DataFrame(
        {x: cells.array for x, cells in made.items() if x not in places}, frame.index
    )
    frame = pd.concat([frame, added], axis=1) if added.shape[1] else frame.copy(deep=False)
    for name in made.keys() & places.keys():
        frame.isetitem(places[name], made[name].array)
    return frame


def _no_such_column(mention: Name, found: list[str], known: list[str]) -> FormulaError:
    name = quoted(mention.column)
    if found:
        return FormulaError(f"{name} fits {named(found)}. Spell it exactly.", mention.place)
    start = f"The table has no column {name}."
    if (meant := closest(mention.column, known)) is not None:
        why = f"{start} Did you mean {quoted(meant)}?"
        return FormulaError(why, mention.place, written.name(meant))
    return FormulaError(f"{start} If it is a level, put it in quotes.", mention.place)


@contextmanager
def _located(name: str | None, formula: str) -> Iterator[None]:
    """Turn a fault in the formula of a column, or of the filter, into a refusal that shows it."""

    def changed(label: str, new: str) -> Remedy:
        return Remedy(label, {"where": new} if name is FILTER else {"computed": {name: new}})

    try:
        yield
    except FormulaError as error:
        ways_out = [ALL_ROWS if name is FILTER else without_formula(name)]
        if error.meant is not None:
            mended = error.place.replaced(formula, error.meant)
            ways_out.insert(0, changed(f"Write {error.meant[:40]}", mended))
        subject = "the filter" if name is FILTER else f"the formula for {quoted(name)}"
        raise refusal(
            f"In {subject}, {_shown(formula, error.place)}: {error}",
            *ways_out,
            code="bad-formula",
            columns=[] if name is FILTER else [name],
        ) from None


def _shown(formula: str, place: Place) -> str:
    """Where a fault is, with a pointer into the words around it."""
    first, last = max(place.start - _CONTEXT, 0), place.start + _CONTEXT
    words = f"{formula[first : place.start]}▸{formula[place.start : last]}"
    words = "…" * (first > 0) + words + "…" * (last < len(formula))
    at = "the end" if place.start >= len(formula) else f"character {place.start + 1:,}"
    return f"at {at} of {quoted(words)}"
