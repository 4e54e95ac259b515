"""Dates and durations of Stata, SPSS and SAS, where only a column's format says what it counts."""

import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from solar_engine.runtime.arrays import Floats
from solar_engine.tables.reading.cells.unit_sizes import DAY
from solar_engine.tables.reading.stored.variables import timestamps


class _Calendar(NamedTuple):
    """How one program counts time, and the formats that mark each kind of count."""

    origin: str
    seconds_in_tick: float  # of the counts of timestamps and durations
    seconds_in_date: int  # of the counts of dates
    # Patterns of the formats, without their widths.
    duration: str
    timestamp: str
    date: str


_CALENDARS = {
    "stata": _Calendar(
        "1960-01-01", 1e-3, DAY, r"%-?t[cC]([Hh][Hh]|MM|mm|SS|ss?|[aApP]\.?[mM]|[:._+])+",
        r"%-?t[cC].*", r"%-?t?d.*",
    ),
    "spss": _Calendar(
        "1582-10-14", 1, 1, "[DM]?TIME", "DATETIME|YMDHMS", "[AEJS]?DATE|MOYR|QYR|WKYR"
    ),
    "sas": _Calendar(
        "1960-01-01", 1, DAY, "TIME(AMPM)?|HHMM|HOUR|MMSS|TOD|NLTIME|([BE]|IS)8601TM",
        "DATETIME|DATEAMPM|MDYAMPM|DTDATE|NLDATM|([BE]|IS)8601D[NTXZ]",
        "(NL)?DATE|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQ)[BCDNPS]?|MONYY|YYMON|JULIAN"
        "|(WEEK|WORD)DAT[EX]|([BE]|IS)8601DA",
    ),
}  # fmt: skip
_MONTHS = {"m": 1, "q": 3, "h": 6, "y": 12}
_LONGEST_DURATION = 3650 * DAY  # beyond it, the format only hides the date of a timestamp


def as_times(values: pa.Array, kind: str, shown_as: str) -> pa.Array:
    """The numbers as dates, timestamps or durations, if their format is one of those."""
    counts = values.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
    if period := re.match(r"%-?t([wmqhy])", shown_as):
        return _first_days(counts, period[1])
    calendar, name = _CALENDARS[kind], shown_as.rstrip(".0123456789")
    origin = np.datetime64(calendar.origin, "s").astype(float)
    if re.fullmatch(calendar.date, name):
        days = np.floor((origin + calendar.seconds_in_date * counts) / DAY)
        return timestamps(DAY * days).cast(pa.date32())
    seconds = calendar.seconds_in_tick * counts
    if re.fullmatch(calendar.duration, name) and not (seconds > _LONGEST_DURATION).any():
        return timestamps(seconds).view(pa.duration("us"))
    if re.fullmatch(f"{calendar.timestamp}|{calendar.duration}", name):
        return timestamps(origin + seconds)
    return values


def _first_days(counts: Floats, unit: str) -> pa.Array:
    """The first day of each of Stata's periods, which count from 1960 with 52 weeks a year."""
    whole = np.nan_to_num(counts).astype(np.int64)
    if unit == "w":
        days = (np.datetime64("1960") + whole // 52).astype("M8[D]") + 7 * (whole % 52)
    else:
        days = np.datetime64("1960-01") + whole * _MONTHS[unit] - (12 * 1960 if unit == "y" else 0)
    return timestamps(np.where(np.isnan(counts), np.nan, days.astype("M8[s]").astype(float)))
