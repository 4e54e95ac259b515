"""How to decode the texts of a binary file that states no encoding, or a wrong one."""

from collections.abc import Callable, Iterable

from solar_engine.messages import refusal
from solar_engine.tables.reading.table import Log
from solar_engine.tables.reading.text.decoding import DETECT_ENCODING, as_utf8

Decoder = Callable[[bytes], str]


def decoder_of(
    texts: Iterable[bytes], chosen: str | None, log: Log, stated: str = "utf-8"
) -> Decoder:
    """A decoder for the chosen encoding, else the stated one if it fits, else a doubted guess."""
    foreign = sorted(text for text in texts if not text.isascii())
    encoding = chosen or stated
    if all(_fits(text, encoding) for text in foreign):
        return lambda text: text.decode(encoding, "replace")
    if chosen:
        raise refusal(
            f"The file's text is not valid {chosen}. Set another encoding.",
            DETECT_ENCODING,
            code="wrong-encoding",
        )
    others = [text for text in foreign if not _fits(text, "utf-8")]
    guess = as_utf8(b"\n".join(others), None, log)[1]
    # A table may be joined from two sources, but a few texts of a code page fit UTF-8 by chance.
    has_utf8 = len(others) <= len(foreign) / 2
    return lambda text: text.decode(
        "utf-8" if has_utf8 and _fits(text, "utf-8") else guess, "replace"
    )


def _fits(text: bytes, encoding: str) -> bool:
    try:
        text.decode(encoding)
    except (UnicodeError, LookupError):  # R knows encodings that Python does not
        return False
    return True
