"""Whether 01/02/2024 is in February or in January."""

from collections import defaultdict
from collections.abc import Mapping

from solar_engine.messages import Remedy, refusal
from solar_engine.runtime.arrays import Indices
from solar_engine.tables.reading.cells.dates import LAST_SHORT_YEAR, Dates, Timestamps
from solar_engine.tables.reading.grid import Cells
from solar_engine.tables.reading.table import Log, Notation
from solar_engine.wording import named, quoted

WORDS = {True: "day first", False: "month first"}
REMARKS = {  # by the trait of the dates, which is also the code of the note
    "two-digit-years": f"Took two-digit years in {{}} to lie from {1901 + LAST_SHORT_YEAR} to "
    f"{2000 + LAST_SHORT_YEAR}.",
    "times-in-utc": "Converted the times in {} to UTC.",
    "day-counts-as-dates": "Read the numbers in {} as a spreadsheet's count of days.",
}
ORDERS = [Remedy(f"Read dates {WORDS[x]}", reading={"day_first": x}) for x in WORDS]


def settle_dates(
    columns: Mapping[str, Dates],
    cells: Mapping[str, Cells],
    row_numbers: Indices,
    chosen: bool | None,
    fitted: Mapping[str, Notation],
    log: Log,
) -> dict[str, Timestamps]:
    """Give each column of dates its final values, with the day or the month first.

    A column's own cells count first, then the user's choice, then the other columns. New rows
    follow their fitted column where they are unsure, and get a doubt where they contradict it.
    """
    proven = {
        name: [order for order in WORDS if dates.only(order).any()]
        for name, dates in columns.items()
    }
    elsewhere = {order for orders in proven.values() for order in orders}
    settled, by_wording = {}, defaultdict(list)
    for name, dates in columns.items():
        own = proven[name]
        if len(own) == 2 and chosen is None and dates.either.any():
            one, other = (int(dates.only(order).argmax()) for order in WORDS)
            raise refusal(
                f"{quoted(name)} has the day first in row {row_numbers[one]:,} "
                f"({quoted(cells[name][one])}) and the month first in row {row_numbers[other]:,} "
                f"({quoted(cells[name][other])}). Correct the dates, or set the date order.",
                *ORDERS,
                code="mixed-date-orders",
                columns=[name],
            )
        if len(own) == 1:
            order = own[0]
        elif chosen is not None:
            order = bool(chosen)
        else:
            certain = len(elsewhere) == 1 or "dots" in dates.traits
            order = (
                min(elsewhere)
                if len(elsewhere) == 1
                else certain or not _is_monthly(dates.month_first)
            )
            if (habit := fitted.get(name, {}).get("day_first")) is not None and dates.either.any():
                if not certain:
                    order = habit
                    log.note_as_fitted([name], "dates")
                certain = order == habit
            if dates.either.any() and not certain:
                log.doubt(
                    "date-order",
                    f"Dates in {quoted(name)}, like {quoted(cells[name][dates.either.argmax()])}, "
                    f"may have the day or the month first. They were read {WORDS[order]}.",
                    "Set the date order if this is wrong.",
                    *ORDERS,
                    columns=[name],
                )
        if len(own) == 2 or (chosen is not None and order != chosen):
            log.doubt(
                "other-date-order",
                f"Some dates in {quoted(name)} can only be read "
                f"{WORDS[not (order if chosen is None else chosen)]}, and were read so.",
                "Correct the dates if the column mixes two orders.",
                columns=[name],
            )
        settled[name] = dates.under(order)
        if "order" in dates.traits:
            log.day_first = log.notations[name]["day_first"] = order
        by_wording[f", {WORDS[order]}" if "order" in dates.traits else ""].append(name)
    for wording, names in by_wording.items():
        log.note("dates", f"Read {named(names)} as dates{wording}.", columns=names)
    for code, remark in REMARKS.items():
        if names := [name for name, dates in columns.items() if code in dates.traits]:
            log.note(code, remark.format(named(names)), columns=names)
    return settled


def _is_monthly(timestamps: Timestamps) -> bool:
    """Whether all dates are the first of a month, which is likelier than all being in January."""
    return bool((timestamps.astype("M8[D]") == timestamps.astype("M8[M]")).all())
