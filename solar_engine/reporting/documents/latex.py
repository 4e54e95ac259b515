"""The report in LaTeX. It compiles by itself; another document that inputs it gets its tables."""

from solar_engine.analysis.record import AnalysisRecord
from solar_engine.reporting.blocks import APPENDIX, Heading, Text
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.documents.outline import title_of
from solar_engine.reporting.documents.pages import Picture, column_shares, printed, stays_with_next
from solar_engine.reporting.documents.tex_text import CJK, OTHER_SCRIPT, escaped, font_of
from solar_engine.reporting.static_figures.tikz import tikz_picture

_ANY_ENGINE = "% !TeX program = pdflatex\n% Compile with pdfLaTeX, XeLaTeX or LuaLaTeX."
_UNICODE_ENGINE = """% !TeX program = xelatex
% Compile with XeLaTeX or LuaLaTeX: some names have letters that pdfLaTeX lacks.
% If a letter prints as its code, name a font that has it in \\solarscript or \\solarcjk."""
_START = r"""% In another document, \input gives the tables alone. They need
% \usepackage[T1]{fontenc} (or fontspec) and \usepackage{booktabs,longtable}.
\expandafter\ifx\csname @nodocument\endcsname\relax
\long\def\solarreport#1{}
\else
\long\def\solarreport#1{#1}
\fi
\solarreport{\documentclass[10pt,a4paper]{article}
\usepackage[margin=21mm]{geometry}
\usepackage{booktabs,longtable,graphicx,tikz,parskip}
FONTS
\setcounter{secnumdepth}{0}\emergencystretch=3em\raggedbottom\tracinglostchars=2
\begin{document}}
\providecommand{\solarscript}{}\providecommand{\solarcjk}{}
% A caption is numbered by the document that inputs it, or else as in the report.
\def\solarcaption#1#2#3{\caption{#3}}
\solarreport{\def\solarcaption#1#2#3{\multicolumn{#1}{@{}l@{}}{\rlap{\parbox[b]{\linewidth}{%
\raggedright\normalsize\bfseries #2. #3\strut}}}}}"""
_LATIN_FONTS = r"\usepackage[T1]{fontenc}\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}"
# The first that is installed is used. Each list ends with one of TeX Live's own.
_FONTS = {
    OTHER_SCRIPT: ["DejaVu Serif", "Times New Roman", "Noto Serif", "FreeSerif.otf"],
    CJK: ["Noto Serif CJK SC", "Noto Sans CJK SC", "Songti SC", "SimSun", "FandolSong-Regular.otf"],
}
# TeX would leave out a letter that its font lacks. This makes the letter print its code instead.
_CODE_IF_MISSING = r"""\def\solarletter#1#2{\providecommand#1{}\AtBeginDocument{%
\setbox0\hbox{#1\iffontchar\font"#2 \else
\global\catcode"#2=13 \lccode`\~="#2 \lowercase{\gdef~}{{\rmfamily[U+#2]}\allowbreak}\fi}}}"""
# Starts a new page unless a heading and some lines still fit.
_ROOM = r"\par\ifdim\dimexpr\pagegoal-\pagetotal<140pt\relax\newpage\fi"
_ROLES = {
    "plain": "{}",
    "answer": r"\textbf{{{}}}\nopagebreak",
    "warning": r"\emph{{{}}}",
    "note": r"{{\footnotesize {}\par}}",
    "reference": r"{{\raggedright\hangindent=2em {}\par}}",
}


def latex_text(record: AnalysisRecord) -> str:
    parts = [_standalone(rf"{{\raggedright\LARGE\bfseries {escaped(title_of(record))}\par}}")]
    section = r"\section"
    heading: list[str] = []
    for block in printed(record, with_all_figures=False):
        if not isinstance(block, Heading):  # a heading over figures alone is left out
            parts, heading = [*parts, *heading], []
        match block:
            case Heading(text) if block is APPENDIX:
                parts.append(_standalone(rf"\clearpage\section{{{text}}}"))
                section = r"\subsection"
            case Heading(text):
                heading = [_standalone(f"{_ROOM}{section}{{{escaped(text)}}}")]
            case Text(text, role):
                parts.append(_standalone(_ROLES[role].format(escaped(text))))
            case DisplayTable():
                parts.append(_table(block))
            case Picture():
                parts.append(_standalone(_figure(block)))
    body = "\n\n".join([*parts, _standalone(r"\end{document}")])
    letters = sorted((font, x) for x in set(body) if (font := font_of(x)))
    engine = _UNICODE_ENGINE if letters else _ANY_ENGINE
    fonts = _unicode_fonts(letters) if letters else _LATIN_FONTS
    return f"{engine}\n{_START.replace('FONTS', fonts)}\n\n{body}\n"


def _standalone(text: str) -> str:
    """Wrap LaTeX so that it is left out when another document inputs the file."""
    return rf"\solarreport{{{text}}}"


def _unicode_fonts(letters: list[tuple[str, str]]) -> str:
    """The preamble that loads fonts for non-Latin letters, given as (font command, letter)."""
    return "\n".join(
        [
            r"\usepackage{fontspec}",
            *map(_font, dict(letters)),
            _CODE_IF_MISSING,
            *(rf"\solarletter{font}{{{ord(letter):04X}}}" for font, letter in letters),
        ]
    )


def _font(command: str) -> str:
    """The LaTeX that binds a font command to the first of its candidate fonts to be installed."""
    choice = ""
    for name in reversed(_FONTS[command]):
        chosen = rf"\newfontfamily{command}{{{name}}}[Scale=0.9]"
        choice = f"\\IfFontExistsTF{{{name}}}{{{chosen}}}{{%\n{choice}}}"
    return choice


def _table(display: DisplayTable) -> str:
    shares, count = column_shares(display), len(display.table.columns)
    widths = [rf"\dimexpr{0.999 * share:.4f}\linewidth-2\tabcolsep\relax" for share in shares]
    sides = [
        r"\raggedleft " if is_numeric else r"\raggedright " for is_numeric in display.is_numeric
    ]

    def row(cells: list[str], place: int) -> str:
        texts = [rf"\textbf{{{escaped(x)}}}" if place < 0 else escaped(x) for x in cells]
        texts[0] = (r"\leftskip=1em " if place in display.indented else "") + texts[0]
        line = " & ".join(side + text for side, text in zip(sides, texts, strict=True))
        return line + (
            r"\tabularnewline*" if stays_with_next(display, place) else r"\tabularnewline"
        )

    number, _, caption = display.caption.partition(". ")
    head = [r"\toprule", row(list(display.table.columns), -1), r"\midrule"]
    notes = r"\par ".join(map(escaped, display.foot))
    foot = rf"\multicolumn{{{count}}}{{@{{}}p{{0.99\linewidth}}@{{}}}}{{\scriptsize {notes}}}"
    return "\n".join(
        [
            r"{\footnotesize\setlength{\tabcolsep}{4pt}\setlength{\LTleft}{0pt}",
            rf"\begin{{longtable}}{{{''.join(f'p{{{width}}}' for width in widths)}}}",
            rf"\solarcaption{{{count}}}{{{number}}}{{{escaped(caption)}}}\tabularnewline",
            *[*head, r"\endfirsthead", *head, r"\endhead"],
            *[r"\bottomrule", *([rf"{foot}\tabularnewline"] if notes else []), r"\endlastfoot"],
            *(row(cells, place) for place, cells in enumerate(display.lines)),
            r"\end{longtable}}",
        ]
    )


def _figure(picture: Picture) -> str:
    return "\n".join(
        [
            rf"\begin{{minipage}}{{\linewidth}}\textbf{{{escaped(picture.caption)}}}\par\smallskip",
            rf"\resizebox{{\linewidth}}{{!}}{{{tikz_picture(picture.figure, escaped)}}}\par",
            rf"\footnotesize {escaped(picture.key)}\end{{minipage}}",
        ]
    )
