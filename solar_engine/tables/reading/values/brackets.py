"""Whether (94.8) among bare numbers is negative, as in accounts, or an uncertain 94.8."""

from collections.abc import Mapping

import numpy as np

from solar_engine.tables import remedies
from solar_engine.tables.reading.cells.numbers import Numbers
from solar_engine.tables.reading.table import Log, Notation
from solar_engine.wording import named

FEWEST_BARE = 20
TELLING_SHARE = 0.25  # of the columns with brackets, that settles them all


def settle_brackets(
    columns: Mapping[str, Numbers], fitted: Mapping[str, Notation], log: Log
) -> None:
    """Give bracketed numbers their sign: the fitted column's, else the one that suits the rest."""
    columns = {name: x for name, x in columns.items() if x.in_brackets.any()}
    signs = {name: sign for name in columns if (sign := fitted.get(name, {}).get("bracket_sign"))}
    log.note_as_fitted(signs, "numbers in brackets")
    for name in signs:
        if columns[name].is_bracketed:  # which leaves nothing to doubt, or to take for ratings
            columns[name].is_bracketed, columns[name].phrases = False, None
    mixed = {
        name: x for name, x in columns.items() if not (name in signs or x.is_bracketed or x.phrases)
    }
    if mixed:
        signs |= dict.fromkeys(mixed, _guess_sign(mixed, bool(fitted), log))
    for name, numbers in columns.items():
        if name in signs:
            signed = np.copysign(numbers.values, signs[name])
            numbers.values = np.where(numbers.in_brackets, signed, numbers.values)
        if total := np.nansum(numbers.values[numbers.in_brackets]):
            log.notations[name]["bracket_sign"] = 1 if total > 0 else -1


def _guess_sign(mixed: Mapping[str, Numbers], are_new_rows: bool, log: Log) -> int:
    """The sign of bracketed numbers among bare ones: -1, unless they only fit without a minus."""
    read = f"Read the numbers in brackets in {named(mixed)} as"
    if sum(map(_fit_without_minus, mixed.values())) >= TELLING_SHARE * len(mixed):
        log.doubt(
            "brackets-positive",
            f"{read} positive, since they then lie among the other values.",
            "Brackets often mark an uncertain figure. If they mean minus here, write a minus sign.",
            remedies.read_as("category", mixed),
            columns=mixed,
        )
        return 1
    if are_new_rows:
        advice = "The model has no record of brackets there. Remove them if they do not mean minus."
        log.doubt("brackets-negative", f"{read} negative.", advice, columns=mixed)
    else:
        log.note("brackets-negative", f"{read} negative.", columns=mixed)
    return -1


def _fit_without_minus(numbers: Numbers) -> bool:
    """Whether bracketed numbers lie among the bare ones, and as losses would leave a gap at 0."""
    sizes = -numbers.values[numbers.in_brackets]
    bare = numbers.values[~numbers.in_brackets & np.isfinite(numbers.values)]
    if len(bare) < max(FEWEST_BARE, len(sizes)):
        return False
    low, high = np.quantile(bare, [0.05, 0.95])
    return bool(low > high / 4 and low / 2 < np.median(sizes) < 2 * high)
