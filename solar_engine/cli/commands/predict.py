"""`solar predict`: predict rows with a saved model."""

import argparse
import io
import sys

from solar_engine.analysis.saved import write_atomically
from solar_engine.cli import exports, flags
from solar_engine.errors import InputError
from solar_engine.reporting.formats import csv_bytes
from solar_engine.tables.reading.files import file_bytes


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("saved", metavar="A.solar")
    parser.add_argument("file", nargs="?", help="by default, the saved rows with a blank response")
    parser.add_argument("--method", metavar="NAME", help="by default solar-cv, or else the first")
    parser.add_argument(
        "--at", type=float, metavar="TIME", help="for a survival time: the time to survive"
    )
    parser.add_argument("--output", metavar="OUT.csv", help="by default, standard output")
    flags.add_reading_flags(parser)


def run(arguments: argparse.Namespace) -> None:
    saved = exports.opened(arguments.saved)
    predictor, model = saved.predictor, saved.predictor.model(arguments.method)
    if arguments.at is not None:
        predictor = predictor.at(arguments.at)
    if arguments.file:
        table = predictor.read(
            file_bytes(arguments.file), arguments.file, model, flags.reading_from(arguments)
        )
        frame, notes = table.frame, table.notes
    else:
        record = exports.record_of(saved, "Name a file of new rows")
        frame, notes = predictor.blank_rows(record.table.frame), []
        if frame.empty:
            raise InputError("No saved row has a blank response. Name a file of new rows.")
    predictions, more = predictor.predict(frame, model)
    if arguments.output:
        write_atomically(arguments.output, csv_bytes(predictions))
    else:
        if isinstance(sys.stdout, io.TextIOWrapper):  # a file's text must not depend on the console
            sys.stdout.reconfigure(encoding="utf-8")
        sys.stdout.write(csv_bytes(predictions).decode("utf-8-sig").replace("\r\n", "\n"))
    for note in [f"Predicted by {model.label}.", *notes, *more]:
        print(f"Note: {note}", file=sys.stderr)
