"""The `solar` command."""

import argparse
import io
import json
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from solar_engine.analysis.alternatives import Search, find_alternatives
from solar_engine.analysis.analysis import Analysis as Analysis
from solar_engine.analysis.analysis import Progress
from solar_engine.analysis.inference import Tests, infer
from solar_engine.analysis.prediction_error import errors_on
from solar_engine.analysis.registry import DEFAULT_METHODS as DEFAULT_METHODS
from solar_engine.analysis.registry import METHODS as METHODS
from solar_engine.analysis.work import Work
from solar_engine.cli import exports, flags, questions, study
from solar_engine.errors import InputError
from solar_engine.reporting.terminal import (
    results_as_json,
    results_as_text,
    table_as_json,
    table_as_text,
)
from solar_engine.runtime.dask_workers import connected_to
from solar_engine.tables.reading import read_bytes
from solar_engine.tables.reading import read_table as read_table
from solar_engine.tables.reading.files import file_bytes
from solar_engine.wording import quoted as quoted


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help")):
        words.insert(0, "app")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a terminal may lack a name's letters
    arguments = _parser().parse_args(words)
    try:
        exports.check_outputs(arguments)
        with connected_to(getattr(arguments, "scheduler", None)):
            arguments.command(arguments)
        sys.stdout.flush()
    except InputError as error:
        print(f"solar: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as after `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _parser() -> argparse.ArgumentParser:
    # Abbreviated flags would stop working whenever a similar flag is added.
    parser = argparse.ArgumentParser(
        prog="solar", description="Find which columns explain an outcome.", allow_abbrev=False
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(
        name: str, run: Callable[[argparse.Namespace], None], about: str
    ) -> argparse.ArgumentParser:
        subparser = commands.add_parser(name, help=about, description=about, allow_abbrev=False)
        subparser.set_defaults(command=run)
        return subparser

    app = command("app", _app, "open the app (the default)")
    app.add_argument("--port", type=int, metavar="N", help="by default the first free from 8501")
    app.add_argument("--no-browser", action="store_true", help="do not open a browser")
    app.add_argument("--host", metavar="ADDRESS", help="listen here, not on localhost only")

    inspect = command("inspect", _inspect, "show how a file is read")
    select = command("select", _select, "select variables")
    tests = command("infer", questions.run_infer, "get p-values that allow for the selection")
    rivals = command("alternatives", questions.run_alternatives, "find models that fit as well")
    for subparser in (select, tests, rivals):
        flags.add_analysis_flags(subparser)
    select.add_argument("--method", metavar="NAME", action="append", help=", ".join(METHODS))
    select.add_argument("--error", choices=["cv", "632"], help="also estimate the prediction error")
    questions.add_infer_flags(tests)
    questions.add_search_flags(rivals)
    for subparser in (inspect, select, tests, rivals):
        subparser.add_argument("file", help="CSV, text, Excel, Parquet, Stata or SPSS")
        subparser.add_argument("--json", action="store_true", help="print JSON, not a table")
    select.add_argument("--save", metavar="A.solar", help="save the settings and the models")
    select.add_argument("--with-data", action="store_true", help="save the data there too")
    for page in ("inference", "alternatives"):
        select.add_argument(
            f"--with-{page}", action="store_true", help=f"add the {page} to the files"
        )

    export = command("export", exports.run_export, "write the files of a saved analysis")
    predict = command("predict", exports.run_predict, "predict new rows with a saved analysis")
    for subparser in (export, predict):
        subparser.add_argument("saved", metavar="A.solar")
    predict.add_argument("file", nargs="?", help="by default, the saved rows with a blank response")
    predict.add_argument("--method", metavar="NAME", help="by default solar-cv, or else the first")
    predict.add_argument("--output", metavar="OUT.csv", help="by default, standard output")
    for subparser in (select, export):
        exports.add_export_flags(subparser)
    for subparser in (inspect, select, tests, rivals, predict):
        flags.add_reading_flags(subparser)
    lesson = command("study", study.run_study, "simulate an example of the papers")
    study.add_study_flags(lesson)
    for subparser in (app, select, tests, rivals, lesson):
        subparser.add_argument(
            "--scheduler", metavar="ADDRESS", help="resample on this Dask cluster"
        )
    return parser


def _app(arguments: argparse.Namespace) -> None:
    from solar_engine.ui.server import serve  # Streamlit is slow to import

    serve(port=arguments.port, host=arguments.host, open_browser=not arguments.no_browser)


def _inspect(arguments: argparse.Namespace) -> None:
    table = flags.table_from(arguments)
    print(json.dumps(table_as_json(table), indent=2) if arguments.json else table_as_text(table))


def _select(arguments: argparse.Namespace) -> None:
    analysis = flags.analysis_from(arguments)
    content, reading, path = (
        file_bytes(arguments.file),
        flags.reading_from(arguments),
        Path(arguments.file),
    )
    table = read_bytes(content, path.name, **reading)
    with _progress_line() as progress:
        results = analysis.run(table, progress=progress)
    design = results.design
    errors = errors_on(analysis, design, arguments.error) if arguments.error else None
    work = Work(
        path.name,
        path.name,
        content,
        reading,
        table,
        analysis,
        results,
        out_of_sample=errors["r2"][list(results.methods)].to_dict()
        if errors is not None and arguments.error == "cv"
        else {},
        inference=infer(analysis, design, Tests()) if arguments.with_inference else None,
        alternatives=find_alternatives(analysis, design, Search())
        if arguments.with_alternatives
        else None,
    )
    exports.write_exports(arguments, work, str(path.resolve()))
    if arguments.json:
        print(json.dumps(results_as_json(results, analysis.seed, errors), indent=2))
    else:
        print(results_as_text(results, analysis.seed, errors))


@contextmanager
def _progress_line() -> Iterator[Progress]:
    """One line on standard error that rewrites itself and is gone at the end; none in a log."""

    def write(text: str) -> None:
        if sys.stderr.isatty():
            print(f"{text:<60}", end="\r", file=sys.stderr, flush=True)

    write("Starting (the first run compiles the engine)")
    try:
        yield lambda fraction, label: write(f"{fraction:.0%} {label}")
    finally:
        write("")
