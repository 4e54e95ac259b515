"""Fonts for a figure's text, in whichever writing system the user's names have."""

from contextlib import suppress
from functools import cache
from typing import Any

from matplotlib import font_manager
from matplotlib.font_manager import FontProperties

from solar_engine.reporting.figures.style import unmarked
from solar_engine.reporting.formats import code_point, printable

INK, POINTS_A_PIXEL = "#222222", 0.72
_FONT = "DejaVu Sans"  # it comes with Matplotlib
_NARROWER = 0.88  # that font is wider than a browser's


def text_and_font(marked: str, size: float) -> tuple[str, dict[str, Any]]:
    """A Plotly text without its markup, and the options that make Matplotlib draw it literally."""
    words = printable(unmarked(marked)).replace("\t", " ").replace("\r", " ")
    families = {letter: _family_with(letter) for letter in words if letter != "\n"}
    words = "".join(code_point(x) if families.get(x) == "" else x for x in words)
    font = FontProperties(
        family=list(dict.fromkeys(filter(None, [_FONT, *families.values()]))),
        size=size * POINTS_A_PIXEL * _NARROWER,
        weight="bold" if marked.startswith("<b>") else "normal",
    )
    colour = "#5A5F68" if marked.lstrip().startswith('<span style="fill-opacity') else INK
    return words, {"fontproperties": font, "color": colour, "parse_math": False}


@cache
def _family_with(letter: str) -> str:
    """The name of an installed font that has this letter; blank if none has."""
    fonts = font_manager.fontManager.ttflist
    plain = (x for x in fonts if x.style == "normal" and "Last Resort" not in x.name)
    for font in sorted(plain, key=lambda x: (x.name != _FONT, "Sans" not in x.name, x.name)):
        with suppress(OSError, RuntimeError):  # a font may be damaged, or hold only bitmaps
            if font_manager.get_font(font.fname).get_char_index(ord(letter)):
                return font.name
    return ""
