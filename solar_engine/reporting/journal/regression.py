"""The regression table for a paper: each reported variable's estimate, interval and p-value."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from solar_engine.analysis.explaining.effects import level_name
from solar_engine.analysis.explaining.ratios import explained
from solar_engine.analysis.questions.inference import Inference
from solar_engine.analysis.questions.tested_rows import tested_design
from solar_engine.problem.powers import factors_of
from solar_engine.problem.terms import Term
from solar_engine.reporting import formats
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.journal import foot
from solar_engine.reporting.journal.measures import estimate_cells, headings, stepped_name
from solar_engine.reporting.journal.remarks import group_heading, remarks_on
from solar_engine.tables.design import Design
from solar_engine.tables.encoding.encoders.indicators import MISSING, OTHER, Indicators
from solar_engine.wording import counted

MOST_ROWS = 34  # with its foot, such a table fits one page
_ADJUSTED = "Adjusted p-value"
_FIGURES = ["coef", "lower", "upper"]
_MARKS = "ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖ"
_FOLDED = "The full table lists its levels."
_DASHED = "A dash: these rows cannot estimate that level, or its uncertainty."
_GROUPED = "They overlap too much to say which; the p-value is for the group."
_UNADJUSTED = "An unadjusted estimate is from a fit of that variable alone, on the same rows."
_POOLED = f"{OTHER} pools the levels with few rows."


@dataclass(frozen=True)
class _Entry:
    """One variable in the table: its own row of cells, a row for each level, and its footnotes."""

    cells: list[str]
    levels: list[list[str]]
    remarks: list[str]
    n_levels: int = 0  # before any are pooled
    is_member: bool = False  # of a group that passes

    def folded(self) -> "_Entry":
        """This entry as a single row, which counts the levels instead of listing them."""
        name = f"{self.cells[0]}, {counted(self.n_levels or len(self.levels), 'level')}"
        remarks = [
            *(remark for remark in self.remarks if remark not in (_POOLED, _DASHED)),
            _FOLDED,
        ]
        return _Entry([name, *(formats.DASH for _ in self.cells[2:]), self.cells[-1]], [], remarks)


def regression_table(
    found: Inference, given: Design, fit: str = "", most_rows: int | None = None
) -> DisplayTable:
    """The regression table, with `fit` as a sentence in its foot.

    To stay within `most_rows`, categories are folded into one row each, the largest first.
    """
    design = tested_design(given, found.notes)
    terms = {term.name: term for term in design.terms} | {
        term.labels[0]: term for term in design.terms if term.span
    }
    tested = [j for name in found.tested for j in terms[name].span]
    factors = factors_of(design.as_given, np.array(sorted(tested), dtype=np.intp))
    joint = {*factors}.union(*factors.values())
    shown = _with_partners(found, terms, factors)
    entries = [_entry(found, design, terms[name], row, joint) for name, row in shown.iterrows()]
    size = " ".join(filter(None, [foot.rows_used(given, design, found.notes), fit]))
    whole = _assembled(found, design, shown, entries, size)
    if not most_rows or len(whole.table) <= most_rows:
        return whole
    cut = _cut_to_length(entries, shown["group"], most_rows)
    return replace(_assembled(found, design, shown, cut, size), whole=whole)


def _assembled(
    found: Inference, design: Design, shown: pd.DataFrame, entries: list[_Entry], size: str
) -> DisplayTable:
    n_listed, has_levels = len(entries), any(entry.levels for entry in entries)
    entries = list(_under_their_groups(found, shown, entries))
    remarks = dict.fromkeys(remark for entry in entries for remark in entry.remarks)
    marks = dict(zip(remarks, _MARKS, strict=False))
    rows: list[list[str]] = []
    indented: set[int] = set()
    for entry in entries:
        own = "".join(sorted((marks[remark] for remark in entry.remarks), key=_MARKS.index))
        indented.update([len(rows)] if entry.is_member else [])
        rows.append([f"{entry.cells[0]} {own}".rstrip(), *entry.cells[1:]])
        indented.update(range(len(rows), len(rows) + len(entry.levels)))
        rows += entry.levels
    measure, interval, _ = headings(design, found.options.level)
    alone = [f"Unadjusted ({interval})"] if found.shows_unadjusted else []
    columns = [*alone, measure, interval, _ADJUSTED]
    notes = [
        size,
        foot.method(found, design, has_levels=has_levels),
        _UNADJUSTED if found.shows_unadjusted else "",
        foot.not_shown(found, shown.index, len(shown) - n_listed),
        " ".join(f"{mark} {remark}" for remark, mark in marks.items()),
        foot.correlates(shown[:n_listed]),
    ]
    return DisplayTable(
        "Regression table",
        pd.DataFrame(rows, columns=["Variable", *columns], dtype=str),
        caption=f"{foot.model_name(design)} of {explained(design)}, on "
        f"{counted(found.rows_tested or len(design.y), 'row')}",
        foot=list(filter(None, notes)),
        indented=indented,
        worded_numbers=columns,
        is_journal=True,
    )


def _under_their_groups(
    found: Inference, shown: pd.DataFrame, entries: list[_Entry]
) -> Iterator[_Entry]:
    """The entries, with a heading that makes each group's claim above its members."""
    is_first = ~shown["group"].duplicated()
    for entry, (name, row) in zip(entries, shown.iterrows(), strict=False):
        is_member = pd.notna(row["group"])
        if is_member and is_first[name]:
            blanks, p_value = ["" for _ in entry.cells[2:]], formats.p_value(row["p_group"])
            yield _Entry([group_heading(found, row), *blanks, p_value], [], [_GROUPED])
        yield replace(entry, is_member=is_member)


def _with_partners(
    found: Inference, terms: dict[str, Term], factors: dict[int, set[int]]
) -> pd.DataFrame:
    """The test results to show, with every product beside its factors: neither reads alone."""
    names = list(found.shown.index)
    own = {j for name in names for j in terms[name].span}
    bases = own.union(*(factors.get(j, ()) for j in own))
    related = bases.union(*({j, *parents} for j, parents in factors.items() if parents & bases))
    names += [name for name in found.tested if not related.isdisjoint(terms[name].span)]
    return found.report.table.loc[list(dict.fromkeys(names))]


def _entry(found: Inference, design: Design, term: Term, row: pd.Series, joint: set[int]) -> _Entry:
    """Make a term's entry from its `row` of test results.

    `joint` holds the matrix's columns that are powers or products, or factors of those.
    """

    def estimate(column: int) -> list[str]:
        own = found.report.table.loc[design.names[column]]
        cells = estimate_cells(design, column, own[_FIGURES].tolist())
        if not found.shows_unadjusted:
            return cells
        figures = found.unadjusted.reindex([design.names[column]])[_FIGURES].iloc[0]
        value, interval = estimate_cells(design, column, figures.tolist())
        return [value if interval == formats.DASH else f"{value} ({interval})", *cells]

    p_value = formats.p_value(row["p_adjusted"]) or formats.DASH
    is_joint = not joint.isdisjoint(term.span)
    remarks = [f"{remark.in_foot}." for remark in remarks_on(found, row, is_joint=is_joint)]
    is_category = isinstance(term.learnt, Indicators)
    if not is_category and not term.has_levels:
        column, is_curved = term.span[0], row["p_bend"] <= found.options.level
        return _Entry(
            [stepped_name(design, column, is_curved=is_curved), *estimate(column), p_value],
            [],
            remarks,
        )
    name = level_name if is_category else stepped_name
    levels = [[name(design, column), *estimate(column), ""] for column in term.span]
    if any(formats.DASH in cells[1:] for cells in levels) and not row["obstacle"]:
        remarks.append(_DASHED)
    n_levels, blanks = 0, ["" for _ in levels[0][2:]]
    if is_category:
        n_levels = len(np.unique(design.columns[term.sources[0]].values))
        levels.insert(0, [term.learnt.reference or MISSING, "Reference", *blanks])
        remarks += [_POOLED] if term.learnt.pooled else []
    return _Entry([term.name, *blanks, p_value], levels, remarks, n_levels)


def _cut_to_length(entries: list[_Entry], groups: pd.Series, most_rows: int) -> list[_Entry]:
    """The entries that fit, with the headings of their `groups`. No group is cut in two."""
    n_headings = (groups.notna() & ~groups.duplicated()).cumsum()
    fits = np.arange(len(entries)) + n_headings < most_rows
    fits &= ~groups.isin(groups[~fits].dropna())
    entries, most_rows = entries[: fits.cummin().sum()], most_rows - groups[fits].nunique()
    for place in sorted(range(len(entries)), key=lambda k: (-len(entries[k].levels), -k)):
        if sum(1 + len(entry.levels) for entry in entries) <= most_rows:
            break
        entries[place] = entries[place].folded()
    return entries
