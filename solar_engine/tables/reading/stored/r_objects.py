"""R's serialisation format, parsed as far as it holds data. Code is stepped over, and never run.

The rdata package gives up on a whole workspace at a raw vector or a fitted glm, and cuts `5:1`
short, so it does not serve here.
"""

import io
import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from solar_engine.tables.reading.stored.decoding import Decoder

# R's own numbers for its types.
SYMBOL, PAIRS, ENVIRONMENT, CHARACTERS, LOGICAL, INTEGER, REAL, COMPLEX = 1, 2, 4, 9, 10, 13, 14, 15
TEXT, LIST, EXPRESSIONS, BYTECODE, POINTER, WEAK_REFERENCE, RAW, S4 = 16, 19, 20, 21, 22, 23, 24, 25
COMPACT, SHARED_CELL, SHARED_CELL_AGAIN, REFERENCE = 238, 244, 243, 255
_LINKED = {PAIRS, 3, 5, 6, 17}  # also functions, promises, calls and their dots
_CELLS, _CELLS_WITH_ATTRIBUTES = {PAIRS, 6}, {239, 240}  # of the calls inside bytecode
_BUILT_IN, _PACKAGES = {7, 8}, {247, 248, 249}
_CONSTANTS = {241, 242, 250, 251, 252, 253, 254}  # NULL, the global environment and the like
_HAS_ATTRIBUTES, _HAS_TAG, _IS_LATIN1, _IS_UTF8 = 1 << 9, 1 << 10, 1 << 14, 1 << 15
_DTYPES = {LOGICAL: "i4", INTEGER: "i4", REAL: "f8", COMPLEX: "c16", RAW: "u1"}
_ESCAPES = dict(zip(b"abtnvfr", b"\a\b\t\n\v\f\r", strict=True))
MISSING_INTEGER = -(2**31)


@dataclass(slots=True)
class RObject:
    """An object of R with its attributes. Only a vector or a list has values."""

    kind: int
    values: Any = ()  # an array or a range of numbers, or a list of texts or of objects
    attributes: dict[str, "RObject"] = field(default_factory=dict)

    def __getitem__(self, attribute: str) -> "RObject":
        return self.attributes.get(attribute) or RObject(0)


class Parser:
    """Reads an unpacked .rds or .RData file. A workspace comes out as a named list."""

    def __init__(self, content: bytes, decode: Decoder) -> None:
        self.unmarked: set[bytes] = set()  # the texts beyond ASCII that state no encoding
        self._decode = decode
        self._references: list[RObject] = []
        self._file, self._size = io.BytesIO(content), len(content)
        if content.startswith(b"RD"):
            self._file.readline()
        form = self._file.readline().strip()
        self._is_ascii, self._is_big_endian = form == b"A", form == b"X"
        version, _, _ = self._integer(), self._integer(), self._integer()
        self.native_encoding = self._string(self._integer()).decode() if version > 2 else "utf-8"

    def read(self, flags: int | None = None) -> RObject:
        """Read the next object. `flags` is its first number, if that has been read already."""
        flags = self._integer() if flags is None else flags
        found = RObject(kind := flags & 255)
        if kind == REFERENCE:
            return self._references[(flags >> 8 or self._integer()) - 1]
        if kind == PAIRS:
            return self._pairs(flags)
        if kind == COMPACT:
            return self._compact()
        if kind in _LINKED:
            self._skip(_n_links(flags))
            return found
        if kind in (SYMBOL, ENVIRONMENT, POINTER, WEAK_REFERENCE, *_PACKAGES):
            self._references.append(found)
        if kind in _DTYPES:
            found.values = self._numbers(kind, self._length())
        elif kind in (TEXT, SYMBOL):
            found.values = [self._text() for _ in range(self._length() if kind == TEXT else 1)]
        elif kind in (LIST, EXPRESSIONS):
            found.values = [self.read() for _ in range(self._length())]
        else:
            self._skip_contents(kind)
        if flags & _HAS_ATTRIBUTES:
            found.attributes = by_name(self.read())
        return found

    def _pairs(self, flags: int) -> RObject:
        names, values = [], []
        while flags & 255 == PAIRS:
            self._skip(bool(flags & _HAS_ATTRIBUTES))
            names.append(next(iter(self.read().values), "") if flags & _HAS_TAG else "")
            values.append(self.read())
            flags = self._integer()
        self.read(flags)
        return RObject(LIST, values, {"names": RObject(TEXT, names)})

    def _compact(self) -> RObject:
        """Read a vector that R keeps as a recipe (ALTREP). A sequence stays a range until used."""
        recipe, state, attributes = self.read(), self.read(), by_name(self.read())
        name, kind = recipe.values[0].values[0], int(recipe.values[2].values[0])
        if name in ("compact_intseq", "compact_realseq"):
            length, start, step = map(int, state.values)
            return RObject(kind, range(start, start + length * step, step), attributes)
        if name == "deferred_string" or name.startswith("wrap_"):  # the former's text is numbers
            return RObject(kind, state.values[0].values, attributes)
        return RObject(COMPACT)

    def _skip(self, n_objects: int) -> None:
        """Step over objects by counting, since a long formula nests deeper than Python recurses."""
        while n_objects:
            n_objects -= 1
            if (flags := self._integer()) & 255 in _LINKED:
                n_objects += _n_links(flags)
            else:
                self.read(flags)

    def _skip_contents(self, kind: int) -> None:
        if kind == ENVIRONMENT:
            self._integer()
            self._skip(4)
        elif kind in _PACKAGES:
            self._integer()
            self._skip(self._length())
        elif kind == POINTER:
            self._skip(2)
        elif kind in (CHARACTERS, *_BUILT_IN):
            if (length := self._integer()) >= 0:
                self._string(length)
        elif kind == BYTECODE:
            self._integer()
            self._skip_bytecode()
        elif kind not in (S4, WEAK_REFERENCE, *_CONSTANTS):
            raise ValueError(f"R has no type {kind}")

    def _skip_bytecode(self) -> None:
        self._skip(1)
        n_parts = self._length()
        while n_parts:
            n_parts -= 1
            if (kind := self._integer()) == SHARED_CELL:
                _, kind = self._integer(), self._integer()
            if kind == SHARED_CELL_AGAIN:
                self._integer()
            elif kind in _CELLS | _CELLS_WITH_ATTRIBUTES:
                self._skip(1 + (kind in _CELLS_WITH_ATTRIBUTES))
                n_parts += 2
            elif kind == BYTECODE:
                self._skip_bytecode()
            else:
                self._skip(1)

    def _text(self) -> str | None:
        flags, length = self._integer(), self._integer()
        if length < 0:
            return None
        if (raw := self._string(length)).isascii() or flags & _IS_UTF8:
            return raw.decode(errors="replace")
        if flags & _IS_LATIN1:
            return raw.decode("cp1252", "replace")  # as R does
        self.unmarked.add(raw)
        return self._decode(raw)

    def _length(self) -> int:
        if not 0 <= (length := self._integer()) <= self._size:
            raise ValueError("a vector is longer than the file")
        return length

    def _integer(self) -> int:
        if self._is_ascii:
            return int(self._file.readline())
        order: Any = "big" if self._is_big_endian else "little"
        return int.from_bytes(self._bytes(4), order, signed=True)

    def _numbers(self, kind: int, length: int) -> np.ndarray:
        dtype = np.dtype(_DTYPES[kind])
        if not self._is_ascii:
            stored = dtype.newbyteorder(">" if self._is_big_endian else "<")
            return np.frombuffer(self._bytes(length * dtype.itemsize), stored).astype(dtype)
        words = (self._file.readline().strip() for _ in range(length * (1 + (kind == COMPLEX))))
        if kind == RAW:
            return np.array([int(word, 16) for word in words], dtype)
        if dtype.kind == "i":
            return np.array([MISSING_INTEGER if x == b"NA" else int(x) for x in words], dtype)
        return np.array([_real(word.decode()) for word in words]).view(dtype)

    def _string(self, length: int) -> bytes:
        if not self._is_ascii:
            return self._bytes(length)
        return re.sub(rb"\\([0-7]{3}|.)", _unescaped, self._file.readline().strip())

    def _bytes(self, length: int) -> bytes:
        if len(raw := self._file.read(length)) != length:
            raise EOFError
        return raw


def by_name(items: RObject) -> dict[str, RObject]:
    """The items of a named list, as a dictionary."""
    return dict(zip(items["names"].values, items.values, strict=False))


def _n_links(flags: int) -> int:
    return 2 + bool(flags & _HAS_ATTRIBUTES) + bool(flags & _HAS_TAG)


def _real(word: str) -> float:
    return np.nan if word == "NA" else float.fromhex(word) if "x" in word else float(word)


def _unescaped(escape: re.Match[bytes]) -> bytes:
    code = escape[1]
    return bytes([int(code, 8) if len(code) == 3 else _ESCAPES.get(code[0], code[0])])
