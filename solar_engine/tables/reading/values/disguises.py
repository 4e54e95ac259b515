"""Numbers that may stand for something else: a date, or a label."""

import re
from collections.abc import Collection
from datetime import timedelta

import numpy as np
import pandas as pd

from solar_engine.runtime.arrays import Floats
from solar_engine.tables import remedies
from solar_engine.tables.reading.cells.dates import EXCEL_EPOCH
from solar_engine.tables.reading.table import Log
from solar_engine.wording import named

DATE_WORD = re.compile(
    r"(?<![a-z])(?:(?:birth|start|end)?dates?|datetime|timestamp|dob|fecha)(?![a-z])|datum|日期|日付"
)
FIRST_SERIAL, LAST_SERIAL = 10_000, 73_050  # 1927 to 2099
RECENT_SERIALS = 36_526, 49_674  # 2000 to 2035
FEWEST_UNNAMED_DAYS = 20
FIRST_DAY, LAST_DAY = 1850_01_01, 2100_12_31  # as they are written
ROWS_A_CODE = 3


def without_disguises(frame: pd.DataFrame, typed: Collection[str], log: Log) -> pd.DataFrame:
    """Convert numbers such as 20240131 to dates, and point out others like dates or postcodes.

    A column that is `typed`, or starts with a small number, is not looked at.
    """
    numeric = frame.select_dtypes(float)
    first = numeric[:1].to_numpy()[0]
    suspects = (name for name in numeric.columns[~(first < FIRST_SERIAL)] if name not in typed)
    days: dict[str, np.ndarray] = {}
    months, serials, codes = [], {}, []
    for name in suspects:
        values = numeric[name].to_numpy()
        low, high = np.fmin.reduce(values), np.fmax.reduce(values)
        if FIRST_DAY <= low < high <= LAST_DAY:
            days |= _as_days(name, values)
        elif FIRST_DAY // 100 <= low < high <= LAST_DAY // 100 and _are_months(values):
            months.append(name)
        elif FIRST_SERIAL <= low <= high <= LAST_SERIAL and _is_dated(name, values):
            serials[name] = int(low)
        elif FIRST_SERIAL <= low < high < 1e6 and _are_postcodes(values, low, high):
            codes.append(name)
    if days:
        text = f"Read {named(days)} as dates: year, month and day, written as one number."
        log.note("compact-dates", text, "", remedies.read_as("number", days), columns=days)
    if months:
        text = f"The numbers in {named(months)} look like a year and a month, as in 202401."
        ways = (remedies.read_as(kind, months) for kind in ("date", "number"))
        log.doubt(
            "year-months",
            text,
            "As numbers, they jump by 89 at each new year.",
            *ways,
            columns=months,
        )
    if serials:
        day = next(iter(serials.values()))
        log.note(
            "day-counts",
            f"The numbers in {named(serials)} look like a spreadsheet's dates, where {day} is "
            f"{EXCEL_EPOCH + timedelta(day):%Y-%m-%d}. They were kept as numbers.",
            "Set the type to date to convert them.",
            remedies.read_as("date", serials),
            columns=serials,
        )
    if codes:
        log.doubt(
            "postcodes",
            f"The numbers in {named(codes)} look like postcodes or other labels: they repeat, and "
            "start alike.",
            "They were kept as numbers, so a model would take one as more than another.",
            remedies.recommended(remedies.read_as("category", codes)),
            remedies.read_as("number", codes),
            columns=codes,
        )
    return frame.drop(columns=list(days)).join(pd.DataFrame(days))[frame.columns] if days else frame


def _as_days(name: str, values: Floats) -> dict[str, np.ndarray]:
    """A column as dates under its name, if every number spells a day; otherwise nothing."""
    codes, distinct = pd.factorize(values)
    days = pd.to_datetime(distinct.astype(np.int64).astype(str), format="%Y%m%d", errors="coerce")
    if days.hasnans or (distinct % 1).any():
        return {}
    return {name: np.append(days.to_numpy("M8[us]"), np.datetime64("NaT", "us"))[codes]}


def _are_months(values: Floats) -> bool:
    distinct = np.unique(values[~np.isnan(values)])
    return len(distinct) > 3 and bool(np.isin(distinct % 100, range(1, 13)).all())


def _are_postcodes(values: Floats, low: float, high: float) -> bool:
    """Whether numbers are like one region's postcodes. Prices are round, and incomes vary more."""
    if high - low > 0.04 * low:
        return False
    distinct = np.unique(present := values[~np.isnan(values)])
    is_repeated = 3 <= len(distinct) <= len(present) / ROWS_A_CODE
    return is_repeated and not (distinct % 1).any() and np.mean(distinct % 10 == 0) < 0.8


def _is_dated(name: str, values: Floats) -> bool:
    """Whether numbers are day counts: the name says date, or many are recent and not round."""
    if DATE_WORD.search(re.sub("(?<=[a-z])(?=[A-Z])", " ", name).lower()):
        return True
    if np.nanmin(values) < RECENT_SERIALS[0] or np.nanmax(values) > RECENT_SERIALS[1]:
        return False
    days = np.unique(values[~np.isnan(values)])
    return len(days) >= FEWEST_UNNAMED_DAYS and not (days % 1).any() and bool((days % 5).any())
