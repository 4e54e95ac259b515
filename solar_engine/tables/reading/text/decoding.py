"""From bytes in any encoding to UTF-8."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import pyarrow as pa
from charset_normalizer import from_bytes

from solar_engine.messages import Remedy, refusal
from solar_engine.tables.reading.table import Log
from solar_engine.wording import quoted

BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it begins with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CODE_PAGES = [
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "gb18030", "cp949", "big5", "euc_jp", "koi8_r", "mac_roman", "cp850"),
]
LIKELIEST, MOST_READINGS = ["cp1252", "cp1250", "mac_roman", "cp1251"], 3
DETECT_ENCODING = Remedy("Detect the encoding", reading={"encoding": None})
SAMPLE_BYTES = 2**16
CONTROL_BYTES = re.compile(rb"[\x01-\x08\x0e-\x19\x1c-\x1e]")
FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][ @-~\x80-\xff]*")
UNDECODED = re.compile("[\udc80-\udcff]")
# What other code pages look like when read as Western: runs of accents, or signs inside words.
NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0]{3}|[A-Za-z][¡-©«¬®¯±³¶¸¹»-¿†‡‰‚„Ž‹][a-z]|[ƒˆ\ufffd]")


def as_utf8(content: bytes, encoding: str | None, log: Log) -> tuple[bytes, str]:
    """The text in UTF-8 with a line feed ending each line, and the encoding that it had."""
    if encoding is None and (encoding := _wide_encoding(content)):
        log.note("wide-encoding", f"Read the text as {encoding.upper()}.")
    if encoding:
        content = _recoded(content, encoding)
    sample = content[:SAMPLE_BYTES]
    if len(CONTROL_BYTES.findall(sample)) > 1 + len(sample) / 100:
        raise refusal(
            "The file is not a table that Solar can read. Save it as CSV, Excel, Parquet, Stata "
            "or SPSS. If it is text, set the encoding.",
            code="not-a-table",
        )
    content = content.removeprefix(codecs.BOM_UTF8)
    if not _is_utf8(content):
        content, encoding = _from_code_page(content, log)
    if b"\0" in content:
        content = content.replace(b"\0", b"")
        log.note("nul-characters", "Removed NUL characters from the text.")
    if b"\r" in content:
        content = _without_lone_returns(content)
    return content.removesuffix(b"\x1a"), encoding or "utf-8"


def _without_lone_returns(content: bytes) -> bytes:
    if b"\r\r\n" in content[:SAMPLE_BYTES]:  # a Windows line end, translated twice
        content = content.replace(b"\r\r\n", b"\n")
    return re.sub(rb"\r(?!\n)", b"\n", content)


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    sample = content[:SAMPLE_BYTES]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if abs(even - odd) > len(sample) / 4:  # digits and separators have a zero half in UTF-16
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _recoded(content: bytes, encoding: str) -> bytes:
    try:
        return content.decode(encoding).encode()
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise refusal(
            f"Line {line:,} is not valid {encoding} text. Set another encoding, or save the file "
            "again as UTF-8.",
            DETECT_ENCODING,
            code="wrong-encoding",
        ) from error


def _is_utf8(content: bytes) -> bool:
    """Whether bytes are valid UTF-8, checked in place since decoding would copy the file."""
    if content.isascii():
        return True
    offsets = pa.array([0, len(content)], pa.int64()).buffers()[1]
    try:
        pa.LargeStringArray.from_buffers(1, offsets, pa.py_buffer(content)).validate(full=True)
    except pa.ArrowInvalid:
        return False
    return True


def _from_code_page(content: bytes, log: Log) -> tuple[bytes, str]:
    text = content.decode(errors="surrogateescape")
    first = UNDECODED.search(text)
    assert first is not None
    start = content.rfind(b"\n", 0, len(text[: first.start()].encode())) + 1
    words = FOREIGN_WORD.findall(content, start, start + 4 * SAMPLE_BYTES)
    nearby = text[max(0, first.start() - SAMPLE_BYTES) : first.start() + SAMPLE_BYTES]
    n_bad = len(UNDECODED.findall(nearby))
    n_good = len(nearby) - len(nearby.encode("ascii", "ignore")) - n_bad
    sample = b"\n".join(list(dict.fromkeys(words))[:500])
    western = not NOT_WESTERN.search(sample.decode("cp1252", "replace"))
    if n_good > 2 * n_bad or (n_good and re.search("[À-ÿ]", nearby) and n_good >= n_bad):
        line = text.count("\n", 0, first.start()) + 1
        log.doubt(
            "mixed-encodings",
            f"The text is UTF-8 but for some characters, first on line {line:,}, which were read "
            "as Western (cp1252).",
            "Set the encoding if letters look wrong.",
            *_encoding_remedies(content, b"".join(words[:1]), ["cp1252"]),
        )
        return UNDECODED.sub(_as_western, text).encode(), "utf-8"
    guess = None if western else from_bytes(sample, cp_isolation=CODE_PAGES).best()
    encoding = guess.encoding if guess else "cp1252"
    word = b"".join(words[:1])
    log.doubt(
        "guessed-encoding",
        f"The text is not UTF-8 and does not state its encoding. It was read as {encoding}, which "
        f"gives {quoted(word.decode(encoding, 'replace'))}.",
        "Set the encoding if letters look wrong.",
        *islice(_encoding_remedies(content, word, [encoding, *LIKELIEST]), MOST_READINGS),
    )
    return content.decode(encoding, "replace").encode(), encoding


def _encoding_remedies(content: bytes, word: bytes, encodings: list[str]) -> Iterator[Remedy]:
    """Remedies that show a word in each encoding, since users know a word and not an encoding."""
    seen = set()
    for encoding in encodings:
        if (spelled := word.decode(encoding, "replace")) not in seen:
            with suppress(UnicodeError):
                content.decode(encoding)
                seen.add(spelled)
                label = f"Read it as {quoted(spelled, 16)} ({encoding})"
                yield Remedy(label, reading={"encoding": encoding})


def _as_western(escaped: re.Match[str]) -> str:
    return escaped[0].encode(errors="surrogateescape").decode("cp1252", "replace")
