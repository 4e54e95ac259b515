"""Rows that sum up other rows. The numbers decide; a label only adds to their evidence."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.tables.reading.grid import Cells, Grid, levels_of, matching
from solar_engine.tables.reading.layout.rows import described, doubt_rows, putting_back
from solar_engine.tables.reading.layout.sums import (
    CERTAIN,
    LAST_ROWS,
    LIKELY,
    Amounts,
    grand_totals,
    means,
    subtotals,
)
from solar_engine.tables.reading.table import Log

SUM = (
    r"(?i)^(?:(?:grand |sub-? ?)?total(?:s|e|es|t)?\b|totaal|(?:sum|summe|somme|suma|gesamt"
    r"|insgesamt|all|overall|итого|всего|合计|合計|总计|합계):?$)|\btotal:?$"
)
MEAN = r"(?i)^(?:mean|average|avg|mittelwert|moyenne|promedio|media):?$"
LABEL_COLUMNS, NUMBER_COLUMNS, MOST_CELLS = 3, 50, 200_000
MOST_NAMED = 2  # more rows called “Total” or “Average” make it a category
MOST_GROUPS = 12


def find_totals(
    body: Grid,
    frame: pd.DataFrame,
    levels: Mapping[str, pa.Array],
    log: Log,
    put_back: Collection[int] = (),
) -> Mask:
    """Which rows to leave out as totals or means. Those that only may be get a doubt.

    `frame` is the body as first converted, and the `levels` of its text columns spare a search.
    """
    numeric = frame.iloc[:, :NUMBER_COLUMNS].select_dtypes("number")
    named, called_mean = np.zeros((2, len(body)), bool)
    if len(body) < 3 or numeric.shape[1] == 0:
        return named
    groupings = []
    for position, (name, cells) in enumerate(
        zip(frame, body.columns[:NUMBER_COLUMNS], strict=False)
    ):
        if name in numeric and not numeric[name].hasnans:
            continue
        # Further right, only the last row is searched.
        searched = slice(None if position < LABEL_COLUMNS else -1, None)
        is_known = position < LABEL_COLUMNS and name in levels
        labels = levels[name] if is_known else levels_of(cells[searched])
        if matching(pa.chunked_array([labels]), f"{SUM}|{MEAN}").any():
            named |= matching(cells, SUM)
            called_mean |= matching(cells, MEAN)
        if name in levels and 1 < len(levels[name]) <= MOST_GROUPS and len(body) < MOST_CELLS:
            groupings.append((cells, levels[name]))
    called_mean = (called_mean & (called_mean.sum() <= MOST_NAMED)) | (named & (named.sum() == 1))
    with np.errstate(all="ignore"):
        values = _telling_columns(numeric)
        marked = named.copy()
        marked[-1] |= not body.row(len(body) - 1, 1)[0]  # a last row without a label
        totals, likely = _search(values, marked, called_mean, groupings)
        is_data = np.isin(body.row_numbers, list(put_back))
        unproven = named & ~totals & ~likely & ~is_data
        is_near_sum = (
            unproven[-1] and unproven.sum() == 1 and _is_near_sum(values[~totals], -1, np.inf)
        )
    if (totals := totals & ~is_data).any():
        text = f"Left out {described(body, totals)}, as a total or mean of other rows."
        log.note("left-out-totals", text, "", *putting_back(body, totals))
    if (likely := likely & ~totals & ~is_data).any():
        doubt_rows(
            "possible-totals", body, likely, "which may be a total or summary of other rows", log
        )
    if is_near_sum:
        totals[-1] = True
        log.doubt(
            "left-out-unproven-total",
            f"Left out {described(body, unproven)}, which is called a total and exceeds every "
            "other row, though it is not their sum.",
            "",
            *putting_back(body, unproven),
        )
    elif 0 < unproven.sum() <= MOST_NAMED * unproven[[0, -1]].any() + (named & totals).sum():
        reason = "which is named like a total but is not the sum of the other rows"
        doubt_rows("unproven-total", body, unproven, reason, log)
    return totals


def _telling_columns(numeric: pd.DataFrame) -> Floats:
    """The numeric columns, those most like amounts first. A long table keeps only a few."""
    ends = pd.concat([numeric[:100], numeric[100:][-100:]]).to_numpy()
    ordered = np.sort(np.abs(np.nan_to_num(ends)), axis=0)
    variety = (np.diff(ordered, axis=0) > 0).sum(axis=0)
    merit = np.nan_to_num(variety * np.log(ordered[-1] / ordered.mean(axis=0)))
    merit[(ends < 0).any(axis=0)] /= 10
    best = np.argsort(-merit, kind="stable")[: max(4, MOST_CELLS // len(numeric))]
    return numeric.iloc[:, best].to_numpy()


def _search(
    values: Floats, named: Mask, called_mean: Mask, groupings: list[tuple[Cells, pa.Array]]
) -> tuple[Mask, Mask]:
    """The rows that are certainly totals, and those that may be."""
    table = Amounts.of(values, named.copy())
    totals, likely = _nested(table)
    for _ in range(LAST_ROWS):
        if len(rest := np.flatnonzero(~totals)) < 3:
            break
        left, numbers = (table.at(rest), values[rest]) if totals.any() else (table, values)
        groups = (_rows_of(x, cells, rest) for cells, levels in groupings for x in levels)
        averages = list(means(numbers, called_mean[rest]))
        found = [x for x in (*averages, *grand_totals(left, groups)) if x.surprise >= LIKELY]
        for rows, surprise, _ in found:
            (totals if len(rows) == 1 and surprise >= CERTAIN else likely)[rest[rows]] = True
        for rows, surprise, _ in averages:  # other statistics may follow a mean
            likely[rest[rows[0] :]] |= surprise >= CERTAIN
        if not totals[rest].any():
            for end in (0, -1):
                likely[rest[end]] |= not named[rest[end]] and _is_near_sum(numbers, end, 1.25)
            break
    return totals, likely


def _nested(table: Amounts) -> tuple[Mask, Mask]:
    """The rows that are certain and likely subtotals. One level's are the parts of the next."""
    rest = np.arange(len(table.cells))
    totals, likely = np.zeros((2, len(rest)), bool)
    while len(rest) > 2:
        found = [x for x in subtotals(table.at(rest) if totals.any() else table) if len(x.rows)]
        if not found:
            break
        rows, surprise, parts = max(found, key=lambda x: x.surprise)
        if surprise < (LIKELY if totals.any() else CERTAIN):
            likely[rest[rows]] = True
            break
        totals[rest[rows]] = True
        table.is_named[rest[rows]] = False
        rest = np.delete(rest, parts)
    # Where most rows are in groups, a run of others is probably a group that does not add up.
    strays = rest[~totals[rest]]
    if 0 < len(strays) < len(totals) / 2:
        usual = np.median(table.cells[:, 0])
        for run in np.split(strays, np.flatnonzero(np.diff(strays) > 1) + 1):
            sizes = table.cells[run, 0]
            likely[run] |= sizes >= max(0.4 * sizes.sum(), sizes.max(), usual)
    return totals, likely


def _rows_of(level: pa.Scalar, cells: Cells, rest: Indices) -> Indices:
    return np.flatnonzero(pc.equal(cells, level).to_numpy()[rest])


def _is_near_sum(values: Floats, row: int, most: float) -> bool:
    """Whether a row is near the sum of the others in most columns, as if a part were missing."""
    given, others = values[row], values[1:] if row == 0 else values[:-1]
    ratio = given / np.nansum(others, axis=0)
    is_near = (ratio > 0.8) & (ratio < most) & (given > np.fmax.reduce(others, initial=0))
    if most < np.inf:  # without a label, it takes more
        is_near &= (given > 3 * np.fmax.reduce(others, initial=0)) & (is_near.sum() > 1)
    return len(others) > 4 and bool(is_near.sum() > np.isfinite(given).sum() / 2)
