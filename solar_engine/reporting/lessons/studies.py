"""How a simulation's results are shown: their tables, names and digits."""

from dataclasses import replace

import pandas as pd

from solar_engine.reporting import formats
from solar_engine.reporting.display_table import DisplayTable

# `solar study` keeps the names on the left, which are mostly the papers' own.
_PLAIN_NAMES = {
    "Solar + hold-out": "Solar, then a t-test",
    "bsolar-3": "Bootstrap solar, 3 resamples",
    "bsolar-5": "Bootstrap solar, 5 resamples",
    "bsolar-10H": "Bootstrap solar, 10 resamples",
    "bsolar-10 frequency": "Bootstrap solar frequency",
    "bolasso-S": "Bolasso, 90% of resamples",
    "bolasso-H": "Bolasso, every resample",
    "Safe rule": "Shortcut: the safe rule",
    "Strong rule": "Shortcut: the strong rule",
    "Naive": "Test on the same rows",
    "Hold-out average": "Test on halves of them",
    "Hard": "Keep or drop",
    "Bridge (power ½)": "Square root",
    "all correlated": "All correlated",
    "neighbours correlated": "Neighbours correlated",
    "IND": "Independent",
    "BLOCK": "Blocks, true ones scattered",
    "GROUP": "Blocks, true ones together",
    "TOEP": "Blocks of alternating sign",
    "1. Entry orders": "Entry orders",
    "2. Scores": "Points",
    "3. Their average": "Their average",
    "4. The cut": "The cut",
    "I: x1, x2, x3, x4, x5, x6": "The truth: x1 to x6",
    "II: x5, x6, x7, x8": "Rival: x5, x6, x7, x8",
    "III: x3, x4, x5, x6, x7": "Rival: x3, x4, x5, x6, x7",
    "IV: x1, x2, x5, x6, x8": "Rival: x1, x2, x5, x6, x8",
    "linear": "Price, tested on random rows",
    "log": "Log price, tested on random rows",
    "log, by suburb": "Log price, tested on new suburbs",
    "fdr": "false discovery rate",
}


def means_table(means: pd.DataFrame) -> DisplayTable:
    return DisplayTable("Means", means.drop(columns="repeats")).without_empty_columns()


def detail_table(detail: pd.DataFrame) -> DisplayTable:
    return DisplayTable("The first data set", detail).without_empty_columns()


def plain_name(value: object) -> str:
    """The name that a learner sees for a setting's value, or for a row or column of results."""
    return _PLAIN_NAMES.get(str(value), str(value))


def with_plain_names(display: DisplayTable) -> DisplayTable:
    return replace(display, table=display.table.replace(_PLAIN_NAMES).rename(columns=plain_name))


def tenths(count: float) -> str:
    """An average count to one decimal, or to more where that would make it look whole."""
    texts = (f"{count:.{decimals}f}" for decimals in (1, 2, 3))
    return next((text for text in texts if not float(text).is_integer()), f"{count:.0f}")


def whole_percent(share: float) -> str:
    """A share as a whole percentage, with more digits where it would round to 0% or 100%."""
    return f"{share:.0%}" if 0.01 <= share <= 0.99 else formats.percent(share)


def hundredths(value: float) -> str:
    return formats.with_decimals(value, 2)
