"""Rows that are left out unevenly: by their outcome, or so that a whole group vanishes."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from scipy import stats

from solar_engine.columns import Column, level_text
from solar_engine.families import implied_family
from solar_engine.messages import Message, Remedy
from solar_engine.runtime.arrays import Indices, Mask
from solar_engine.tables import remedies
from solar_engine.tables.study.choices import Choices
from solar_engine.tables.study.formulas import written
from solar_engine.wording import briefly, counted, figure, named, quoted

_FEWEST_ROWS, _NEARLY_ALL, _BY_CHANCE = 3, 0.9, 1e-3
_MATERIAL = 0.05  # the difference between two shares of lost rows
_MOST_CODES, _FIRST_LOOK = 12, 200  # a number with so few values may be a group too


class _Loss(NamedTuple):
    """Some rows, told by their values in one column, of which more are lost than of the others."""

    column: Column
    values: str  # in words
    members: Mask


def lost_row_warnings(
    columns: Mapping[str, Column],
    choices: Choices,
    predictors: Iterable[str],
    groups: Iterable[str],
    rows: Indices,
) -> list[Message]:
    """A warning if the rows that `rows` lacks differ in their outcome, or are a whole group.

    A group is a level of one of the `groups` columns.
    """
    target, family = columns[choices.target], implied_family(choices)
    is_lost = ~family.uninformative_rows(choices, columns)
    is_lost[rows] = False
    if is_lost.sum() < _FEWEST_ROWS:
        return []
    events = family.event_column(choices, columns)
    of_outcome = (_loss(x, is_lost, is_whole=False) for x in (events, target) if x is not None)
    of_group = (_loss(columns[name], is_lost, is_whole=True) for name in groups)
    if not (loss := next(filter(None, of_outcome), None) or next(filter(None, of_group), None)):
        return []
    lost = loss.members & is_lost
    is_outcome = loss.column is target or loss.column is events
    duties = filter(None, [target.name, *choices.companions.values(), choices.weights])
    numbers = [name for name in predictors if columns[name].kind != "category"]
    causes = _causes(columns, list(duties), lost) or _causes(columns, numbers, lost)
    ways = [remedies.leave_out(causes)] if causes and set(causes) < set(predictors) else []
    detail = f"They lack {named(causes)}. " if causes else ""
    about = [loss.column.name, *causes]
    if target.name in causes and (other := _complement(columns, target, lost)):
        detail += f"They have {quoted(other)} instead. "
        ways = [remedies.recommended(_joining(choices, other), is_outcome)]
        about.append(other)
    if not is_outcome:
        gist = (
            f"The rows where {quoted(loss.column.name)} is {loss.values} were left out, all or "
            f"nearly all: {counted(int(lost.sum()), 'row')}."
        )
        detail += "The results say nothing about them."
        return [Message.warning("lost-group", gist, detail, ways, columns=about)]
    others = ~loss.members & ~loss.column.is_missing
    rows_named = family.rows_named(choices, columns, loss.members)
    share = "All" if lost.sum() == loss.members.sum() else f"{lost.sum():,} of the"
    gist = (
        f"{share} {loss.members.sum():,} {rows_named} where {quoted(loss.column.name)} is "
        f"{loss.values} were left out, against {is_lost[others].sum():,} of the other "
        f"{others.sum():,}."
    )
    detail += "Rows that are lost for their outcome can bias every result."
    return [Message.warning("lost-by-outcome", gist, detail, ways, columns=about)]


def _loss(column: Column, is_lost: Mask, is_whole: bool) -> _Loss | None:
    """The column's levels that lose more rows than chance allows, by Fisher's exact test.

    If the loss `is_whole`, they lose nearly all. Otherwise a number's levels are its thirds.
    """
    is_fine = column.kind != "category" and (
        len(np.unique(column.values[:_FIRST_LOOK])) > _MOST_CODES
    )
    is_known = ~column.is_missing
    if (is_fine and is_whole) or not is_lost[is_known].any():
        return None
    keys = column.values[is_known]
    if is_fine:
        keys = np.searchsorted(np.quantile(keys, [1 / 3, 2 / 3], method="lower"), keys).astype(
            float
        )
    levels, codes = np.unique(keys, return_inverse=True)
    totals, lost = np.bincount(codes), np.bincount(codes, is_lost[is_known])
    elsewhere = (lost.sum() - lost) / np.maximum(len(keys) - totals, 1)
    least = _NEARLY_ALL if is_whole else elsewhere + _MATERIAL
    found = np.flatnonzero((lost >= _FEWEST_ROWS) & (lost >= least * totals))
    if len(found):
        chances = stats.hypergeom.sf(lost[found] - 1, len(keys), lost.sum(), totals[found])
        found = found[len(levels) * chances < _BY_CHANCE]
    is_rare_code = column.kind != "category" and lost[found].sum() < is_lost.sum() / 4
    if not len(found) or (is_whole and is_rare_code):
        return None
    members = np.zeros(len(is_lost), dtype=bool)
    members[is_known] = np.isin(codes, found[:1] if is_fine else found)
    if is_fine:
        own = column.values[members]
        return _Loss(column, f"from {figure(own.min())} to {figure(own.max())}", members)
    is_text = column.kind == "category"
    texts = [column.levels[int(x)] if is_text else level_text(x) for x in levels[found].tolist()]
    return _Loss(column, named(texts, 4), members)


def _causes(columns: Mapping[str, Column], names: list[str], lost: Mask) -> list[str]:
    """Those of the named columns that most of the lost rows lack."""
    return [
        x for x in names if not columns[x].is_complete and columns[x].is_missing[lost].mean() > 0.5
    ]


def _complement(columns: Mapping[str, Column], target: Column, lost: Mask) -> str | None:
    """The column that is filled where the response is blank, and mostly blank elsewhere."""
    if target.kind != "number" or target.is_scored:
        return None
    blanks = {
        x.name: x.is_missing[~target.is_missing].mean()
        for x in columns.values()
        if x.kind == "number"
        and not x.is_complete
        and np.mean(~x.is_missing[lost]) >= _NEARLY_ALL
        and len(np.unique(x.present)) > 2
    }
    best = max(blanks, key=blanks.__getitem__, default=None)
    return best if best is not None and blanks[best] > 0.5 else None


def _joining(choices: Choices, other: str) -> Remedy:
    """The remedy that fills the response's blanks from another column, then no predictor."""
    own = choices.computed.get(choices.target, written.name(choices.target))
    return Remedy(
        f"Fill the blanks of {briefly([choices.target])} from {briefly([other])}",
        {"computed": {choices.target: f"coalesce({own}, {written.name(other)})"}},
        add={"exclude": [other]},
        remove={"keep": [other]},
    )
