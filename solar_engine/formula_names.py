"""How a column's name is written in a formula. Messages of any layer may offer one."""

import re

KEYWORDS = ("and", "or", "not", "in", "true", "false")
QUOTES = "'\"‘’‚“”„«»"
# Not \w, which lacks the vowel signs of scripts such as Devanagari and Thai.
_LETTER = rf"[^\s\x00-\x40\[-^`{{-\x7f{QUOTES}≠≤≥−×÷（），]"
BARE_NAME = re.compile(rf"{_LETTER}(?:{_LETTER}|[0-9.])*+")


def in_formula(column: str) -> str:
    """A column's name as a formula spells it."""
    if BARE_NAME.fullmatch(column) and column.lower() not in KEYWORDS:
        return column
    return "`" + column.replace("`", "``") + "`"
