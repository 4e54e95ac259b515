"""Matching the words of a column's name."""

import re

from solar_engine.columns import Column

TIME_UNIT = r"(day|week|month|year|hour|minute)s|wks|yrs|hrs"


def words_of(name: str) -> list[str]:
    """The words and numbers in a name, in lower case, split at punctuation and in camelCase."""
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())


def says(column: Column, word: re.Pattern[str]) -> bool:
    """Whether the pattern matches one whole word of the column's name."""
    return any(map(word.fullmatch, words_of(column.name)))


def is_named(column: Column, name: re.Pattern[str]) -> bool:
    """Whether the pattern matches the column's whole name."""
    return bool(name.fullmatch(" ".join(words_of(column.name))))
