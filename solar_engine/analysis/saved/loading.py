"""From the bytes of a `.solar` file to an analysis and its results."""

import io
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow.parquet

from solar_engine.analysis.knowing.knowledge import Knowledge, keep_tests, knowledge_of
from solar_engine.analysis.predicting.models import Model, ModelStore
from solar_engine.analysis.predicting.predictor import Predictor
from solar_engine.analysis.predicting.shared_values import SharedValues
from solar_engine.analysis.predicting.sources import Source
from solar_engine.analysis.questions import QUESTIONS
from solar_engine.analysis.questions.records import with_tuples
from solar_engine.analysis.record import AnalysisRecord
from solar_engine.analysis.registry import METHODS
from solar_engine.analysis.running.analysis import Analysis
from solar_engine.analysis.running.results import OWN_PREFIX, RIVAL, MethodResult, Results
from solar_engine.analysis.saved.archive import unpack
from solar_engine.analysis.saved.figures import restore_figures
from solar_engine.analysis.saved.knowledge import read_knowledge
from solar_engine.analysis.saved.messages import revive_messages
from solar_engine.analysis.saved.migrations import migrated
from solar_engine.analysis.saved.schema import read_record
from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.columns import Column
from solar_engine.errors import InputError
from solar_engine.families import LEAST_SQUARES, Family, family_named
from solar_engine.tables.design import Design, encoded
from solar_engine.tables.encoding.encoding import Encoding
from solar_engine.tables.limits import check_size
from solar_engine.tables.reading import Dialect, Table
from solar_engine.tables.reading.table import Notation
from solar_engine.tables.renaming import checked_names
from solar_engine.tables.study.choices import Choices
from solar_engine.tables.study.formulas.formulas import Formulas
from solar_engine.tables.study.plan import Plan


@dataclass(frozen=True, eq=False)
class Saved:
    """What an opened `.solar` file holds."""

    title: str
    reading: dict[str, Any]
    analysis: Analysis
    predictor: Predictor
    record: AnalysisRecord | None  # if the data was saved too
    known: Knowledge  # of the predictor's terms


def open_saved(content: bytes) -> Saved:
    try:
        document, members = unpack(content)
        return _restore(migrated(document), members)
    except InputError:
        raise
    except Exception as error:  # damage can surface as almost any error of zlib, JSON or Parquet
        raise InputError(
            f"The file is damaged, or is not a saved Solar analysis ({type(error).__name__}: "
            f"{str(error)[:80]})."
        ) from error


def _restore(document: dict[str, Any], members: dict[str, bytes]) -> Saved:
    analysis = _analysis(with_tuples(document["analysis"]))
    predictor = _predictor(document["predictor"])
    title, reading = str(document["title"]), dict(document["reading"])
    known = read_knowledge(document.get("knowledge", {}), predictor.encoding.terms)
    if document["data"] is None:
        return Saved(title, reading, analysis, predictor, None, known)

    revive_messages(document, analysis)
    data, saved = document["data"], document["results"]
    design = _design(data, members["columns.f64"], predictor.encoding)
    models = {
        key: MethodResult(
            RIVAL if key == OWN_PREFIX + RIVAL.name else METHODS[key.removeprefix(OWN_PREFIX)],
            design,
            predictor.models[key].fit,
            read_record(own["evidence"], len(design.names)),
            float(own["seconds"]),
            key.startswith(OWN_PREFIX),
        )
        for key, own in saved["methods"].items()
    }
    for key, model in models.items():
        restore_figures(model, saved["methods"][key]["figures"])
    methods = {key: model for key, model in models.items() if not model.is_own_choice}
    store = ModelStore(CrossValidation(analysis, design))
    store.restore(predictor.models)
    r2 = {name: float(share) for name, share in saved["out_of_sample"].items()}
    predictions = np.frombuffer(members.get("unseen.f64", b""), "<f8").reshape(-1, len(design.y))
    store.unseen.restore(r2, dict(zip(data.get("unseen", ()), predictions, strict=True)))
    table, report = _table(data, members["table.parquet"]), document.get("report", {})
    record = AnalysisRecord(
        title=title,
        file_name=str(document["file_name"]),
        content=members["source"],
        reading=reading,
        table=table,
        analysis=analysis,
        results=Results(methods, saved["failures"], saved["notes"], design, analysis),
        store=store,
        own_choices=[model for model in models.values() if model.is_own_choice],
        out_of_sample=r2,
        answers={
            name: question.from_record(document[name])
            for name, question in QUESTIONS.items()
            if document.get(name) is not None  # a file may be older than a question
        },
        report_title=str(report.get("title", "")),
        names=checked_names(
            report.get("names", {}), dict.fromkeys([*table.frame, *analysis.computed])
        ),
    )
    vars(knowledge_of(record.results)).update(vars(known))
    keep_tests(record.results, record.answers.get("inference"))
    return Saved(title, reading, analysis, predictor, record, known)


def _analysis(record: dict[str, Any]) -> Analysis:
    """Rebuild an `Analysis` from a saved record, dropping method options at today's defaults."""
    every = Analysis(**record)
    options = {name: METHODS[name].changed(own) for name, own in every.options.items()}
    return replace(every, options={name: own for name, own in options.items() if own})


def _predictor(record: dict[str, Any]) -> Predictor:
    encoders = [read_record(encoder, 0) for encoder in record["encoding"]["encoders"]]
    n_plain = len(Encoding(encoders, []).terms.labels)
    derived = [read_record(x, n_plain) for x in record["encoding"]["derived"]]
    imputers = [read_record(x, n_plain) for x in record["encoding"].get("fillers", [])]
    shared = [read_record(x, n_plain) for x in record["encoding"].get("shared", [])]
    encoding = Encoding(encoders, derived, imputers, shared)
    if any(len(x.values) != len(encoding.level_spans[x.category]) for x in shared):
        raise ValueError("shared values do not agree with their levels")
    models = {
        key: read_record(x, len(encoding.terms.labels)) for key, x in record["models"].items()
    }
    family = family_named(record.get("family", LEAST_SQUARES.name))
    for model in models.values():
        _check_model(model, family, encoding)
    formulas = Choices(target="", **record.get("formulas", {})).formulas
    sources = {x: read_record(own, 0) for x, own in record.get("sources", {}).items()}
    _check_sources(sources, formulas, encoding)
    return Predictor(
        response=str(record["response"]),
        is_logged=bool(record["is_logged"]),
        n_rows=int(record["n_rows"]),
        encoding=encoding,
        ranges={name: (float(low), float(high)) for name, (low, high) in record["ranges"].items()},
        habits={name: record["habits"][name] for name in ("decimal", "day_first")},
        models=models,
        commonest_absorbed=record.get("commonest_absorbed"),
        shared=_shared(record.get("shared", {}), encoding),
        missing_codes={x: list(own) for x, own in record.get("missing_codes", {}).items()},
        family=family.name,
        event=str(record.get("event", "")),
        horizon=read_record(record.get("horizon"), 0),
        units={x: str(unit) for x, unit in record.get("units", {}).items()},
        notations={x: Notation(**own) for x, own in record.get("notations", {}).items()},
        formulas=formulas,
        sources=sources,
    )


def _check_sources(sources: dict[str, Source], formulas: Formulas, encoding: Encoding) -> None:
    computed = (x.column for x in encoding.encoders if x.column in formulas.computed)
    for source in map(sources.__getitem__, formulas.sources(computed)):
        if not (source.levels if source.kind == "category" else len(source.quantiles) == 3):
            raise ValueError("a formula's column lacks its levels or its range")


def _check_model(model: Model, family: Family, encoding: Encoding) -> None:
    size, confidence = len(model.fit.columns), model.confidence
    if (confidence is None) != family.is_least_squares:
        raise ValueError("a model does not suit its family")
    sizes = {len(model.fit.coefficients), len(model.means), len(model.whitening)}
    if sizes != {size} or (confidence and len(confidence.root) != size + 1):
        raise ValueError("a model's parts differ in length")
    effects = np.zeros(0) if model.level_effects is None else model.level_effects
    leverages = effects if model.level_leverages is None else model.level_leverages
    if not len(effects) == len(leverages) == sum(map(len, encoding.level_spans.values())):
        raise ValueError("a model lacks the effect of a level")


def _shared(record: dict[str, Any], encoding: Encoding) -> SharedValues:
    kinds = {x.column: str if x.kind == "category" else float for x in encoding.encoders}
    for category, table in record.items():
        if any(len(values) != len(table[category]) for values in table.values()):
            raise ValueError("a shared column lacks the value of a level")
    return {
        category: {
            name: [None if x is None else kinds[name](x) for x in values]
            for name, values in table.items()
        }
        for category, table in record.items()
    }


def _design(data: dict[str, Any], values: bytes, encoding: Encoding) -> Design:
    saved = data["plan"]
    rows = np.array(saved["rows"], dtype=np.intp)
    check_size(len(rows), len(encoding.terms.labels))
    by_column = np.frombuffer(values, "<f8").reshape(len(data["columns"]), len(rows))
    columns = {
        x["name"]: Column(**x, values=v) for x, v in zip(data["columns"], by_column, strict=True)
    }
    plan = Plan(
        Choices(**saved["choices"]),
        rows,
        saved["predictors"],
        saved["left_out"],
        saved["notes"],
        saved.get("absorbed"),
        saved.get("warnings", []),
        [(str(step), int(count)) for step, count in saved.get("row_counts", [])],
    )
    design = encoded(columns, plan, encoding)
    if not np.isfinite(design.X.sum() + design.y.sum()):
        raise ValueError("the data are not finite")
    return design


def _table(data: dict[str, Any], parquet: bytes) -> Table:
    file = pyarrow.parquet.ParquetFile(io.BytesIO(parquet))
    check_size(file.metadata.num_rows, file.metadata.num_columns)
    return Table(
        file.read().to_pandas(),
        data["notes"],
        Dialect(**with_tuples(data["dialect"])),
        {str(name): str(label) for name, label in data.get("labels", {}).items()},
    )
