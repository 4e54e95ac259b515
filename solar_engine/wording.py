"""Small pieces of English for notes and summaries, and forgiving ways to match names."""

import difflib
import unicodedata
from collections.abc import Collection, Iterable
from decimal import Decimal

from solar_engine.errors import InputError


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """A count with its noun in the singular or plural, as in: 1 row; 1,200 rows."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def spelled(count: int) -> str:
    """A count as a word if it is under ten, and otherwise in digits."""
    words = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
    return words[count] if count < len(words) else f"{count:,}"


def figure(value: float) -> str:
    """A cell's number as text, with enough digits to find it in the file."""
    return f"{value:.10g}"


def listed(items: Iterable[object], most: int = 6) -> str:
    """The items as an English list of at most `most` parts: a, b and c; or a, b and 7 more."""
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def quoted(text: object, longest: int = 60) -> str:
    """A user's name or cell in quotation marks, shortened if it is long."""
    words = " ".join(str(text).split())
    return f"“{words if len(words) <= longest else words[: longest - 1] + '…'}”"


def named(items: Iterable[object], most: int = 6) -> str:
    """The items, each in quotation marks, as an English list."""
    return listed(map(quoted, items), most)


def folded(text: str) -> str:
    """A key that is equal for texts that differ only in letter case, spacing or Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def find_column(name: str, columns: Collection[str]) -> str:
    """The column that `name` means. A near miss is only suggested, never taken."""
    if name in columns:
        return name
    matches = [column for column in columns if folded(column) == folded(name)]
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise InputError(f"{quoted(name)} fits {named(matches)}. Spell it exactly.")
    by_folded = {folded(column): column for column in columns}
    close = difflib.get_close_matches(folded(name), by_folded, n=1)
    hint = f"Did you mean {quoted(by_folded[close[0]])}?" if close else f"It has {named(columns)}."
    raise InputError(f"The table has no column {quoted(name)}. {hint}")


def capital(words: str) -> str:
    """The words with a capital first letter. Unlike `str.capitalize`, it keeps an acronym."""
    return words[:1].upper() + words[1:]


def uncapitalized(words: str) -> str:
    """The words with a small first letter, to stand within a sentence."""
    return words[:1].lower() + words[1:]


def rounded(value: float, digits: int) -> str:
    """A number as text, to so many significant `digits` and never with an exponent."""
    short = float(f"{value:.{digits}g}")
    if abs(short) >= 1000 and short.is_integer():
        return f"{short:,.0f}"
    return f"{Decimal(repr(short)).normalize():f}"


def briefly(names: Iterable[str]) -> str:
    """A list of names that is short enough for a button."""
    return listed((quoted(name, 24) for name in names), most=3)


def with_article(noun: str) -> str:
    """The noun after "a" or "an", as in: an odds ratio; a rate ratio."""
    return f"{'an' if noun[0] in 'aeiouAEIOU' else 'a'} {noun}"
