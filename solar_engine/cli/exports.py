"""Writing an analysis to files, and reading a saved one back."""

import argparse
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from solar_engine.analysis.publishing import completed
from solar_engine.analysis.record import AnalysisRecord
from solar_engine.analysis.saved import Saved, open_saved, saved_bytes, write_atomically
from solar_engine.analysis.saved.archive import MOST_UNPACKED
from solar_engine.errors import InputError
from solar_engine.reporting.documents import document_bytes
from solar_engine.tables.reading.files import file_bytes
from solar_engine.tables.renaming import checked_names
from solar_engine.wording import quoted

DOCUMENTS = {
    "word": "R.docx",
    "report": "R.html",
    "latex": "R.tex",
    "workbook": "T.xlsx",
    "script": "S.py",
}


def add_export_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("files to write")
    for name, example in DOCUMENTS.items():
        group.add_argument(f"--{name}", metavar=example)
    group.add_argument("--title", metavar="TEXT", help="of the report")
    group.add_argument(
        "--label", metavar="COL=NAME", action="append", default=[], help="a name to show"
    )


def names_from(arguments: argparse.Namespace, columns: Collection[str]) -> dict[str, str]:
    names = {}
    for given in arguments.label:
        if "=" not in given:
            raise InputError(f"--label takes COL=NAME, not {quoted(given)}.")
        # Either side may have an equals sign of its own.
        cuts = [place for place, sign in enumerate(given) if sign == "="]
        cut = next((place for place in cuts if given[:place] in columns), cuts[0])
        names[given[:cut]] = given[cut + 1 :]
    return checked_names(names, columns)


def check_outputs(arguments: argparse.Namespace) -> None:
    """Refuse an output that would replace an input or another output, or that lacks its folder."""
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


def write_exports(arguments: argparse.Namespace, record: AnalysisRecord, data_path: str) -> None:
    columns = dict.fromkeys([*record.table.frame, *record.analysis.computed])
    names = checked_names(record.names | names_from(arguments, columns), columns)
    record = replace(record, report_title=arguments.title or record.report_title, names=names)
    if path := getattr(arguments, "save", None):
        write_atomically(path, saved_bytes(record, with_data=arguments.with_data))
    paths = {name: path for name in DOCUMENTS if (path := getattr(arguments, name))}
    if paths.keys() - {"script"}:
        record = completed(record)
    for name, path in paths.items():
        write_atomically(path, document_bytes(name, record, data_path))


def opened(path: str) -> Saved:
    return open_saved(file_bytes(path, MOST_UNPACKED))


def record_of(saved: Saved, lead: str) -> AnalysisRecord:
    if saved.record is None:
        raise InputError(f"{lead}: this analysis was saved without its data (see --with-data).")
    return saved.record
