"""The report as one HTML file, which needs no network."""

from html import escape

import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from solar_engine.analysis.work import Work
from solar_engine.reporting.blocks import Block, Heading, Text
from solar_engine.reporting.documents.outline import outline
from solar_engine.reporting.sheet import Sheet

_PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data: blob:;
  style-src 'unsafe-inline'; script-src 'unsafe-inline' 'unsafe-eval'">
<title>{title}</title><style>{style}</style><script>{plotly}</script></head>
<body><h1>{title}</h1>
{body}
</body></html>
"""
# 680 pixels fill the text of an A4 or Letter page, so figures print as they are on screen.
_STYLE = """
body { font: 14px/1.5 system-ui, sans-serif; color: #222; width: 680px; margin: 2em auto; }
h1 { overflow-wrap: anywhere; } h2 { border-bottom: 1px solid #bbb; margin-top: 1.8em; }
h2, h3, .answer { break-after: avoid; } .answer { font-weight: 600; }
.warning { border-left: 4px solid #B45309; padding-left: .8em; } .note { margin: .3em 0; }
table { border-collapse: collapse; width: 100%; font-size: 12px; }
th, td { border-bottom: 1px solid #ddd; padding: 3px 6px; text-align: left; vertical-align: top; }
td:not(.number) { overflow-wrap: anywhere; min-width: 7em; } .number { text-align: right; }
td.number { white-space: nowrap; }
figure, tr { break-inside: avoid; } figure { margin: 1em 0; }
button { font: inherit; font-size: 12px; } @media print { button { display: none; } }
"""
_WIDTH = 680
_OPEN_ROWS = 30


def report_html(work: Work) -> str:
    body = "\n".join(map(_block, outline(work)))
    return _PAGE.format(title=escape(work.title), style=_STYLE, plotly=get_plotlyjs(), body=body)


def _block(block: Block) -> str:
    match block:
        case Heading(text):
            return f"<h2>{escape(text)}</h2>"
        case Text(text, role):
            return f'<p class="{role}">{escape(text)}</p>'
        case Sheet():
            return _table(block)
    return "\n".join(map(_figure, block()))


def _table(sheet: Sheet) -> str:
    kinds = [' class="number"' if is_numeric else "" for is_numeric in sheet.is_numeric]

    def row(tag: str, cells: list[str]) -> str:
        return (
            "<tr>"
            + "".join(
                f"<{tag}{kind}>{escape(cell)}</{tag}>"
                for kind, cell in zip(kinds, cells, strict=True)
            )
            + "</tr>"
        )

    def table(rows: list[str]) -> str:
        head = row("th", list(sheet.table.columns))
        return f"<table><thead>{head}</thead><tbody>{''.join(rows)}</tbody></table>"

    rows = [row("td", cells) + "\n" for cells in sheet.cells.to_numpy().tolist()]
    shown = f"<h3>{escape(sheet.name)}</h3>{table(rows[:_OPEN_ROWS])}"
    if folded := rows[_OPEN_ROWS:]:  # they print only when opened
        shown += f"<details><summary>The other {len(folded):,}</summary>{table(folded)}</details>"
    return shown


def _figure(figure: go.Figure) -> str:
    figure.update_layout(template="plotly_white", width=_WIDTH)
    config = {"displayModeBar": False, "showSendToCloud": False}
    chart = figure.to_html(full_html=False, include_plotlyjs=False, config=config)
    buttons = " ".join(
        "<button "
        "onclick=\"Plotly.downloadImage(this.parentNode.querySelector('.plotly-graph-div'), "
        f"{{format: '{kind}', scale: {scale}, filename: 'figure'}})\">Save as "
        f"{kind.upper()}</button>"
        for kind, scale in (("svg", 1), ("png", 3))
    )
    return f"<figure>{chart}{buttons}</figure>"
