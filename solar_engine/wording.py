"""Small pieces of English for notes and summaries."""

from collections.abc import Iterable


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """As in: 1 row; 1,200 rows."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Iterable[object], most: int = 6) -> str:
    """As in: a, b and c; or a, b and 7 more."""
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def quoted(text: object, longest: int = 60) -> str:
    """A user's name or cell, set off from our own words."""
    words = " ".join(str(text).split())
    return f"“{words if len(words) <= longest else words[: longest - 1] + '…'}”"


def named(items: Iterable[object], most: int = 6) -> str:
    return listed(map(quoted, items), most)
