"""Escaping any text, so that LaTeX prints all of it and runs none of it."""

import re
import unicodedata
from itertools import groupby

from solar_engine.reporting.formats import code_point

CJK, OTHER_SCRIPT = r"\solarcjk", r"\solarscript"
_COMMANDS = {
    "\\": "textbackslash",
    "^": "textasciicircum",
    "~": "textasciitilde",
    "<": "textless",
    ">": "textgreater",
    "|": "textbar",
    '"': "textquotedbl",
    "`": "textasciigrave",
    "×": "texttimes",
    "\N{MINUS SIGN}": "textminus",
    "·": "textperiodcentered",
    "…": "dots",
}
_RAISED = "²³ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖ"
_ESCAPES = (
    {sign: f"\\{sign}" for sign in "#$%&_{}"}
    | {sign: f"\\{name}{{}}" for sign, name in _COMMANDS.items()}
    | {x: rf"\textsuperscript{{{unicodedata.normalize('NFKC', x)}}}" for x in _RAISED}
    # After a row's end, [ and * would be read as its options. Two hyphens would become a dash.
    | {"[": "{[}", "*": "{*}", "-": "-{}", ",": ",{}", "′": "'"}
    | {"≈": r"$\approx$", "≤": r"$\leq$", "≥": r"$\geq$", "\N{NO-BREAK SPACE}": "~"}
    | {"✓": r"$\surd$"}  # \checkmark would need a package
)
_IN_EVERY_ENGINE = "–—‘’“”€£¥§°±µ¿¡«»ŁłŒœŠšŽžČčŘřĚěŃńŚśŹźŻżĆćĘęĄąŐőŰűĞğİıŞş"
_LONG_WORD = re.compile(r"\S{13,}")
_BREAK = "\0"  # marks a possible line break; the text's own control codes are gone by then


def escaped(text: str) -> str:
    text = " ".join(filter(None, re.split(r"[ \t\r\n]", unicodedata.normalize("NFC", text))))
    text = "".join(letter if _is_printable(letter) else code_point(letter) for letter in text)
    parts = []
    for font, run in groupby(_LONG_WORD.sub(_with_breaks, text), font_of):
        letters = (_BREAK if font == CJK else "").join(_ESCAPES.get(x, x) for x in run)
        parts.append(f"{{{font}{{}}{letters}}}" if font else letters)
    # The braces that prevent a ligature are needed only before the same sign.
    return re.sub(r"([-,])\{\}(?!\1)", r"\1", "".join(parts)).replace(_BREAK, r"\allowbreak{}")


def _is_printable(letter: str) -> bool:
    """Whether TeX can print the letter: it is no control code, emoji or replacement character."""
    kind = unicodedata.category(letter)
    is_emoji = kind == "So" and (
        ord(letter) > 0xFFFF or unicodedata.east_asian_width(letter) == "W"
    )
    return kind[0] != "C" and kind not in ("Zl", "Zp") and not is_emoji and letter != "\ufffd"


def font_of(letter: str) -> str:
    """The command of the special font that a letter needs; blank if every TeX engine has it."""
    if letter.isascii() or letter in _ESCAPES or letter in _IN_EVERY_ENGINE or "À" <= letter <= "ÿ":
        return ""
    return CJK if unicodedata.east_asian_width(letter) in "WFH" else OTHER_SCRIPT


def _with_breaks(match: re.Match[str]) -> str:
    """Mark where a long name may break: after its separators, and within a very long stretch."""
    word = match[0]
    if not any(map(str.isalpha, word)):
        return word
    return re.sub(r"[^\W_]{16}(?=[^\W_]{3})|[_/.=](?=\w)", rf"\g<0>{_BREAK}", word)
