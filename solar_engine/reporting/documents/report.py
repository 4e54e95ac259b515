"""The report as one HTML file, which needs no network."""

from dataclasses import replace

from plotly.offline import get_plotlyjs

from solar_engine.analysis.record import AnalysisRecord
from solar_engine.reporting.blocks import APPENDIX, Heading, Text
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.documents.outline import title_of
from solar_engine.reporting.documents.pages import Picture, Printed, printed
from solar_engine.reporting.markup import safe, table_html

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
_STYLE = """
body { font: 13px/1.4 system-ui, sans-serif; color: #222; width: 680px; margin: 2em auto; }
h1, p, td { overflow-wrap: anywhere; } h2 { border-bottom: 1px solid #bbb; margin-top: 1.6em; }
h3, figcaption { font-size: 13px; font-weight: 600; margin: 1.2em 0 .3em; }
h2, h3, .answer { break-after: avoid; } .answer { font-weight: 600; }
.warning { border-left: 4px solid #B45309; padding-left: .8em; }
.note { margin: .3em 0; font-size: 11px; } .reference { padding-left: 2em; text-indent: -2em; }
table { width: 100%; font-size: 12px; line-height: 1.25; } td:first-child { min-width: 9em; }
figure, tr { break-inside: avoid; } figure { margin: 0; } .appendix { break-before: page; }
button { font: inherit; font-size: 11px; }
@media print { button { display: none; } body { margin: 0 auto; } }
"""
_OPEN_ROWS = 30


def report_html(record: AnalysisRecord) -> str:
    body = "\n".join(map(_block, printed(record, is_whole=True)))
    return _PAGE.format(
        title=safe(title_of(record)), style=_STYLE, plotly=get_plotlyjs(), body=body
    )


def _block(block: Printed) -> str:
    match block:
        case Heading(text) if block is APPENDIX:
            return f'<h1 class="appendix">{text}</h1>'
        case Heading(text):
            return f"<h2>{safe(text)}</h2>"
        case Text(text, role):
            return f'<p class="{role}">{safe(text)}</p>'
        case DisplayTable():
            return f"<h3>{safe(block.caption)}</h3>{_table(block)}"
    return _figure(block)


def _table(display: DisplayTable) -> str:
    if len(display.table) <= _OPEN_ROWS or display.is_journal:
        return table_html(display)
    shown = replace(display, table=display.table[:_OPEN_ROWS])
    folded = replace(display, table=display.table[_OPEN_ROWS:], foot=())  # printed only if opened
    return (
        f"{table_html(shown)}<details><summary>The other {len(folded.table):,} rows"
        f"</summary>{table_html(folded)}</details>"
    )


def _figure(picture: Picture) -> str:
    config = {"displayModeBar": False, "showSendToCloud": False}
    chart = picture.figure.to_html(full_html=False, include_plotlyjs=False, config=config)
    buttons = " ".join(
        "<button "
        "onclick=\"Plotly.downloadImage(this.parentNode.querySelector('.plotly-graph-div'), "
        f"{{format: '{kind}', scale: {scale}, filename: 'figure'}})\">Save as "
        f"{kind.upper()}</button>"
        for kind, scale in (("svg", 1), ("png", 3))
    )
    caption, key = safe(picture.caption), safe(picture.key)
    return (
        f'<figure><figcaption>{caption}</figcaption>{chart}<p class="note">{key}</p>{buttons}'
        "</figure>"
    )
