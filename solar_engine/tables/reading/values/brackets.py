"""Whether (94.8) among bare numbers is negative, as in accounts, or an uncertain 94.8."""

from collections.abc import Mapping

import numpy as np

from solar_engine.tables import remedies
from solar_engine.tables.reading.cells.numbers import Numbers
from solar_engine.tables.reading.table import Log
from solar_engine.wording import named

FEWEST_BARE = 20
TELLING_SHARE = 0.25  # of the columns with brackets, that settles them all


def settle_brackets(columns: Mapping[str, Numbers], log: Log) -> None:
    """Take the minus from bracketed numbers if they only fit among the others without it."""
    mixed = {name: x for name, x in columns.items() if x.in_brackets.any() and not x.is_bracketed}
    if not mixed:
        return
    if sum(map(_fit_without_minus, mixed.values())) < TELLING_SHARE * len(mixed):
        log.note(
            "brackets-negative",
            f"Read the numbers in brackets in {named(mixed)} as negative.",
            columns=mixed,
        )
        return
    for numbers in mixed.values():
        numbers.values = np.where(numbers.in_brackets, np.abs(numbers.values), numbers.values)
    log.doubt(
        "brackets-positive",
        f"Read the numbers in brackets in {named(mixed)} as positive, since they then lie among "
        "the other values.",
        "Brackets often mark an uncertain figure. If they mean minus here, write a minus sign.",
        remedies.read_as("category", mixed),
        columns=mixed,
    )


def _fit_without_minus(numbers: Numbers) -> bool:
    """Gains and losses come close to 0 from both sides, while these would leave a wide gap."""
    sizes = -numbers.values[numbers.in_brackets]
    bare = numbers.values[~numbers.in_brackets & np.isfinite(numbers.values)]
    if len(bare) < max(FEWEST_BARE, len(sizes)):
        return False
    low, high = np.quantile(bare, [0.05, 0.95])
    return bool(low > high / 4 and low / 2 < np.median(sizes) < 2 * high)
