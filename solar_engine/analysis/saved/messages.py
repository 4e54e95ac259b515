"""Messages are saved as plain text, with their remedies in one list beside them."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, fields, replace
from typing import Any

from solar_engine.analysis.analysis import Analysis
from solar_engine.analysis.questions import QUESTIONS
from solar_engine.messages import Message, Remedy
from solar_engine.tables.reading.options import Options

_LISTS = ("notes", "warnings", "doubts")


def message_records(document: Mapping[str, Any]) -> list[dict[str, Any]]:
    found = {x: x for texts in _lists_in(document) for x in texts if isinstance(x, Message)}
    return [
        {"gist": x.gist, "detail": x.detail, "remedies": [asdict(remedy) for remedy in x.remedies]}
        for x in found
    ]


def revive_messages(document: Mapping[str, Any], analysis: Analysis) -> None:
    """In place. A remedy that this version cannot apply is dropped, and its message is kept."""
    messages: dict[str, Message] = {}
    for record in document.get("messages", []):
        remedies = (_usable(remedy, analysis) for remedy in record["remedies"])
        message = Message(record["gist"], record["detail"], filter(None, remedies))
        messages[message] = message
    for texts in _lists_in(document):
        texts[:] = [messages.get(text, text) for text in texts]


def _usable(record: Mapping[str, Any], analysis: Analysis) -> Remedy | None:
    asked = {item.name for question in QUESTIONS.values() for item in fields(question.default)}
    try:
        remedy = Remedy(**record)
        replace(analysis, **remedy.changed_settings(vars(analysis)))
        Options(**remedy.changed_reading({}))
    except (TypeError, KeyError, ValueError):
        return None
    return remedy if asked.issuperset(remedy.request) else None


def _lists_in(record: Mapping[str, Any]) -> Iterator[list[str]]:
    """Those of the results, the answers and the table, and of the table's plan."""
    parts = [record.get(name) for name in ("results", "data", *QUESTIONS)]
    for part in filter(None, [*parts, (record["data"] or {}).get("plan")]):
        yield from (part[name] for name in _LISTS if name in part)
