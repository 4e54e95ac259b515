"""Rows that sum up other rows. A label alone is never enough to drop one."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd
import pyarrow as pa

from solar_engine.runtime.arrays import Floats
from solar_engine.tables.reading.grid import Grid, Mask, levels_of, matching
from solar_engine.tables.reading.rows import leaving_out, putting_back
from solar_engine.tables.reading.table import Log
from solar_engine.wording import quoted

SUM = (
    r"(?i)^(?:(?:grand |sub-? ?)?total(?:s|e|es|t)?\b|totaal|(?:sum|summe|somme|suma|gesamt"
    r"|insgesamt|all|overall|итого|всего|合计|合計|总计|합계):?$)|\btotal:?$"
)
MEAN = r"(?i)^(?:mean|average|avg|mittelwert|moyenne|promedio|media):?$"
LABEL_COLUMNS, NUMBER_COLUMNS = 3, 50
MOST_MEAN_ROWS = 2  # more rows called “Average” make it a category


def find_totals(
    body: Grid,
    frame: pd.DataFrame,
    levels: Mapping[str, pa.Array],
    log: Log,
    put_back: Collection[int] = (),
) -> Mask:
    """`frame` is the body as first converted, totals included. `levels` spares a search."""
    totals = np.zeros(len(body), bool)
    numeric = frame.iloc[:, :NUMBER_COLUMNS].select_dtypes("number")
    if len(body) < 3 or numeric.shape[1] == 0:
        return totals
    sums, means = totals.copy(), totals.copy()
    for position, (name, cells) in enumerate(zip(frame.columns, body.columns, strict=True)):
        if position == NUMBER_COLUMNS:
            break
        if name in numeric and not numeric[name].hasnans:
            continue
        # Further right, only the last row is searched.
        searched = slice(None if position < LABEL_COLUMNS else -1, None)
        is_known = position < LABEL_COLUMNS and name in levels
        labels = levels[name] if is_known else levels_of(cells[searched])
        if not matching(pa.chunked_array([labels]), f"{SUM}|{MEAN}").any():
            continue
        sums[searched] |= matching(cells[searched], SUM)
        if (called_mean := matching(cells[searched], MEAN)).any():
            means[searched] |= called_mean & (matching(cells, MEAN).sum() <= MOST_MEAN_ROWS)
    values = numeric.to_numpy()
    labelled = sums | means
    with np.errstate(all="ignore"):
        if not labelled.any():
            totals[-1] = _is_unlabelled_total(values, frame.iloc[-1, :NUMBER_COLUMNS].hasnans)
        else:
            totals = _confirmed(values, sums, means)
    is_data = np.isin(body.row_numbers, list(put_back))
    if (totals := totals & ~is_data).any():
        text = f"Left out {_described(body, totals)}, as a total or mean of other rows."
        log.note(text, "", *putting_back(body, totals))
    doubtful = sums & ~totals & ~is_data
    if doubtful[-1] and doubtful.sum() == 1 and _towers(values[-1], values[~labelled]):
        totals[-1] = True
        log.doubt(
            f"Left out {_described(body, doubtful)}, which is called a total and exceeds every "
            "other row, though it is not their sum.",
            "",
            *putting_back(body, doubtful),
        )
    elif doubtful.any() and (doubtful[-1] or doubtful[0]) and doubtful.sum() <= MOST_MEAN_ROWS:
        log.doubt(
            f"Kept {_described(body, doubtful)}, which is named like a total but is not the sum "
            "of the other rows.",
            "",
            *leaving_out(body, doubtful),
            *putting_back(body, doubtful, "Keep {}"),
        )
    return totals


def _confirmed(values: Floats, sums: Mask, means: Mask) -> Mask:
    """The labelled rows whose numbers are those of the whole table, or of the rows just above."""
    data = ~(sums | means)
    known = np.isfinite(values) & data[:, None]
    running = np.cumsum(np.pad(np.where(known, values, 0), ((1, 0), (0, 0))), axis=0)
    whole, mean = running[-1], running[-1] / known.sum(axis=0)
    confirmed, start = np.zeros(len(values), bool), 0
    for row in np.flatnonzero(~data).tolist():
        given = values[row]
        as_sum = _equal(given, whole)
        if row - start > 1:
            as_sum |= _equal(given, running[row] - running[start])
        as_mean = _equal(given, mean) & (row >= len(values) - 3)
        # A total row often holds sums for amounts, and means or something else for rates.
        n_agreeing = (as_sum | as_mean).sum()
        needed = np.isfinite(given).sum() / (3 if sums[row] and as_sum.any() else 1.5)
        confirmed[row] = n_agreeing >= max(1, needed)
        start = row + 1
    # Among many rows with such a label, a few agree by chance.
    return confirmed & (confirmed.sum() >= (~data).sum() / 2)


def _equal(given: Floats, computed: Floats) -> Mask:
    """Equal but for rounding, of the parts or of the figure itself."""
    rounded = [np.round(computed, digits) == given for digits in (1, 2, 3)]
    return (np.isclose(given, computed, rtol=2e-3, atol=0) | np.any(rounded, axis=0)) & (given != 0)


def _is_unlabelled_total(values: Floats, has_missing: bool) -> bool:
    """Exact sums of several rows in most columns do not come about by chance."""
    last, above = values[-1], values[:-1]
    sums = above.sum(axis=0)
    incomplete = np.isnan(sums)
    sums[incomplete] = np.nansum(above[:, incomplete], axis=0)
    agree = np.isclose(last, sums, rtol=1e-9, atol=0) & (last != 0)
    if not agree.any():
        return False
    telling = agree & ((np.nan_to_num(above) != 0).sum(axis=0) >= 4) & (np.abs(last) >= 20)
    return bool(telling.sum() >= 2 - has_missing and agree.sum() > np.isfinite(last).sum() / 2)


def _towers(row: Floats, others: Floats) -> bool:
    larger = row > np.fmax.reduce(others, axis=0, initial=-np.inf)
    near_sum = row > 0.8 * np.nansum(others, axis=0)
    return len(others) > 4 and bool((larger & near_sum).sum() > np.isfinite(row).sum() / 2)


def _described(body: Grid, rows: Mask) -> str:
    text = quoted(body.text_of(int(rows.argmax())), 40)
    return f"{body.row_list(rows)} ({text})"
