"""Predictors that others reproduce exactly. The tests leave them out, as R's `lm` does.

Beside its alias, a variable has no estimate, however strong it is. The response plays no part in
deciding which one goes, so the tests of the others keep their level.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from solar_engine.messages import Message, Remedy
from solar_engine.problem.copies import first_copies
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.runtime.caching import remembered
from solar_engine.tables import remedies
from solar_engine.tables.design import Design
from solar_engine.tables.study.structure import FEWEST_GROUPS
from solar_engine.wording import briefly, counted, listed, named, quoted

Aliases = dict[str, list[str]]  # each predictor to leave out, and those from which it follows

_TOLERANCE = 1e-7  # of a column's length, as in R
_SPARE_ROWS = 5  # with no more rows than columns, any column follows from the others
_MOST_SWAPS = 3


def without_aliases(design: Design, subject: str | None = None) -> tuple[Design, list[Message]]:
    """The design without the predictors that `aliases` finds, and a note on them."""
    found = aliases(design, subject)
    return (design.without(found), [_note(design, found)]) if found else (design, [])


def aliases(design: Design, subject: str | None = None) -> Aliases:
    """The predictors that others reproduce exactly, each with those others.

    Of several that could go, the last in the table does. But controls stay before all others, then
    the factors of squares and products, then the columns with fewer blanks. A category goes only
    if all its levels follow, so a region gives way to its towns, wherever it stands.

    The `subject`, whose effect is wanted, never goes. A predictor that only restates it does.
    """
    found = dict(_searched(design))
    if subject in found:
        twin, *others = found.pop(subject)
        if not others and _Search(design).follows(twin, [subject]):
            found = _substituted(found, twin, [subject])
    if all(name in found for name, span in design.encoding.spans.items() if span):
        return {}  # nothing would be left to test
    return {name: found[name] for name in design.plan.predictors if name in found}


def carried_over(columns: Indices, design: Design, tested: Design, found: Aliases) -> Indices:
    """The columns of `tested` that stand for these of `design`: the same, or an alias's sources."""
    places = {label: column for column, label in enumerate(tested.names)}
    same = [places[design.names[j]] for j in columns if design.names[j] in places]
    terms, spans = dict.fromkeys(map(design.terms.of_column, columns)), tested.encoding.spans
    sources = (x for term in terms if not term.is_derived for x in found.get(term.sources[0], ()))
    return np.array(list(dict.fromkeys([*same, *(j for x in sources for j in spans[x])])), np.intp)


@remembered
def _searched(design: Design) -> Aliases:
    search = _Search(design)
    for names, rows in search.suspects():
        search.eliminate(names, rows)
    return search.found


class _Search:
    """The search for a design's aliases, which it collects in `found`."""

    def __init__(self, design: Design) -> None:
        self._design, self.found = design, Aliases()
        self._spans = {x: design.encoding.term_of(x).straight for x in design.plan.predictors}
        factors = {x for term in design.terms if term.is_derived for x in term.sources}
        controls = set(design.plan.choices.keep)
        # A predictor never gives way to one of a higher rank.
        self._ranks = {
            name: (name not in controls, name not in factors, design.columns[name].is_missing.sum())
            for name, span in self._spans.items()
            if span
        }
        self._order = sorted(self._ranks, key=self._ranks.__getitem__)

    def suspects(self) -> Iterator[tuple[list[str], Mask]]:
        """Sets of predictors among which to look, each with the rows in which all are known.

        Copies can be found among any number of columns. Other aliases need more rows than columns,
        so columns with blanks take part only as far as that leaves enough complete rows.
        """
        for names in self._copies():
            yield names, self._known(names)
        by_blanks = sorted(self._remaining(self._order), key=lambda name: self._ranks[name][-1])
        names, rows, width = [], self._known([]), _SPARE_ROWS
        for name in by_blanks:
            known, width = rows & self._known([name]), width + len(self._spans[name])
            if known.sum() < width + self._n_intercepts(known):
                break
            names, rows = [*names, name], known
        complete = [name for name in names if self._design.columns[name].is_complete]
        if complete != names:  # in fewer rows, a column may be constant and hide its part in a sum
            yield complete, self._known([])
        yield names, rows

    def eliminate(self, names: list[str], rows: Mask) -> None:
        """From the last to the first, leave out each of `names` that the others reproduce."""
        names = sorted(self._remaining(names), key=self._ranks.__getitem__)
        if not names or not rows.any():
            return
        blocks = self._blocks(names, rows)
        _, values, vectors = np.linalg.svd(np.hstack(list(blocks.values())))
        shares = np.linalg.norm(vectors[np.count_nonzero(values > _TOLERANCE) :], axis=0)
        owners = np.repeat(np.arange(len(names)), [len(self._spans[name]) for name in names])
        involved = [names[k] for k in np.unique(owners[shares > _TOLERANCE])]
        for name in reversed(involved):
            rank = self._ranks[name]
            others = [x for x in self._remaining(involved) if x != name and self._ranks[x] <= rank]
            sources = _sources(blocks[name], {x: blocks[x] for x in others})
            if sources is None or not self.follows(name, sources):
                continue
            absorbed = self._design.plan.absorbed
            if absorbed and not self.follows(name, sources, is_within=False):
                sources.append(absorbed)
            if sources:  # or else it is constant, which its row of the table says
                self.found = _substituted(self.found, name, sources)

    def follows(self, name: str, sources: list[str], *, is_within: bool = True) -> bool:
        """Whether the `sources` reproduce a predictor in all the rows where they are known."""
        if name not in self._ranks or not (rows := self._known([name, *sources])).any():
            return False
        own, *others = self._blocks([name, *sources], rows, is_within=is_within).values()
        return _coefficients(own, others) is not None

    def _remaining(self, names: list[str]) -> list[str]:
        return [name for name in names if name not in self.found]

    def _known(self, names: list[str]) -> Mask:
        blanks = [self._design.columns[name].is_missing for name in names]
        return ~np.any([np.zeros(len(self._design.y), dtype=bool), *blanks], axis=0)

    def _n_intercepts(self, rows: Mask) -> int:
        return len(np.unique(self._design.levels[0, rows])) if self._design.plan.absorbed else 1

    def _copies(self) -> list[list[str]]:
        """The sets of predictors that seem the same up to their units, or their levels' names."""

        def values(name: str) -> Floats:
            column, span = self._design.columns[name], self._spans[name]
            own = self._design.X[:, span.start]
            if len(span) > 1:
                own = pd.factorize(np.where(column.is_missing, np.nan, column.values))[0]
            known = ~column.is_missing
            return np.where(known, own - own[known].mean(), 0.0) if known.any() else 0.0 * own

        if not self._order:
            return []
        X = np.column_stack([values(name) for name in self._order])
        scales, sets = X.std(axis=0), dict[int, list[str]]()
        firsts = first_copies(X, np.where(scales > 0, scales, np.inf))
        for name, first in zip(self._order, firsts.tolist(), strict=True):
            sets.setdefault(first, []).append(name)
        return [names for names in sets.values() if len(names) > 1]

    def _blocks(self, names: list[str], rows: Mask, *, is_within: bool = True) -> dict[str, Floats]:
        """Each predictor's columns, centred and of length 1 or 0, in coordinates that are few.

        If `is_within`, they are centred within the levels of any absorbed control.
        """
        spans = [self._spans[name] for name in names]
        X = self._design.X[np.ix_(np.flatnonzero(rows), np.concatenate(spans))]
        X -= X[0]  # so that a constant becomes exactly 0
        X -= X.mean(axis=0)
        lengths = np.linalg.norm(X, axis=0)
        if is_within and self._design.plan.absorbed:
            X -= pd.DataFrame(X).groupby(self._design.levels[0, rows]).transform("mean").to_numpy()
        triangle = np.linalg.qr(X / np.where(lengths > 0, lengths, np.inf), mode="r")
        ends = np.cumsum([len(span) for span in spans])
        return dict(zip(names, np.split(triangle, ends[:-1], axis=1), strict=True))


def _coefficients(own: Floats, others: Sequence[Floats]) -> Floats | None:
    """The coefficients by which the `others` reproduce the columns `own`; None if they cannot."""
    X = np.hstack([own[:, :0], *others])
    X = X * (np.linalg.norm(X, axis=0) > _TOLERANCE)
    coefficients = np.linalg.lstsq(X, own, rcond=_TOLERANCE)[0]
    is_exact = np.linalg.norm(own - X @ coefficients, axis=0).max() <= _TOLERANCE
    return coefficients if is_exact else None


def _sources(own: Floats, others: Mapping[str, Floats]) -> list[str] | None:
    """The earliest of the `others` that reproduce `own`, with none to spare; None if all cannot."""
    if (coefficients := _coefficients(own, list(others.values()))) is None:
        return None
    owners = [name for name, block in others.items() for _ in block.T]
    is_used = np.abs(coefficients).max(axis=1) > _TOLERANCE
    sources = list(dict.fromkeys(owners[j] for j in np.flatnonzero(is_used)))
    for name in sources[::-1]:
        if _coefficients(own, [others[x] for x in sources if x != name]) is not None:
            sources.remove(name)
    return sources


def _substituted(found: Aliases, name: str, sources: list[str]) -> Aliases:
    """The aliases with one more. Those that followed from it now follow from its `sources`."""
    return {
        alias: list(dict.fromkeys(y for x in own for y in (sources if x == name else [x])))
        for alias, own in (found | {name: sources}).items()
    }


def _note(design: Design, found: Aliases) -> Message:
    (name, sources), *more = found.items()
    columns = [x for alias, own in found.items() for x in (alias, *own)]
    swaps = [_swap(design, alias, own) for alias, own in list(found.items())[:_MOST_SWAPS]]
    if more:
        pairs = (f"{quoted(alias)} (from {named(own, 4)})" for alias, own in found.items())
        gist = f"The tests leave out {counted(len(found), 'column')} that others reproduce exactly."
        detail = (
            f"They are {listed(pairs, 10)}. The estimate of a column that stays also stands for "
            "those that follow from it."
        )
    else:
        gist = f"The tests leave out {quoted(name)}, which follows exactly from {named(sources)}."
        detail = f"The estimate of {named(sources)} stands for both."
        if sources == [design.plan.absorbed]:
            detail = "It does not vary within those levels, whose intercepts stand for both."
        elif len(sources) > 1:
            detail = f"Their estimates include any effect of {quoted(name)}."
    return Message.note("aliased", gist, detail, swaps, columns=columns)


def _swap(design: Design, name: str, sources: list[str]) -> Remedy:
    """The remedy that has an alias tested in place of the last of its `sources`."""
    other, choices = sources[-1], design.plan.choices
    label = f"Test {briefly([name])} in place of {briefly([other])}"
    n_levels, n_own = (len(np.unique(design.columns[x].present)) for x in (other, name))
    is_unit = design.columns[other].kind == "category" and n_levels >= max(n_own, 2 * FEWEST_GROUPS)
    if other == design.plan.absorbed or (is_unit and not choices.grouping):
        # Without its category, a town's income would seem to have as many values as there are rows.
        return remedies.group_rows(other, choices)
    swap = replace(remedies.leave_out([other]), label=label)
    return replace(swap, add={**swap.add, "keep": [name]}) if other in choices.keep else swap
