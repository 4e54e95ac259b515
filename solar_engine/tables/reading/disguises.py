"""Numbers that may stand for something else: a date, or a missing value. None is changed."""

import re
from collections.abc import Collection
from datetime import timedelta

import numpy as np
import pandas as pd

from solar_engine.runtime.arrays import Floats
from solar_engine.tables import remedies
from solar_engine.tables.reading.dates import EXCEL_EPOCH
from solar_engine.tables.reading.table import Log
from solar_engine.wording import counted, listed, named, quoted

DATE_WORD = re.compile(
    r"(?<![a-z])(?:(?:birth|start|end)?dates?|datetime|timestamp|dob|fecha)(?![a-z])|datum|日期|日付"
)
FIRST_SERIAL, LAST_SERIAL = 10_000, 73_050  # 1927 to 2099
RECENT_SERIALS = 36_526, 49_674  # 2000 to 2035
FEWEST_UNNAMED_DAYS = 20
NINES = [99, 999, 9999, 99_999, 999_999, 9_999_999, 99.9, 99.99, 999.9, 999.99, 9999.9, 9999.99]
CODES = [*NINES, *(-code for code in NINES), -9, -999.25]
LESSER_CODES = [97, 98, 997, 998, 9997, 9998, -97, -98, -997, -998]  # surveys pair them with 99
FEWEST_OTHERS = 5
MOST_CODE_DOUBTS = 5


def note_disguises(frame: pd.DataFrame, typed: Collection[str], log: Log) -> None:
    """Only the two extremes of a column are looked at, unless one of them is suspect."""
    numeric = frame.select_dtypes(float)
    names, values = numeric.columns.tolist(), numeric.to_numpy().T
    lows, highs = np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)
    in_range = np.flatnonzero((lows >= FIRST_SERIAL) & (highs <= LAST_SERIAL))
    if dated := [j for j in in_range if names[j] not in typed and _is_dated(names[j], values[j])]:
        day = int(lows[dated[0]])
        log.note(
            f"The numbers in {named(names[j] for j in dated)} look like a spreadsheet's dates, "
            f"where {day} is {EXCEL_EPOCH + timedelta(day):%Y-%m-%d}. They were kept as numbers.",
            "Set the type to date to convert them.",
            remedies.read_as("date", (names[j] for j in dated)),
        )
    suspects = np.flatnonzero(np.isin(lows, CODES) | np.isin(highs, CODES))
    coded = [(j, codes) for j in suspects if (codes := _far_codes(values[j]))]
    for j, codes in coded[:MOST_CODE_DOUBTS]:
        log.doubt(
            f"{quoted(names[j])} has {listed(f'{code:.10g}' for code in codes)} in "
            f"{counted(int(np.isin(values[j], codes).sum()), 'row')}, far outside its other "
            "values.",
            "Such codes were kept as numbers, though they may mean missing.",
            remedies.as_missing(
                f"Read those codes in {remedies.briefly([names[j]])} as missing", {names[j]: codes}
            ),
        )
    if more := coded[MOST_CODE_DOUBTS:]:
        log.doubt(
            f"Codes that may mean missing were also kept in {named(names[j] for j, _ in more)}.",
            "",
            remedies.as_missing(
                "Read those other codes as missing", {names[j]: x for j, x in more}
            ),
        )


def _is_dated(name: str, values: Floats) -> bool:
    """The name says so, or there are many recent days that are not round as amounts would be."""
    if DATE_WORD.search(re.sub("(?<=[a-z])(?=[A-Z])", " ", name).lower()):
        return True
    if np.nanmin(values) < RECENT_SERIALS[0] or np.nanmax(values) > RECENT_SERIALS[1]:
        return False
    days = np.unique(values[~np.isnan(values)])
    return len(days) >= FEWEST_UNNAMED_DAYS and not (days % 1).any() and bool((days % 5).any())


def _far_codes(values: Floats) -> list[float]:
    """The codes that lie further from the other values than twice the range of those."""
    is_code = np.isin(values, CODES + LESSER_CODES)
    others = values[~is_code & np.isfinite(values)]
    if len(others) < FEWEST_OTHERS:
        return []
    low, high = float(others.min()), float(others.max())
    reach = 2 * (high - low)
    # Where nothing else is negative, -99 stands out however wide the range is.
    floor = max(low - reach, -9) if low >= 0 else low - reach
    codes = np.unique(values[is_code]).tolist()
    return [code for code in codes if code > high + reach or code < floor]
