"""The steps from a file to a table."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from solar_engine.errors import InputError
from solar_engine.tables.limits import MOST_BYTES, check_bytes
from solar_engine.tables.reading.codes import MissingCodes, without_codes
from solar_engine.tables.reading.columns import Converter, frame_of
from solar_engine.tables.reading.decoding import as_utf8
from solar_engine.tables.reading.delimited import measure_text, split_text
from solar_engine.tables.reading.disguises import note_disguises
from solar_engine.tables.reading.formats import format_of, reporting_damage
from solar_engine.tables.reading.grid import Grid
from solar_engine.tables.reading.layout import find_table
from solar_engine.tables.reading.options import Options
from solar_engine.tables.reading.regular import read_regular
from solar_engine.tables.reading.stored import read_labelled, read_parquet
from solar_engine.tables.reading.table import Dialect, Log, Table
from solar_engine.tables.reading.totals import find_totals
from solar_engine.tables.reading.workbooks import read_sheet
from solar_engine.wording import listed, quoted

NOT_FOR = {
    "text": ["sheet"],
    "excel": ["encoding", "separator"],
    "parquet": ["encoding", "separator", "header_row", "sheet"],
    "stata": ["separator", "header_row", "sheet"],
    "spss": ["separator", "header_row", "sheet"],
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
) -> Table:
    """Read a text, Excel, Parquet, Stata or SPSS file. Whatever is not given is guessed.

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
        The name of a workbook's sheet.
    day_first : bool or None, default=None
        Whether 01/02/2024 is in February.
    types : mapping of column name to {"number", "category", "date"} or None, default=None
        How to read these columns.
    missing_codes : mapping of column name to a value or a list of values, or None, default=None
        Numbers or text that mean missing, as in `{"age": [998, 999]}`. "*" is every column.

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
        encoding, separator, decimal, header_row, sheet, day_first, types, missing_codes
    )
    return _read(file_bytes(path), Path(path).name, options)


def file_bytes(path: str | PathLike[str], most: int | None = None) -> bytes:
    try:
        with Path(path).open("rb") as file:
            size = Path(path).stat().st_size
            check_bytes(size, most=most)
            return file.read(size or (most or MOST_BYTES) + 1)  # a pipe states no size
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot open {path}: {getattr(error, 'strerror', error)}.") from error


def read_bytes(content: bytes, name: str = "", **options: Any) -> Table:
    """Like `read_table`, for an upload. The name serves only in messages."""
    return _read(content, name, Options(**options))


def _read(content: bytes, name: str, options: Options) -> Table:
    check_bytes(len(content))
    if not content or content.isspace():
        raise InputError("The file is empty.")
    log, kind, name = Log(), format_of(content), name and quoted(name)
    if unused := [option for option in NOT_FOR[kind] if getattr(options, option) is not None]:
        settings = listed(option.replace("_", " ") for option in unused)
        log.note(f"Ignored the {settings} setting, which does not apply to this kind of file.")
    if kind == "text":
        content, encoding = as_utf8(content, options.encoding, log)
        text = measure_text(content, options.separator, log)
        dialect = Dialect(kind, encoding, text.separator)
        regular = read_regular(text, options, dialect, log)
        frame, dialect = regular or _from_grid(split_text(text, log), options, dialect, log)
    elif kind == "excel":
        with reporting_damage(kind, name):
            grid, sheet, sheets = read_sheet(content, options.sheet, log)
        frame, dialect = _from_grid(grid, options, Dialect(kind, sheet=sheet, sheets=sheets), log)
    else:
        dialect = Dialect(kind)
        frame = _from_stored(content, name, options, kind, log)
    frame = without_codes(frame, options.missing_codes, log)
    note_disguises(frame, options.types_of(frame.columns), log)
    return Table(frame, log.notes, log.doubts, dialect)


def _from_grid(
    grid: Grid, options: Options, dialect: Dialect, log: Log
) -> tuple[pd.DataFrame, Dialect]:
    layout = find_table(grid, options.header_row, log)
    types = options.types_of(layout.names)

    def convert(body: Grid) -> tuple[pd.DataFrame, Converter]:
        converter = Converter(body.row_numbers, options, dialect, Log())
        columns = dict(zip(layout.names, body.columns, strict=True))
        return frame_of(converter.convert(columns, types)), converter

    # Totals show only once the numbers are read, and must then leave no mark on types or notes.
    frame, converter = convert(layout.body)
    if (totals := find_totals(layout.body, frame, converter.levels, log)).any():
        frame, converter = convert(layout.body.where(~totals))
    return frame, converter.conclude(layout.header_row, log)


def _from_stored(content: bytes, name: str, options: Options, kind: str, log: Log) -> pd.DataFrame:
    with reporting_damage(kind, name):
        if kind == "parquet":
            columns = read_parquet(content, options, log)
        else:
            columns = read_labelled(content, kind, options, log)
    texts = {label: cells for label, cells in columns.items() if isinstance(cells, pa.ChunkedArray)}
    row_numbers = np.arange(1, len(next(iter(columns.values()))) + 1)
    converter = Converter(row_numbers, options, Dialect(kind), log)
    return frame_of(columns | converter.convert(texts, options.types_of(columns), names=columns))
