"""Messages in the saved document: each is a record, with its code, severity and remedies."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, fields, replace
from typing import Any, get_args

from solar_engine.analysis.questions import QUESTIONS
from solar_engine.analysis.running.analysis import Analysis
from solar_engine.messages import Message, Remedy, Severity, message_of
from solar_engine.tables.reading.options import Options

_LISTS = ("notes", "warnings")


def message_lists(document: Mapping[str, Any]) -> Iterator[tuple[dict[str, Any], str]]:
    """Each part of the document that has a list of messages, with that list's key."""
    parts = [document.get(name) for name in ("results", "data", *QUESTIONS)]
    for part in filter(None, [*parts, (document["data"] or {}).get("plan")]):
        yield from ((part, key) for key in _LISTS if key in part)


def record_messages(document: Mapping[str, Any]) -> None:
    """Turn the messages into records, in place. Without the data, a remedy could only betray it."""
    for part, key in message_lists(document):
        part[key] = [
            vars(x) | {"remedies": list(map(asdict, x.remedies if document["data"] else ()))}
            for x in map(message_of, part[key])
        ]


def revive_messages(document: Mapping[str, Any], analysis: Analysis) -> None:
    """Turn the records into messages, in place, less any remedy that this version cannot apply."""
    for part, key in message_lists(document):
        part[key] = [_message(record, analysis) for record in part[key]]


def _message(record: Mapping[str, Any], analysis: Analysis) -> Message:
    if record["severity"] not in get_args(Severity):
        raise ValueError("a message has no known severity")
    remedies = filter(None, (_usable(remedy, analysis) for remedy in record["remedies"]))
    gist, detail, code = (str(record[name]) for name in ("gist", "detail", "code"))
    columns = map(str, record["columns"])
    return Message(gist, detail, remedies, code=code, severity=record["severity"], columns=columns)


def _usable(record: Mapping[str, Any], analysis: Analysis) -> Remedy | None:
    asked = {item.name for question in QUESTIONS.values() for item in fields(question.default)}
    try:
        remedy = Remedy(**record)
        replace(analysis, **remedy.changed_settings(vars(analysis)))
        Options(**remedy.changed_reading({}))
    except (TypeError, KeyError, ValueError):
        return None
    return remedy if asked.issuperset(remedy.request) else None
