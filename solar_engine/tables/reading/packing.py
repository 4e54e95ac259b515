"""Unpacking a compressed file or an archive. The limit on size holds for what comes out."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
from collections.abc import Callable
from typing import IO, Any, NamedTuple

from solar_engine.messages import refusal
from solar_engine.tables import limits
from solar_engine.tables.reading.choosing import doubt_the_choice, first_large, spelled
from solar_engine.tables.reading.table import Log

_STREAMS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_MOST_LAYERS = 3  # R compresses its files, and they may come in an archive
_OFFICE_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "content.xml"}
_NO_TABLE = re.compile(
    r"(?i)(^|/)(\.|__MACOSX/|read_?me|licen[cs]e)|(/|\.(pdf|docx?|html?|xml|json|md|png|jpe?g))$"
)


class Unpacked(NamedTuple):
    content: bytes
    member: str | None = None  # the one that was read, of an archive's several
    members: tuple[str, ...] = ()


def unpacked(content: bytes, chosen: str | None, log: Log) -> Unpacked:
    found = Unpacked(content)
    for _ in range(_MOST_LAYERS):
        stream = io.BytesIO(found.content)
        if opener := next(
            (x for sign, x in _STREAMS.items() if re.match(sign, found.content)), None
        ):
            found = found._replace(content=_within_limit(opener(stream)))
        elif found.content.startswith(b"PK\x03\x04") and _is_archive(stream):
            found = _member(zipfile.ZipFile(stream), chosen, log)
        else:
            return found
    raise refusal(
        "The file is compressed several times over. Unpack it, then try again.",
        code="nested-archives",
    )


def _is_archive(stream: IO[bytes]) -> bool:
    """Whether a file is a ZIP archive, and not a workbook, which a damaged one likelier is."""
    return zipfile.is_zipfile(stream) and _OFFICE_PARTS.isdisjoint(
        zipfile.ZipFile(stream).namelist()
    )


def _member(archive: zipfile.ZipFile, chosen: str | None, log: Log) -> Unpacked:
    sizes = {
        x.filename: x.file_size for x in archive.infolist() if not _NO_TABLE.search(x.filename)
    }
    if not sizes:
        raise refusal(
            "The ZIP archive holds no file that could be a table.", code="no-table-in-file"
        )
    if (name := spelled(chosen or "", sizes)) is None:  # a sheet may be meant
        doubt_the_choice(name := first_large(sizes), sizes, "file", log)
    content = _within_limit(archive.open(name))
    return Unpacked(content, name, tuple(sizes)) if len(sizes) > 1 else Unpacked(content)


def _within_limit(stream: IO[bytes]) -> bytes:
    """Read a stream, but refuse it once it passes the limit, since a stated size can lie."""
    with stream, io.BytesIO() as content:
        while piece := stream.read(2**22):
            content.write(piece)
            if content.tell() > limits.MOST_BYTES:
                raise refusal(
                    f"Unpacked, the file is over the limit of {limits.MOST_BYTES // 2**20:,} MB. "
                    "Save only the rows and columns that you need.",
                    code="file-too-large",
                )
        return content.getvalue()
