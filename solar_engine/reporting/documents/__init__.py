"""The documents that users download. Every report format renders the outline of `outline.py`."""

from importlib import import_module

from solar_engine.analysis.record import AnalysisRecord


def document_bytes(kind: str, record: AnalysisRecord, data_path: str) -> bytes:
    """Write one kind of document. Its libraries are slow to load, so they are imported here."""
    module = import_module(f"{__name__}.{kind}")
    match kind:
        case "word":
            return module.word_bytes(record)
        case "workbook":
            return module.workbook_bytes(record)
        case "report":
            return module.report_html(record).encode()
        case "latex":
            return module.latex_text(record).encode()
    return module.script_text(record, data_path).encode()
