"""Parsing a column of cells as dates."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from solar_engine.runtime.arrays import Mask
from solar_engine.tables.reading.cells.missing import is_missing
from solar_engine.tables.reading.grid import Cells, distinct

Timestamps = NDArray[np.datetime64]
Parts = dict[str, str]  # of one date, as written

MONTH_NAMES = (
    "january januar janvier enero gennaio janeiro jänner",
    "february februar février febrero febbraio fevereiro",
    "march märz mars marzo março mrz",
    "april avril abril aprile",
    "may mai mayo maggio maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août agosto",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dicembre dezembro",
)
MONTHS = {
    name[:length]: month
    for month, names in enumerate(MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, None)
    if name[:length] != "jui"  # juin or juillet
}
TIME = (
    r"(?:(?:t|,? +|:)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d+)?))?"
    r" ?(?P<half>[ap]m)? ?(?P<zone>z|utc|gmt|[-+]\d\d(?::?\d\d)?)?)?"
)
WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
YEAR, DAY = r"(?P<year>\d{4}|\d\d)", r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
NAME = r"(?P<name>[^\W\d_]{3,10})\.?"
FORMS = [
    re.compile(form)
    for form in (
        rf"(?P<year>\d{{4}})(?:[-/.年] ?)(?P<month>\d\d?)(?:[-/.月] ?)(?P<day>\d\d?)日?{TIME}",
        rf"(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<other>\d\d?)(?P=mark) ?{YEAR}{TIME}",
        rf"{WEEKDAY}{DAY}[- /]?{NAME},?[- /]?{YEAR}{TIME}",
        rf"{WEEKDAY}{NAME}[- ]{DAY},?[- ]{YEAR}{TIME}",
        rf"{NAME}[- ](?P<year>\d{{4}})",
        r"(?P<year>(?:19|20)\d\d)[-/m](?P<month>\d\d)",
        r"(?P<month>\d\d?)/(?P<year>(?:19|20)\d\d)",
        r"(?P<year>\d{4})[- ]?q(?P<quarter>[1-4])",
        r"q(?P<quarter>[1-4])[- ](?P<year>\d{4})",
    )
]
DAY_COUNT = re.compile(r"(?P<serial>\d{5}(?:[.,]\d+)?)(?:e0)?")
NEAR_YEARS = 15
# Only when the user says that the column holds dates: 20240131, 2024, or Excel's count of days.
NUMBER_FORMS = [
    re.compile(r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)"),
    re.compile(r"(?P<year>\d{4})(?P<month>\d\d)?"),
    DAY_COUNT,
]
EXCEL_EPOCH = datetime(1899, 12, 30)
LAST_SHORT_YEAR = 68  # as in POSIX: 68 is 2068, and 69 is 1969


@dataclass(frozen=True)
class Dates:
    """A column's dates read day first and month first; the same where the order is not in doubt."""

    day_first: Timestamps
    month_first: Timestamps
    strays: Mask
    traits: frozenset[str] = frozenset()  # that some cell has; see `_traits`

    def only(self, day_first: bool) -> Mask:
        """Which cells are valid dates in the given order and not in the other."""
        by_day, by_month = ~np.isnat(self.day_first), ~np.isnat(self.month_first)
        return by_day & ~by_month if day_first else by_month & ~by_day

    @property
    def either(self) -> Mask:
        """Which cells give a different valid date in each order."""
        both = ~np.isnat(self.day_first) & ~np.isnat(self.month_first)
        return both & (self.day_first != self.month_first)

    def under(self, day_first: bool) -> Timestamps:
        """The column's dates, with the cells that fit both orders read in the given one."""
        return np.where(
            self.only(True) | (self.either & day_first), self.day_first, self.month_first
        )


def date_parts(cell: str, *, from_numbers: bool = False) -> Parts | None:
    """The year, month and other parts of a cell as written, or None if it is no date."""
    if not 4 <= len(cell) <= 50:
        return None
    for form in FORMS + NUMBER_FORMS if from_numbers else FORMS:
        if found := form.fullmatch(cell.lower()):
            parts = {key: text for key, text in found.groupdict().items() if text}
            is_version = parts.get("mark") == "." and len(cell) < 8  # 1.2.10
            if not is_version and parts.get("name", "may") in MONTHS:
                return parts
    return None


def dates_in(cells: Cells, *, from_numbers: bool = False) -> Dates:
    missing = is_missing(cells)
    present = pc.if_else(missing, None, cells)
    with suppress(pa.ArrowInvalid):  # ISO 8601, the fast way
        present.slice(0, 100).cast(pa.timestamp("us"))
        timestamps = present.cast(pa.timestamp("us")).to_numpy()
        return Dates(timestamps, timestamps, np.zeros(len(cells), bool))
    texts, codes = distinct(cells)
    found = [date_parts(text, from_numbers=from_numbers) for text in texts]
    found = _with_day_counts(texts, found)
    day_first, month_first = (
        np.array([_timestamp(parts, order) if parts else None for parts in found], "M8[us]")[codes]
        for order in (True, False)
    )
    seen = {trait for parts in found if parts for trait in _traits(parts)}
    strays = np.isnat(day_first) & np.isnat(month_first) & ~missing
    return Dates(day_first, month_first, strays, frozenset(seen))


def _with_day_counts(texts: list[str], found: list[Parts | None]) -> list[Parts | None]:
    """Add as dates the five-digit numbers that, as day counts, fall among the written dates.

    These are dates that lost their format in a spreadsheet.
    """
    counts = {i: x.groupdict() for i, text in enumerate(texts) if (x := DAY_COUNT.fullmatch(text))}
    if not counts:
        return found
    years = [day.year for parts in found if parts and (day := _timestamp(parts, True))] or [0]
    first, last = min(years) - NEAR_YEARS, max(years) + NEAR_YEARS
    near = {
        i: x for i, x in counts.items() if (day := _timestamp(x, True)) and first < day.year < last
    }
    return [near.get(i, parts) for i, parts in enumerate(found)]


def _traits(parts: Parts) -> list[str]:
    """The features of one written date that call for a note, or that bear on its order."""
    traits = {
        "two-digit-years": len(parts.get("year", "")) == 2,
        "times-in-utc": "zone" in parts,
        "day-counts-as-dates": "serial" in parts,
        "dots": parts.get("mark") == ".",
        "order": "first" in parts,
    }
    return [trait for trait, holds in traits.items() if holds]


def _timestamp(parts: Parts, day_first: bool) -> datetime | None:
    if "serial" in parts:
        return EXCEL_EPOCH + timedelta(days=float(parts["serial"].replace(",", ".")))
    year = int(parts["year"])
    if len(parts["year"]) == 2:
        year += 2000 if year <= LAST_SHORT_YEAR else 1900
    day, month = int(parts.get("day", 1)), int(parts.get("month", 1))
    if "first" in parts:
        first, other = int(parts["first"]), int(parts["other"])
        day, month = (first, other) if day_first else (other, first)
    elif "name" in parts:
        month = MONTHS[parts["name"]]
    elif "quarter" in parts:
        month = 3 * int(parts["quarter"]) - 2
    hour = int(parts.get("hour", 0))
    if "half" in parts:
        hour = hour % 12 + 12 * (parts["half"] == "pm")
    shift = timedelta(seconds=float(parts.get("second", 0)))
    if (zone := parts.get("zone", "z").replace(":", ""))[0] in "+-":
        shift -= timedelta(hours=int(zone[:3]), minutes=int(zone[0] + (zone[3:] or "0")))
    try:
        return datetime(year, month, day, hour, int(parts.get("minute", 0))) + shift
    except (ValueError, OverflowError):
        return None
