"""Values that the user declares to mean missing, such as -999 or “refused”."""

import math
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from numbers import Real

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from solar_engine.errors import InputError
from solar_engine.messages import Remedy, refusal
from solar_engine.runtime.arrays import Mask
from solar_engine.tables.reading.grid import Cells
from solar_engine.tables.reading.table import Log
from solar_engine.tables.study.choices import EVERY
from solar_engine.wording import briefly, counted, figure, find_column, listed, named, quoted

Code = float | str
MissingCodes = Mapping[str, Code | Collection[Code]]  # by column, or by `EVERY`

_MOST_LISTED = 12


def check_codes(codes: object) -> None:
    if codes is None:
        return
    if not isinstance(codes, Mapping):
        raise refusal(
            "The missing codes must map column names, or “*”, to values.",
            code="bad-reading-setting",
        )
    for name, own in codes.items():
        if not all(isinstance(code, str | Real) for code in _each(own)):
            raise refusal(
                f"The missing codes of {quoted(name)} must be numbers or text, not {quoted(own)}.",
                code="bad-reading-setting",
            )


def codes_from(assignments: Iterable[str], names: Collection[str] = ()) -> dict[str, list[str]]:
    """Parse missing codes given as COL=VALUE. A name may hold "=", and if known, so may a value."""
    codes: dict[str, list[str]] = {}
    for assignment in assignments:
        name, _, code = assignment.partition("=")
        if name not in (EVERY, *names):
            name, _, code = assignment.rpartition("=")
        if not (name.strip() and code.strip()):
            raise refusal(
                f"Give a missing code as COL=VALUE, such as age=999, not {quoted(assignment)}.",
                code="bad-reading-setting",
            )
        codes.setdefault(name.strip(), []).append(code.strip())
    return codes


def by_column(codes: MissingCodes | None, names: Collection[str]) -> dict[str, list[Code]]:
    """The missing codes of each column, under the table's own spelling of its name."""
    found: dict[str, list[Code]] = {}
    for name, own in (codes or {}).items():
        try:
            columns = names if name == EVERY else [find_column(str(name), names)]
        except InputError as error:
            label = f"Forget the missing codes of {briefly([name])}"
            forget = Remedy(label, reading={"missing_codes": {name: None}})
            raise refusal(
                f"A missing code cannot be used. {error}", forget, code="no-such-coded-column"
            ) from None
        for column in columns:
            found.setdefault(column, []).extend(_each(own))
    return found


def without_words(name: str, cells: Cells, codes: Iterable[Code], log: Log) -> Cells:
    """Empty the cells whose missing code is a word, before they mislead the guess of a type."""
    words = [code.strip() for code in codes if isinstance(code, str) and _number(code) is None]
    if not words:
        return cells
    is_code = pc.is_in(cells, pa.array(words, cells.type))
    log.coded[name] += pc.sum(is_code).as_py() or 0
    return pc.if_else(is_code, pa.scalar("", cells.type), cells)


def without_codes(frame: pd.DataFrame, codes: MissingCodes | None, log: Log) -> pd.DataFrame:
    """Empty the cells that hold a missing code. A number matches in any spelling and type."""
    if not codes:
        return frame
    changed = {}
    for name, own in by_column(codes, dict.fromkeys(frame.columns)).items():
        cells = frame[name]
        if (is_code := _matches(cells, own)).any():
            log.coded[name] += int(is_code.sum())
            cells = cells.mask(is_code)
            is_listed = isinstance(cells.dtype, pd.CategoricalDtype)
            changed[name] = cells.cat.remove_unused_categories() if is_listed else cells
    log.note("missing-codes", _summary(codes, log.coded), columns=+log.coded)
    if not changed:
        return frame
    kept = frame.drop(columns=list(changed))
    return pd.concat([kept, pd.DataFrame(changed)], axis=1)[frame.columns]


def _matches(cells: pd.Series, codes: list[Code]) -> Mask:
    numbers = [number for code in codes if (number := _number(code)) is not None]
    if cells.dtype.kind == "f":
        with np.errstate(over="ignore"):  # Stata and Parquet may store 99.9 in single precision
            return np.isin(cells.to_numpy(), [*numbers, *np.array(numbers, np.float32)])
    words = [code.strip() for code in codes if isinstance(code, str)]
    if cells.dtype.kind == "M":
        days = pd.to_datetime([x for x in words if "-" in x[1:]], format="ISO8601", errors="coerce")
        return cells.isin(days.dropna()).to_numpy()
    levels = pd.Series(cells.dropna().unique(), dtype=object)
    is_code = levels.isin(words) | pd.to_numeric(levels, errors="coerce").isin(numbers)
    return cells.isin(levels[is_code]).to_numpy()


def _summary(codes: MissingCodes, counts: Mapping[str, int]) -> str:
    asked = (
        f"{listed(map(_shown, _each(own)))} in {'any column' if name == EVERY else quoted(name)}"
        for name, own in codes.items()
    )
    emptied = [name for name, count in counts.items() if count]
    outcome = "No cell holds that"
    if emptied:
        total = counted(sum(counts.values()), "cell")
        outcome = f"That empties {total} of {named(emptied, _MOST_LISTED)}"
    return f"Read as missing, as asked: {listed(asked, _MOST_LISTED)}. {outcome}."


def _shown(code: Code) -> str:
    number = _number(code)
    return quoted(code) if number is None else figure(number)


def _each(codes: Code | Collection[Code]) -> list[Code]:
    return [codes] if isinstance(codes, str) or not isinstance(codes, Collection) else list(codes)


def _number(code: Code) -> float | None:
    with suppress(ValueError, OverflowError):
        return None if math.isnan(float(code)) else float(code)
    return None
