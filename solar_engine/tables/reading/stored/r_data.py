"""The tables in R's .rds and .RData files."""

from collections.abc import Iterator
from functools import partial

from solar_engine.messages import refusal
from solar_engine.tables.limits import check_size
from solar_engine.tables.reading.choosing import doubt_the_choice, find_part
from solar_engine.tables.reading.layout.header import ROW_NAME, tidy_names
from solar_engine.tables.reading.options import Options
from solar_engine.tables.reading.stored.decoding import decoder_of
from solar_engine.tables.reading.stored.r_objects import (
    INTEGER,
    LIST,
    MISSING_INTEGER,
    TEXT,
    Parser,
    RObject,
    by_name,
)
from solar_engine.tables.reading.stored.r_vectors import classes_of, texts_of, variable_of
from solar_engine.tables.reading.stored.typed import Columns
from solar_engine.tables.reading.stored.variables import columns_of
from solar_engine.tables.reading.table import Log
from solar_engine.wording import named


def read_r(content: bytes, options: Options, log: Log) -> tuple[Columns, str | None, list[str]]:
    """The columns of an R file's table, with its name and those of all tables if it has names."""
    whole = _parsed(content, options.encoding, log)
    is_list = whole.kind == LIST and not _is_table(whole) and classes_of(whole) <= {"list"}
    objects = {name: x for name, x in by_name(whole).items() if name} if is_list else {"": whole}
    tables = {name: found for name, found in objects.items() if _is_table(found)}
    if not tables:
        raise refusal(
            "The R file holds no data frame or matrix. Save one with saveRDS.",
            code="no-table-in-file",
        )
    if is_list and options.sheet is not None:
        name = find_part(options.sheet, tables, "R file", "table")
    else:
        name = max(tables, key=lambda x: _n_rows(tables[x]) * _n_columns(tables[x]))
        doubt_the_choice(name, tables, "table", log)
    if others := [x for x in objects if x not in tables and not x.startswith(".")]:
        log.note("left-out-objects", f"Left out what is no data frame or matrix: {named(others)}.")
    return _columns(tables[name], options, log), name or None, list(filter(None, tables))


def _parsed(content: bytes, chosen: str | None, log: Log) -> RObject:
    """Parse an R file, and do so a second time if its texts prove not to be UTF-8."""
    as_utf8 = partial(bytes.decode, errors="replace")
    parser = Parser(content, as_utf8)
    whole = parser.read()
    decode = decoder_of(parser.unmarked, chosen, log, parser.native_encoding)
    is_right = all(decode(text) == as_utf8(text) for text in parser.unmarked)
    return whole if is_right else Parser(content, decode).read()


def _columns(table: RObject, options: Options, log: Log) -> Columns:
    check_size(n_rows := _n_rows(table), _n_columns(table))
    vectors = list(_vectors(table, "", n_rows))
    check_size(n_rows, len(vectors))
    rows = table["row.names"] if _is_frame(table) else _dimension_names(table, 0)
    if rows.kind == TEXT:
        vectors.insert(0, (ROW_NAME, rows))
    names = tidy_names([name for name, _ in vectors], range(len(vectors)), log)
    variables = {name: variable_of(x, n_rows) for name, (_, x) in zip(names, vectors, strict=True)}
    return columns_of(variables, options.types_of(names), log)


def _vectors(found: RObject, name: str, n_rows: int) -> Iterator[tuple[str, RObject]]:
    """The named vectors in an object. A matrix or data frame gives several, named as in R."""
    if not _is_table(found) or _n_rows(found) != n_rows:
        yield name, found
        return
    n_columns = _n_columns(found)
    if _is_frame(found):
        parts, names = found.values, texts_of(found["names"])
    else:
        check_size(n_rows, n_columns)
        attributes = {key: x for key, x in found.attributes.items() if key != "dim"}
        parts = [
            RObject(found.kind, found.values[j * n_rows : (j + 1) * n_rows], attributes)
            for j in range(n_columns)
        ]
        names = texts_of(_dimension_names(found, 1))
    names = names or [f"{j + 1}" if name else f"V{j + 1}" for j in range(n_columns)]
    for own, part in zip(names, parts, strict=True):
        full = name if name and n_columns == 1 else ".".join(filter(None, [name, own]))
        yield from _vectors(part, full, n_rows)


def _is_frame(found: RObject) -> bool:
    return found.kind == LIST and "data.frame" in classes_of(found)


def _is_table(found: RObject) -> bool:
    return _is_frame(found) or (len(found["dim"].values) == 2 and found.kind != LIST)


def _n_columns(table: RObject) -> int:
    return len(table.values) if _is_frame(table) else int(table["dim"].values[1])


def _n_rows(table: RObject) -> int:
    if not _is_frame(table):
        return int(table["dim"].values[0])
    rows = table["row.names"]
    if rows.kind == INTEGER and len(rows.values) == 2 and rows.values[0] == MISSING_INTEGER:
        return abs(int(rows.values[1]))  # R's shorthand for 1 to n
    return len(rows.values) or max((len(column.values) for column in table.values), default=0)


def _dimension_names(matrix: RObject, axis: int) -> RObject:
    return names[axis] if (names := matrix["dimnames"].values) else RObject(0)
