"""What users take away. Each format renders the one outline of `outline.py`."""

from importlib import import_module

from solar_engine.analysis.record import AnalysisRecord


def document_bytes(kind: str, record: AnalysisRecord, data_path: str) -> bytes:
    """A format's libraries are slow to import, so each waits until it is wanted."""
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
