"""Writing the work to files, and `solar export` and `solar predict`, which read it back."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

from solar_engine.analysis.saved import Saved, open_saved, saved_bytes, write_atomically
from solar_engine.analysis.saved.archive import MOST_UNPACKED
from solar_engine.analysis.work import Work
from solar_engine.cli import flags
from solar_engine.errors import InputError
from solar_engine.reporting.documents.latex import latex_text
from solar_engine.reporting.documents.report import report_html
from solar_engine.reporting.documents.script import script_text
from solar_engine.reporting.documents.workbook import workbook_bytes
from solar_engine.reporting.formats import csv_bytes
from solar_engine.tables.reading.files import file_bytes

_DOCUMENTS = {"report": "R.html", "script": "S.py", "workbook": "T.xlsx", "latex": "T.tex"}


def add_export_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("files to write")
    for name, example in _DOCUMENTS.items():
        group.add_argument(f"--{name}", metavar=example)


def check_outputs(arguments: argparse.Namespace) -> None:
    """Before any work: no output may replace an input or another output, or lack its folder."""
    given = vars(arguments)
    taken = {Path(given[name]).resolve() for name in ("file", "saved") if given.get(name)}
    for name in ("save", "output", *_DOCUMENTS):
        if given.get(name):
            path = Path(given[name]).resolve()
            if path in taken:
                raise InputError(f"--{name} would overwrite {given[name]}. Give another name.")
            if not path.parent.is_dir():
                raise InputError(f"Cannot write {given[name]}: its folder does not exist.")
            taken.add(path)


def write_exports(arguments: argparse.Namespace, work: Work, data_path: str) -> None:
    makers: dict[str, Callable[[], bytes]] = {
        "save": lambda: saved_bytes(work, with_data=arguments.with_data),
        "report": lambda: report_html(work).encode(),
        "script": lambda: script_text(work, data_path).encode(),
        "workbook": lambda: workbook_bytes(work),
        "latex": lambda: latex_text(work).encode(),
    }
    for name, make in makers.items():
        if path := getattr(arguments, name, None):
            write_atomically(path, make())


def run_export(arguments: argparse.Namespace) -> None:
    if not any(getattr(arguments, name) for name in _DOCUMENTS):
        raise InputError("Name a file to write, with --report, --script, --workbook or --latex.")
    work = _with_data(_opened(arguments.saved), "Exporting needs the data")
    write_exports(arguments, work, work.file_name)


def run_predict(arguments: argparse.Namespace) -> None:
    saved = _opened(arguments.saved)
    predictor, model = saved.predictor, saved.predictor.model(arguments.method)
    if arguments.file:
        table = predictor.read(
            file_bytes(arguments.file), arguments.file, model, flags.reading_from(arguments)
        )
        frame, notes = table.frame, table.notes
    else:
        work = _with_data(saved, "Name a file of new rows")
        frame, notes = predictor.blank_rows(work.table.frame), []
        if frame.empty:
            raise InputError("No saved row has a blank response. Name a file of new rows.")
    predictions, more = predictor.predict(frame, model)
    if arguments.output:
        write_atomically(arguments.output, csv_bytes(predictions))
    else:
        sys.stdout.write(csv_bytes(predictions).decode("utf-8-sig").replace("\r\n", "\n"))
    for note in [f"Predicted by {model.label}.", *notes, *more]:
        print(f"Note: {note}", file=sys.stderr)


def _opened(path: str) -> Saved:
    return open_saved(file_bytes(path, MOST_UNPACKED))


def _with_data(saved: Saved, lead: str) -> Work:
    if saved.work is None:
        raise InputError(f"{lead}: this analysis was saved without its data (see --with-data).")
    return saved.work
