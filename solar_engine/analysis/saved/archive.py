"""The container: a ZIP of one JSON document and, if wished, the data. Nothing in it is run."""

import io
import json
import os
import shutil
import uuid
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from solar_engine.errors import InputError
from solar_engine.tables.limits import MOST_BYTES

FORMAT, VERSION = "solar-analysis", 3
MOST_UNPACKED = 8 * MOST_BYTES
_DOCUMENT = "analysis.json"


def pack(document: Mapping[str, Any], members: Mapping[str, bytes]) -> bytes:
    try:
        text = json.dumps({"format": FORMAT, "version": VERSION, **document}, allow_nan=False)
    except (TypeError, ValueError) as error:
        raise InputError(f"An option of the analysis cannot be saved: {error}") from error
    parts = {_DOCUMENT: text.encode(), **members}
    _check_sizes({name: len(content) for name, content in parts.items()})
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def unpack(content: bytes) -> tuple[dict[str, Any], dict[str, bytes]]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        entries = archive.infolist()
        _check_sizes({f"{k}:{entry.filename}": entry.file_size for k, entry in enumerate(entries)})

        def read(name: str) -> bytes:
            with archive.open(name) as member:  # never more than the size that was checked
                return member.read(archive.getinfo(name).file_size + 1)

        document = json.loads(read(_DOCUMENT))
        if document["format"] != FORMAT or document["version"] < 1:
            raise ValueError("not this format")
        if document["version"] > VERSION:
            raise InputError(
                f"The file was saved by a newer Solar (format {document['version']}; this one "
                f"reads up to {VERSION}). Update Solar to open it."
            )
        return document, {name: read(name) for name in archive.namelist() if name != _DOCUMENT}


def _check_sizes(sizes: Mapping[str, int]) -> None:
    document = sum(size for name, size in sizes.items() if name.endswith(_DOCUMENT))
    if sum(sizes.values()) > MOST_UNPACKED or document > MOST_BYTES:
        raise InputError(
            f"The saved analysis is too large: {sum(sizes.values()) // 2**20:,} MB unpacked. The "
            f"limits are {MOST_BYTES // 2**20:,} MB for the models and {MOST_UNPACKED // 2**20:,} "
            "MB in all."
        )


def write_atomically(path: str | Path, content: bytes) -> None:
    """Write a file whole or not at all. It keeps its mode, and a link to it stays one."""
    given = Path(path)
    try:
        if given.exists() and not given.is_file():  # a pipe or a device
            given.write_bytes(content)
        else:
            _replace(Path(os.path.realpath(given)), content)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error


def _replace(target: Path, content: bytes) -> None:
    draft = target.parent / f".{uuid.uuid4().hex}.part"
    try:
        with draft.open("xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
