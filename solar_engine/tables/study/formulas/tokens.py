"""Cutting a formula into its numbers, names, texts and symbols."""

import re
from dataclasses import dataclass
from typing import Literal

from solar_engine.errors import InputError
from solar_engine.formula_names import BARE_NAME, KEYWORDS, QUOTES
from solar_engine.wording import quoted

MOST_CHARACTERS = 50_000
_SYNONYMS = {"=": "==", "<>": "!=", "≠": "!=", "≤": "<=", "≥": ">=", "**": "^", "!": "not"}
_SYNONYMS |= {"&": "and", "&&": "and", "|": "or", "||": "or", "−": "-", "×": "*", "÷": "/"}
_SYNONYMS |= {"（": "(", "）": ")", "，": ","}
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    rf"|(?P<word>{BARE_NAME.pattern})"
    r"|(?P<name>`(?:[^`]|``)*+`)"
    r"""|(?P<text>'(?:[^']|'')*+'|"(?:[^"]|"")*+"|[‘’‚][^‘’]*[‘’]|[“”„][^“”]*[“”]|«[^»]*»)"""
    r"|(?P<symbol>\*\*|[=!<>]=|<>|&&|\|\||[-+*/^%()<>=!&|,≠≤≥−×÷（），])"
    r"|(?P<stray>\S)"
)


@dataclass(frozen=True)
class Place:
    """A stretch of a formula, as the bounds of a slice."""

    start: int
    stop: int

    def to(self, last: "Place") -> "Place":
        return Place(self.start, last.stop)

    def replaced(self, formula: str, words: str) -> str:
        """The formula with other words in this place."""
        return formula[: self.start] + words + formula[self.stop :]


class FormulaError(InputError):
    """What is wrong at one place of a formula, and perhaps what was `meant` to stand there."""

    def __init__(self, why: str, place: Place, meant: str | None = None) -> None:
        super().__init__(why)
        self.place, self.meant = place, meant


@dataclass(frozen=True)
class Token:
    """One piece of a formula. A `word` is a bare name, and a `name` stood in backticks."""

    kind: Literal["number", "word", "name", "text", "symbol", "end"]
    text: str  # without its quotes
    place: Place


def tokens_of(formula: str) -> list[Token]:
    """The tokens of a formula, of which the last marks its end."""
    if len(formula) > MOST_CHARACTERS:
        raise FormulaError(
            f"It has {len(formula):,} characters, and may have {MOST_CHARACTERS:,}.",
            Place(MOST_CHARACTERS, len(formula)),
        )
    end = Token("end", "", Place(len(formula), len(formula)))
    return [*map(_token, _TOKEN.finditer(formula)), end]


def _token(match: re.Match[str]) -> Token:
    text, place = match[0], Place(*match.span())
    match match.lastgroup:
        case "number":
            return Token("number", text, place)
        case "word" if text.lower() in KEYWORDS:
            return Token("symbol", text.lower(), place)
        case "word":
            return Token("word", text, place)
        case "name" | "text":
            inner = text[1:-1].replace(2 * text[0], text[0])
            return Token("name" if text[0] == "`" else "text", inner, place)
        case "symbol":
            return Token("symbol", _SYNONYMS.get(text, text), place)
    if text in f"`{QUOTES}":
        raise FormulaError("This quotation mark is never closed.", place)
    why = f"{quoted(text)} has no meaning here. If it is part of a name, put that in `backticks`."
    raise FormulaError(why, place)
