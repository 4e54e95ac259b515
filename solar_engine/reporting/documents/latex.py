"""The report's tables in LaTeX."""

from solar_engine.analysis.work import Work
from solar_engine.reporting.documents.outline import outline
from solar_engine.reporting.sheet import Sheet

_ESCAPES = str.maketrans(
    {sign: f"\\{sign}" for sign in "#$%&_{}"}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\textquotedbl{}",
        "`": r"\textasciigrave{}",
        "[": "{[}",  # after a row's end, [ and * would be read as its options
        "*": "{*}",
        "²": r"\textsuperscript{2}",
        "×": r"\texttimes{}",
        "\N{MINUS SIGN}": r"\textminus{}",
        "′": "'",
    }
)
_WRAPPED_FROM = 40  # letters


def latex_text(work: Work) -> str:
    preamble = r"% Needs \usepackage[T1]{fontenc} and \usepackage{booktabs,longtable}."
    tables = [_table(block) for block in outline(work) if isinstance(block, Sheet)]
    return "\n\n".join([preamble, *tables]) + "\n"


def escaped(text: str) -> str:
    return " ".join(text.split()).translate(_ESCAPES)


def _table(sheet: Sheet) -> str:
    cells = sheet.cells
    is_long = [any(len(text) > _WRAPPED_FROM for text in cells[name]) for name in cells]
    alignment = "".join(
        rf"p{{{0.55 / sum(is_long):.2f}\linewidth}}" if long else "r" if is_numeric else "l"
        for long, is_numeric in zip(is_long, sheet.is_numeric, strict=True)
    )
    head, *rows = (
        " & ".join(map(escaped, row)) + r" \\" for row in [list(cells), *cells.to_numpy()]
    )
    start = [
        rf"\begin{{longtable}}{{{alignment}}}",
        rf"\caption{{{escaped(sheet.name)}}} \\",
        r"\toprule",
    ]
    return "\n".join(
        [*start, head, r"\midrule", r"\endhead", *rows, r"\bottomrule", r"\end{longtable}"]
    )
