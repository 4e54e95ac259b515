"""What users take away. Each format renders the one outline of `outline.py`."""

from importlib import import_module

from solar_engine.analysis.record import Work


def document_bytes(kind: str, work: Work, data_path: str) -> bytes:
    """A format's libraries are slow to import, so each waits until it is wanted."""
    module = import_module(f"{__name__}.{kind}")
    match kind:
        case "word":
            return module.word_bytes(work)
        case "workbook":
            return module.workbook_bytes(work)
        case "report":
            return module.report_html(work).encode()
        case "latex":
            return module.latex_text(work).encode()
    return module.script_text(work, data_path).encode()
