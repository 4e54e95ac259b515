"""Which of a file's several tables to read: a sheet, a member of an archive, or an R object."""

from collections.abc import Collection, Mapping

from solar_engine.messages import Remedy, refusal
from solar_engine.tables.reading.table import Log
from solar_engine.wording import briefly, folded, named, quoted

_MOST_OFFERED = 4


def first_large(sizes: Mapping[str, int]) -> str:
    """The first part with a fifth of the largest's size, since a cover sheet or read-me is tiny."""
    return next(name for name, size in sizes.items() if size >= max(sizes.values()) / 5)


def spelled(chosen: str, names: Collection[str]) -> str | None:
    """The name that `chosen` means, whatever its case and spacing; None if there is none."""
    return next((x for x in (chosen, *names) if x in names and folded(x) == folded(chosen)), None)


def find_part(chosen: str, names: Collection[str], whole: str, part: str) -> str:
    if (name := spelled(chosen, names)) is None:
        raise refusal(
            f"The {whole} has no {part} {quoted(chosen)}. It has {named(names)}.",
            code="no-such-sheet",
        )
    return name


def doubt_the_choice(name: str, names: Collection[str], part: str, log: Log) -> None:
    """Warn that other sheets, files or tables hold data too, and offer them."""
    if others := [other for other in names if other != name]:
        log.doubt(
            "several-tables",
            f"Read the {part} {quoted(name)}. There is also data in {named(others)}.",
            "Set the sheet if the table is there.",
            *(
                Remedy(f"Use the {part} {briefly([x])}", reading={"sheet": x})
                for x in [name, *others[:_MOST_OFFERED]]
            ),
        )
