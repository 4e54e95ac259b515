"""Rows with a cell too many or too few, whose values may stand under the wrong names."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from solar_engine.messages import refusal
from solar_engine.runtime.arrays import Mask
from solar_engine.tables.reading.cells.flags import without_flag
from solar_engine.tables.reading.cells.missing import NUMBER_MARKS
from solar_engine.tables.reading.grid import Grid, is_filled
from solar_engine.tables.reading.layout.header import SAMPLE_COLUMNS, Sample, is_value
from solar_engine.tables.reading.layout.remarks import MOST_ODD_ROWS
from solar_engine.tables.reading.layout.rows import leaving_out, putting_back
from solar_engine.tables.reading.table import Log
from solar_engine.wording import counted, quoted

FEW, FEWEST_SOUND_ROWS = 0.05, 5
_ADVICE = (
    "Put quotation marks around values that hold the separator, mark empty cells, or set the "
    "separator or header row."
)


def with_sound_rows(
    body: Grid, width: int, n_named: int, sample: Sample, as_given: Collection[int], log: Log
) -> Grid:
    """The body with its malformed rows mended or cut to their first cell. Many are refused."""
    is_checked = ~np.isin(body.row_numbers, list(as_given))
    short = is_checked & (body.widths < (n_named or width))
    wrong = is_checked & (_too_long(body, width, n_named) | (short & body.is_aligned))
    for index in np.flatnonzero(wrong & ~short)[:MOST_ODD_ROWS]:
        wrong[index] = not _ends_in_a_remark(body.row(index), width, sample)
    for index in np.flatnonzero(short)[:MOST_ODD_ROWS]:
        cells = body.row(index, SAMPLE_COLUMNS)
        has_values = any(is_value(word) for cell in cells for word in cell.split())
        wrong[index] |= bool(sample.words(cells)) and has_values
    if (short := short & ~wrong).any():
        log.doubt(
            "short-rows",
            f"There are fewer cells than names in {body.row_list(short)}. The last columns were "
            "taken as missing there.",
            "Correct the file if a cell was lost earlier in the row.",
            *leaving_out(body, short),
        )
    if not wrong.any():
        return body
    first = int(wrong.argmax())
    fault = (
        f"Row {body.row_numbers[first]:,} has {counted(int(body.widths[first]), 'cell')} where "
        f"{width:,} are expected: {quoted(body.text_of(first))}."
    )
    most = min(max(2, FEW * len(body)), MOST_ODD_ROWS, len(body) - FEWEST_SOUND_ROWS)
    if wrong.sum() > most:
        raise refusal(f"{fault} {_ADVICE}", code="many-malformed-rows")
    rows = {index: body.row(index) for index in np.flatnonzero(wrong).tolist()}
    mended = {x: row for x in rows if (row := _mended(rows[x][: body.widths[x]], width, sample))}
    lost = np.array([index for index in rows if index not in mended], np.int64)
    done = []
    if mended:
        done.append(f"A space was read as the separator in {body.row_list(np.array([*mended]))}.")
    if len(lost):
        done.append(f"All but the first cell became missing in {body.row_list(lost)}.")
    reading = putting_back(body, lost, "Read {} as written") if len(lost) else []
    log.doubt(
        "malformed-rows", " ".join([fault, *done]), _ADVICE, *leaving_out(body, wrong), *reading
    )
    return _with_rows(body, {index: mended.get(index, row[:1]) for index, row in rows.items()})


def _too_long(body: Grid, width: int, n_named: int) -> Mask:
    usual, too_long = int(np.median(body.widths)), np.zeros(len(body), bool)
    for position in range(n_named or width, len(body.columns)):
        longer = body.widths > (max(width, usual) if position < width else width)
        too_long |= longer & is_filled(body.columns[position])
    return too_long


def _ends_in_a_remark(cells: list[str], width: int, sample: Sample) -> bool:
    """Whether words follow a full row. Had its cells slipped, its last number would be there."""
    is_empty = all(NUMBER_MARKS.issuperset(row[width - 1 : width]) for row in sample.rows[-5:])
    holds_values = width - 1 in sample.value_columns or is_empty
    is_full = holds_values and is_value(without_flag(cells[width - 1]))
    is_worded = all(x[0].isalpha() and x not in NUMBER_MARKS for x in cells[width:] if x)
    return is_full and is_worded and not sample.words([*map(without_flag, cells)])


def _mended(cells: list[str], width: int, sample: Sample) -> list[str] | None:
    """Mend a row in which a space stands for one separator; None if that does not make it fit."""
    pairs = [
        j for j, x in enumerate(cells) if len(x.split()) == 2 and all(map(is_value, x.split()))
    ]
    if len(pairs) != 1 or len(cells) + 1 != width:
        return None
    row = [*cells[: pairs[0]], *cells[pairs[0]].split(), *cells[pairs[0] + 1 :]]
    return None if sample.words(row + [""] * SAMPLE_COLUMNS) else row


def _with_rows(body: Grid, rows: Mapping[int, list[str]]) -> Grid:
    is_changed = pa.array(np.isin(np.arange(len(body)), list(rows)))
    columns = [
        pc.replace_with_mask(
            cells, is_changed, pa.array(["".join(x[j : j + 1]) for x in rows.values()], cells.type)
        )
        for j, cells in enumerate(body.columns)
    ]
    return replace(body, columns=columns)
