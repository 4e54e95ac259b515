"""The steps from a file to a table."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from solar_engine.errors import InputError
from solar_engine.messages import refusal
from solar_engine.tables.limits import MOST_BYTES, check_bytes
from solar_engine.tables.reading.choosing import find_part
from solar_engine.tables.reading.formats import explaining_failure, format_of
from solar_engine.tables.reading.grid import Grid
from solar_engine.tables.reading.layout.layout import Layout, find_table
from solar_engine.tables.reading.layout.totals import find_totals
from solar_engine.tables.reading.layout.transposing import layout_of, offer_transposing, transposed
from solar_engine.tables.reading.options import Options
from solar_engine.tables.reading.packing import unpacked
from solar_engine.tables.reading.stored.labelled import read_labelled
from solar_engine.tables.reading.stored.r_data import read_r
from solar_engine.tables.reading.stored.typed import read_parquet
from solar_engine.tables.reading.table import Dialect, Log, Notation, Table
from solar_engine.tables.reading.text.decoding import as_utf8
from solar_engine.tables.reading.text.delimited import measure_text, split_text
from solar_engine.tables.reading.text.regular import read_regular
from solar_engine.tables.reading.values.columns import Converter, frame_of
from solar_engine.tables.reading.values.disguises import without_disguises
from solar_engine.tables.reading.values.likely_codes import doubt_codes
from solar_engine.tables.reading.values.missing_codes import MissingCodes, without_codes
from solar_engine.tables.reading.workbooks.sheets import read_sheet
from solar_engine.wording import folded, listed, quoted

_OF_A_GRID = ["separator", "header_row", "skip_rows", "keep_rows"]
NOT_FOR = {
    "text": ["sheet"],
    "excel": ["encoding", "separator"],
    "parquet": ["encoding", *_OF_A_GRID, "sheet"],
    **{kind: [*_OF_A_GRID, "sheet"] for kind in ("stata", "spss", "sas")},
    "r": _OF_A_GRID,
}


def read_table(
    path: str | PathLike[str],
    *,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    header_row: int | None = None,
    sheet: str | None = None,
    day_first: bool | None = None,
    types: Mapping[str, str] | None = None,
    missing_codes: MissingCodes | None = None,
    skip_rows: Collection[int] | None = None,
    keep_rows: Collection[int] | None = None,
    transpose: bool | None = None,
) -> Table:
    """Read a text, spreadsheet, Parquet, Stata, SPSS, SAS or R file, compressed or not.

    Whatever is not given is guessed.

    Parameters
    ----------
    path : str or path
        The file to read.
    encoding : str or None, default=None
        The name of a text encoding, such as "utf-8" or "cp1250".
    separator : str or None, default=None
        One character. A space means runs of white space.
    decimal : {".", ","} or None, default=None
        The decimal mark.
    header_row : int or None, default=None
        The row with the column names, counted from 1 as in a spreadsheet; 0 if there is none.
    sheet : str or None, default=None
        The name of a workbook's sheet, of a file in a ZIP archive, or of a table in an .RData file.
    day_first : bool or None, default=None
        Whether 01/02/2024 is in February.
    types : mapping of column name to {"number", "category", "date"} or None, default=None
        How to read these columns.
    missing_codes : mapping of column name to a value or a list of values, or None, default=None
        Numbers or text that mean missing, as in `{"age": [998, 999]}`. "*" is every column.
    skip_rows : list of int or None, default=None
        Rows to leave out, counted as for `header_row`.
    keep_rows : list of int or None, default=None
        Rows below the header to read as data, though they look like totals, notes or damage.
    transpose : bool or None, default=None
        Whether the samples are in the columns. The first column then gives the names.

    Returns
    -------
    Table
        The data in `frame`, and each guess and change in `notes`.

    Raises
    ------
    InputError
        If the file or an option cannot be used.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from solar_engine import read_table
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "flats.csv")
    ...     _ = path.write_text("town;area\\nBonn;61,5\\nKiel;80,25\\n")
    ...     table = read_table(path)
    >>> table.frame["area"].tolist()
    [61.5, 80.25]
    """
    options = Options(
        encoding, separator, decimal, header_row, sheet, day_first, types, missing_codes, skip_rows,
        keep_rows, transpose,
    )  # fmt: skip
    return _read(file_bytes(path), Path(path).name, options, Dialect())


def file_bytes(path: str | PathLike[str], most: int | None = None) -> bytes:
    try:
        with Path(path).open("rb") as file:
            size = Path(path).stat().st_size
            check_bytes(size, most=most)
            return file.read(size or (most or MOST_BYTES) + 1)  # a pipe states no size
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise refusal(
            f"Cannot open {path}: {getattr(error, 'strerror', error)}.", code="cannot-open"
        ) from error


def read_bytes(
    content: bytes, name: str = "", *, fitted: Mapping[str, Notation] | None = None, **options: Any
) -> Table:
    """Read a file's bytes with the options of `read_table`. The name serves only in messages.

    For new rows, `fitted` has the notation of each column that a model reads.
    """
    return _read(content, name, Options(**options), Dialect(notations=dict(fitted or {})))


def _read(content: bytes, name: str, options: Options, dialect: Dialect) -> Table:
    check_bytes(len(content))
    log, name = Log(), name and quoted(name)
    with explaining_failure("packed", name):
        content, member, members = unpacked(content, options.sheet, log)
    if not content or content.isspace():
        raise refusal("The file is empty.", code="empty-file")
    if member and folded(member) == folded(options.sheet or ""):
        options = replace(options, sheet=None)
    elif member and options.sheet and format_of(content) not in ("excel", "r"):
        find_part(options.sheet, members, "archive", "file")
    frame, dialect = _frame(content, name, options, dialect, log)
    if member and len(dialect.sheets) < 2:
        dialect = replace(dialect, sheet=member, sheets=members)
    frame = without_codes(frame, options.missing_codes, log)
    frame = without_disguises(frame, options.types_of(frame.columns), log)
    doubt_codes(frame, log)
    if options.transpose is None:
        offer_transposing(frame, log)
    labels = {name: label for name, label in log.labels.items() if name in frame}
    return Table(frame, log.notes, dialect, labels)


def _frame(
    content: bytes, name: str, options: Options, dialect: Dialect, log: Log
) -> tuple[pd.DataFrame, Dialect]:
    """Read an unpacked file by its format, and complete what `dialect` already knows of it."""
    dialect = replace(dialect, format=(kind := format_of(content)))
    if unused := [option for option in NOT_FOR[kind] if getattr(options, option) is not None]:
        settings = listed(option.replace("_", " ") for option in unused)
        log.note(
            "ignored-setting",
            f"Ignored the {settings} setting, which does not apply to this kind of file.",
        )
    if kind == "text":
        content, encoding = as_utf8(content, options.encoding, log)
        text = measure_text(content, options.separator, log)
        dialect = replace(dialect, encoding=encoding, separator=text.separator)
        if regular := read_regular(text, options, dialect, log):
            return regular
        return _from_layout(find_table(split_text(text, log), options, log), options, dialect, log)
    if kind == "excel":
        with explaining_failure(kind, name):
            grid, sheet, sheets = read_sheet(content, options, log)
        dialect = replace(dialect, sheet=sheet, sheets=sheets)
        return _from_layout(find_table(grid, options, log), options, dialect, log)
    # The types name the columns as they are after any transposing.
    own = replace(options, types=None) if options.transpose else options
    with explaining_failure(kind, name):
        if kind == "r":
            columns, table, tables = read_r(content, own, log)
            dialect = replace(dialect, sheet=table, sheets=tuple(tables))
        elif kind == "parquet":
            columns = read_parquet(content, own, log)
        else:
            columns = read_labelled(content, kind, own, log)
    if options.transpose:
        return _from_layout(layout_of(columns), options, dialect, log)
    texts = {label: cells for label, cells in columns.items() if isinstance(cells, pa.ChunkedArray)}
    row_numbers = np.arange(1, len(next(iter(columns.values()))) + 1)
    converter = Converter(row_numbers, options, dialect, log)
    converted = converter.convert(texts, options.types_of(columns), names=columns)
    dialect = replace(dialect, units=converter.units, notations=dict(log.notations))
    return frame_of(columns | converted), dialect


def _from_layout(
    layout: Layout, options: Options, dialect: Dialect, log: Log
) -> tuple[pd.DataFrame, Dialect]:
    """Convert a table's cells to values, after any transposing and without its totals."""
    if options.transpose:
        layout = transposed(layout, log)
    types = options.types_of(layout.names)

    def convert(body: Grid) -> tuple[pd.DataFrame, Converter]:
        converter = Converter(body.row_numbers, options, dialect, Log())
        columns = dict(zip(layout.names, body.columns, strict=True))
        return frame_of(converter.convert(columns, types)), converter

    # Totals show only once the numbers are read, and must then leave no mark on types or notes.
    frame, converter = convert(layout.body)
    if not options.transpose:
        totals = find_totals(layout.body, frame, converter.levels, log, options.keep_rows or ())
        if totals.any():
            frame, converter = convert(layout.body.where(~totals))
    return frame, converter.conclude(layout.header_row, log)
