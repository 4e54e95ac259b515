"""From a user's work to the bytes of a `.solar` file."""

import io
from dataclasses import asdict, fields
from typing import Any

import numpy as np

from solar_engine.analysis.predicting.predictor import Predictor
from solar_engine.analysis.questions import QUESTIONS
from solar_engine.analysis.record import Work
from solar_engine.analysis.registry import METHODS
from solar_engine.analysis.running.analysis import Analysis
from solar_engine.analysis.saved.archive import pack
from solar_engine.analysis.saved.messages import record_messages
from solar_engine.analysis.saved.schema import to_json
from solar_engine.analysis.versions import versions


def saved_bytes(work: Work, *, with_data: bool) -> bytes:
    predictor, results = Predictor.of(work), work.results
    document: dict[str, Any] = {
        "made_with": versions(),
        "title": work.title,
        "file_name": work.file_name,
        "report": {"title": work.report_title, "names": work.names},
        "reading": work.reading,
        "analysis": _every_setting(
            work.analysis.spelled_as(dict.fromkeys(work.table.frame.columns))
        ),
        "predictor": vars(predictor) | {"encoding": _fields(predictor.encoding)},
        "results": {
            "methods": {
                model.key: {"evidence": model.evidence, "seconds": model.seconds}
                for model in work.models
            },
            "failures": results.failures,
            "notes": results.notes,
            "out_of_sample": work.out_of_sample,
        },
        **{
            name: question.to_record(work.answers[name]) if name in work.answers else None
            for name, question in QUESTIONS.items()
        },
        "data": None,
    }
    members: dict[str, bytes] = {}
    if with_data:
        document["data"], members = _data(work)
    record_messages(document)
    return pack(to_json(document), members)


def _every_setting(analysis: Analysis) -> dict[str, Any]:
    """With the defaults written out, so that changing one later cannot change this analysis."""
    options = {
        x: {**method.defaults, **analysis.options.get(x, {})} for x, method in METHODS.items()
    }
    return vars(analysis) | {"options": options}


def _fields(record: Any) -> dict[str, Any]:
    """Unlike `vars`, this leaves out what the record has cached."""
    return {field.name: getattr(record, field.name) for field in fields(record)}


def _data(work: Work) -> tuple[dict[str, Any], dict[str, bytes]]:
    """The file, and what was made of it, so that a later reader's guesses can change nothing."""
    design, table, parquet = work.results.design, work.table, io.BytesIO()
    table.frame.to_parquet(parquet, index=False)
    plan = design.plan
    predictions = {
        x: y for x, y in dict(work.unseen.predictions).items() if x in work.results.methods
    }
    record = {
        "notes": table.notes,
        "doubts": table.doubts,
        "dialect": asdict(table.dialect),
        "labels": table.labels,
        "unseen": list(predictions),
        "plan": vars(plan) | {"choices": vars(plan.choices)},
        "columns": [
            {k: v for k, v in _fields(c).items() if k != "values"} for c in design.columns.values()
        ],
    }
    values = np.array([column.values for column in design.columns.values()], dtype="<f8")
    return record, {
        "source": work.content,
        "table.parquet": parquet.getvalue(),
        "columns.f64": values.tobytes(),
        "unseen.f64": np.array(list(predictions.values()), dtype="<f8").tobytes(),
    }
