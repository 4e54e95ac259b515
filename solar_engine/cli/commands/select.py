"""`solar select`: compare the methods on a table, and write any reports or saved file."""

import argparse
import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from solar_engine.analysis.knowing.knowledge import keep_tests, work_out
from solar_engine.analysis.predicting.models import ModelStore
from solar_engine.analysis.record import AnalysisRecord
from solar_engine.analysis.registry import METHODS, RECOMMENDED
from solar_engine.analysis.running.results import Results
from solar_engine.analysis.running.runner import Progress
from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.analysis.validating.offers import curve_offers
from solar_engine.analysis.validating.stability import reselect_for_report
from solar_engine.analysis.validating.verdict import judge
from solar_engine.cli import exports, flags, questions
from solar_engine.reporting.terminal import (
    results_as_json,
    results_as_text,
)
from solar_engine.runtime.progress import listening
from solar_engine.tables.reading import read_bytes
from solar_engine.tables.reading.files import file_bytes

_FEW_CELLS = 20_000  # up to which the reruns of Solar CV take about a second


def add_flags(parser: argparse.ArgumentParser) -> None:
    flags.add_analysis_flags(parser)
    parser.add_argument("--method", metavar="NAME", action="append", help=", ".join(METHODS))
    parser.add_argument("--error", choices=["cv", "632"], help="also estimate the prediction error")
    parser.add_argument(
        "--stability", action="store_true", help="repeat the selection on other rows, however slow"
    )
    parser.add_argument(
        "--no-probabilities", action="store_true", help="skip them and the tests, to be faster"
    )
    flags.add_file_flags(parser)
    parser.add_argument("--save", metavar="A.solar", help="save the settings and the models")
    parser.add_argument("--with-data", action="store_true", help="save the data there too")
    questions.add_with_flags(parser)
    exports.add_export_flags(parser)
    flags.add_reading_flags(parser)
    flags.add_scheduler_flag(parser)


def run(arguments: argparse.Namespace) -> None:
    analysis = flags.analysis_from(arguments)
    content, reading, path = (
        file_bytes(arguments.file),
        flags.reading_from(arguments),
        Path(arguments.file),
    )
    table = read_bytes(content, path.name, **reading)
    analysis = flags.suited_to(table, analysis, arguments)
    columns = dict.fromkeys([*table.frame, *analysis.computed])
    exports.names_from(arguments, columns)  # refused before any work
    with _progress_line() as progress:
        results = analysis.run(table, progress=progress)
        design = results.design
        unseen = CrossValidation(analysis, design)
        store, errors = ModelStore(unseen), None
        with listening(lambda fraction: progress(fraction, "Testing on unseen rows")):
            if arguments.error:
                is_cv = arguments.error == "cv"
                errors = (unseen if is_cv else CrossValidation(analysis, design, "632")).table()
            if arguments.error == "cv":
                offers = curve_offers(analysis, table.frame, results, unseen)
                results = replace(results, notes=[*results.notes, *offers])
            if arguments.save:
                store.models(list(results.methods.values()))
        answers = questions.answers_from(arguments, analysis, design)
        keep_tests(results, answers.get("inference"))
        if not arguments.no_probabilities:
            with listening(lambda fraction: progress(fraction, "Working out how sure this is")):
                work_out(results)
                if arguments.stability or arguments.save or _is_quick_to_repeat(results):
                    reselect_for_report(results)
    record = AnalysisRecord(
        path.name,
        path.name,
        content,
        reading,
        table,
        analysis,
        results,
        store,
        out_of_sample={name: r2 for name, r2 in unseen.r2.items() if name in results.methods},
        answers=answers,
    )
    verdict = judge(results, unseen) if unseen.r2 else None
    exports.write_exports(arguments, record, str(path.resolve()))
    if arguments.json:
        print(json.dumps(results_as_json(results, analysis.seed, errors), indent=2))
    else:
        print(results_as_text(results, analysis.seed, errors, verdict))


def _is_quick_to_repeat(results: Results) -> bool:
    return results.lead.key == RECOMMENDED and results.design.X.size <= _FEW_CELLS


@contextmanager
def _progress_line() -> Iterator[Progress]:
    """Show progress in one line of a terminal's standard error, which is gone at the end."""

    def write(text: str) -> None:
        if sys.stderr.isatty():
            print(f"{text:<60}", end="\r", file=sys.stderr, flush=True)

    write("Starting (the first run compiles the engine)")
    try:
        yield lambda fraction, label: write(f"{fraction:.0%} {label}")
    finally:
        write("")
