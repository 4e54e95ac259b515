"""Writing the work to files, and reading a saved analysis back."""

import argparse
from collections.abc import Callable
from pathlib import Path

from solar_engine.analysis.saved import Saved, open_saved, saved_bytes, write_atomically
from solar_engine.analysis.saved.archive import MOST_UNPACKED
from solar_engine.analysis.work import Work
from solar_engine.errors import InputError
from solar_engine.tables.reading.files import file_bytes

DOCUMENTS = {"report": "R.html", "script": "S.py", "workbook": "T.xlsx", "latex": "T.tex"}


def add_export_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("files to write")
    for name, example in DOCUMENTS.items():
        group.add_argument(f"--{name}", metavar=example)


def check_outputs(arguments: argparse.Namespace) -> None:
    """Before any work: no output may replace an input or another output, or lack its folder."""
    given = vars(arguments)
    taken = {Path(given[name]).resolve() for name in ("file", "saved") if given.get(name)}
    for name in ("save", "output", *DOCUMENTS):
        if given.get(name):
            path = Path(given[name]).resolve()
            if path in taken:
                raise InputError(f"--{name} would overwrite {given[name]}. Give another name.")
            if not path.parent.is_dir():
                raise InputError(f"Cannot write {given[name]}: its folder does not exist.")
            taken.add(path)


def write_exports(arguments: argparse.Namespace, work: Work, data_path: str) -> None:
    if path := getattr(arguments, "save", None):
        write_atomically(path, saved_bytes(work, with_data=arguments.with_data))
    for name in DOCUMENTS:
        if path := getattr(arguments, name):
            write_atomically(path, _document(name, work, data_path))


def _document(name: str, work: Work, data_path: str) -> bytes:
    from solar_engine.reporting.documents import latex, report, script, workbook  # slow to import

    makers: dict[str, Callable[[], bytes]] = {
        "report": lambda: report.report_html(work).encode(),
        "script": lambda: script.script_text(work, data_path).encode(),
        "workbook": lambda: workbook.workbook_bytes(work),
        "latex": lambda: latex.latex_text(work).encode(),
    }
    return makers[name]()


def opened(path: str) -> Saved:
    return open_saved(file_bytes(path, MOST_UNPACKED))


def work_of(saved: Saved, lead: str) -> Work:
    if saved.work is None:
        raise InputError(f"{lead}: this analysis was saved without its data (see --with-data).")
    return saved.work
