"""From an analysis and its results to the bytes of a `.solar` file."""

import io
from dataclasses import asdict, fields
from typing import Any

import numpy as np

from solar_engine.analysis.knowing.knowledge import knowledge_of
from solar_engine.analysis.predicting.predictor import Predictor
from solar_engine.analysis.questions import QUESTIONS
from solar_engine.analysis.record import AnalysisRecord
from solar_engine.analysis.registry import METHODS
from solar_engine.analysis.running.analysis import Analysis
from solar_engine.analysis.saved.archive import pack
from solar_engine.analysis.saved.figures import figures_record
from solar_engine.analysis.saved.knowledge import knowledge_record
from solar_engine.analysis.saved.messages import record_messages
from solar_engine.analysis.saved.schema import to_json
from solar_engine.analysis.versions import versions
from solar_engine.tables.encoding.encoding import Encoding


def saved_bytes(record: AnalysisRecord, *, with_data: bool) -> bytes:
    predictor, results = Predictor.of(record), record.results
    record.term_table().work_out_all()
    document: dict[str, Any] = {
        "made_with": versions(),
        "title": record.title,
        "file_name": record.file_name,
        "report": {"title": record.report_title, "names": record.names},
        "reading": record.reading,
        "analysis": _every_setting(
            record.analysis.spelled_as(dict.fromkeys(record.table.frame.columns))
        ),
        "predictor": vars(predictor)
        | {"encoding": _encoding(predictor.encoding), "formulas": _fields(predictor.formulas)},
        "results": {
            "methods": {
                model.key: {
                    "evidence": model.evidence,
                    "seconds": model.seconds,
                    "figures": figures_record(model),
                }
                for model in record.models
            },
            "failures": results.failures,
            "notes": results.notes,
            "out_of_sample": record.out_of_sample,
        },
        "knowledge": knowledge_record(knowledge_of(results)),
        **{
            name: question.to_record(record.answers[name]) if name in record.answers else None
            for name, question in QUESTIONS.items()
        },
        "data": None,
    }
    members: dict[str, bytes] = {}
    if with_data:
        document["data"], members = _data(record)
    record_messages(document)
    return pack(to_json(document), members)


def _every_setting(analysis: Analysis) -> dict[str, Any]:
    """An analysis's arguments with all defaults written out, so a later one cannot change it."""
    options = {
        x: {**method.defaults, **analysis.options.get(x, {})} for x, method in METHODS.items()
    }
    return vars(analysis) | {"options": options}


def _encoding(encoding: Encoding) -> dict[str, Any]:
    parts = _fields(encoding)
    parts["fillers"] = parts.pop("imputers")  # the file keeps its first name for them
    return parts


def _fields(record: Any) -> dict[str, Any]:
    """A dataclass's fields by name, without the cached values that `vars` would add."""
    return {field.name: getattr(record, field.name) for field in fields(record)}


def _data(record: AnalysisRecord) -> tuple[dict[str, Any], dict[str, bytes]]:
    """The saved data: the file and what was made of it, so a later reader can change nothing."""
    design, table, parquet = record.results.design, record.table, io.BytesIO()
    table.frame.to_parquet(parquet, index=False)
    plan = design.plan
    predictions = {
        x: y for x, y in dict(record.unseen.predictions).items() if x in record.results.methods
    }
    part = {
        "notes": table.notes,
        "dialect": asdict(table.dialect),
        "labels": table.labels,
        "unseen": list(predictions),
        "plan": vars(plan) | {"choices": vars(plan.choices)},
        "columns": [
            {k: v for k, v in _fields(c).items() if k != "values"} for c in design.columns.values()
        ],
    }
    values = np.array([column.values for column in design.columns.values()], dtype="<f8")
    return part, {
        "source": record.content,
        "table.parquet": parquet.getvalue(),
        "columns.f64": values.tobytes(),
        "unseen.f64": np.array(list(predictions.values()), dtype="<f8").tobytes(),
    }
