"""`solar export`: write the documents of a saved analysis."""

import argparse

from solar_engine.cli import exports
from solar_engine.errors import InputError


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("saved", metavar="A.solar")
    exports.add_export_flags(parser)


def run(arguments: argparse.Namespace) -> None:
    if not any(getattr(arguments, name) for name in exports.DOCUMENTS):
        raise InputError(
            "Name a file to write, with --word, --report, --latex, --workbook or --script."
        )
    record = exports.record_of(exports.opened(arguments.saved), "Exporting needs the data")
    exports.write_exports(arguments, record, record.file_name)
