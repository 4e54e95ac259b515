"""`solar inspect`: show how a file is read."""

import argparse
import json

from solar_engine.cli import flags
from solar_engine.reporting.terminal import table_as_json, table_as_text


def add_flags(parser: argparse.ArgumentParser) -> None:
    flags.add_file_flags(parser)
    flags.add_reading_flags(parser)


def run(arguments: argparse.Namespace) -> None:
    table = flags.table_from(arguments)
    print(json.dumps(table_as_json(table), indent=2) if arguments.json else table_as_text(table))
