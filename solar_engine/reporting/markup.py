"""A table as HTML and as tab-separated text: for a page, a report and the clipboard."""

from html import escape

from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.formats import inert, printable

_RULE = "1px solid #888"
# Word and Excel read only styles that stand on the cell. Excel takes the last as "this is text".
_CELL = "padding:2px 8px;vertical-align:top;"
_NUMBER, _TEXT = "text-align:right;white-space:nowrap;", "text-align:left;mso-number-format:'\\@';"


def safe(text: str) -> str:
    return escape(printable(text))


def table_html(shown: DisplayTable) -> str:
    """A table as HTML, with three rules as in a journal, and its foot as the last row."""
    kinds = [_CELL + (_NUMBER if is_numeric else _TEXT) for is_numeric in shown.is_numeric]
    rules = f"border-top:{_RULE};border-bottom:{_RULE};white-space:normal;vertical-align:bottom"
    head = "".join(
        f'<th scope="col" style="{kind}{rules}">{safe(name)}</th>'
        for kind, name in zip(kinds, shown.table.columns, strict=True)
    )
    rows = []
    for place, cells in enumerate(shown.lines):
        rule = f"border-bottom:{_RULE};" if place == len(shown.table) - 1 else ""
        styles = [kind + rule for kind in kinds]
        styles[0] += "padding-left:24px" if place in shown.indented else ""
        row = (f'<td style="{x}">{safe(cell)}</td>' for x, cell in zip(styles, cells, strict=True))
        rows.append(f"<tr>{''.join(row)}</tr>")
    notes = "<br>".join(map(safe, shown.foot))
    foot = f'<td colspan="{len(kinds)}" style="{_CELL}{_TEXT}font-size:85%">{notes}</td>'
    rows += [f"<tr>{foot}</tr>"] if notes else []
    return (
        f'<table style="border-collapse:collapse"><thead><tr>{head}</tr></thead>'
        f"<tbody>{''.join(rows)}</tbody></table>"
    )


def table_text(shown: DisplayTable) -> str:
    """A table as tab-separated text, in which no cell turns into a formula or into several."""

    def cell(text: str, is_numeric: bool = False) -> str:
        text = " ".join(printable(text).split())
        if not is_numeric:
            text = str(inert(text))
        return '"{}"'.format(text.replace('"', '""')) if text.startswith('"') else text

    rows = (map(cell, cells, shown.is_numeric) for cells in shown.lines)
    return "\n".join(
        map("\t".join, [map(cell, shown.table), *rows, *([cell(x)] for x in shown.foot)])
    )
