"""`solar alternatives`."""

import argparse
import json
from dataclasses import replace

from solar_engine.analysis.alternatives import Search, find_alternatives
from solar_engine.cli import flags
from solar_engine.reporting import terminal
from solar_engine.tables.design import prepare


def add_flags(parser: argparse.ArgumentParser) -> None:
    flags.add_analysis_flags(parser)
    group = parser.add_argument_group("search")
    sizes = [Search.smallest, Search.largest]
    group.add_argument("--sizes", type=int, nargs=2, default=sizes, metavar=("FROM", "TO"))
    group.add_argument("--best", type=int, default=5, metavar="M", help="models of each size")
    group.add_argument("--tolerance", type=float, metavar="SHARE", help="in place of --best")
    group.add_argument("--scores", choices=["paper", "solar"], default=Search.scores)
    for flag in ("--require", "--bar"):
        group.add_argument(flag, action="append", default=[], metavar="VARIABLE")
    flags.add_file_flags(parser)
    flags.add_reading_flags(parser)
    flags.add_scheduler_flag(parser)


def search_from(arguments: argparse.Namespace) -> Search:
    smallest, largest = arguments.sizes
    chosen = {"require": tuple(arguments.require), "bar": tuple(arguments.bar)}
    return Search(smallest=smallest, largest=largest, scores=arguments.scores, **chosen)


def run(arguments: argparse.Namespace) -> None:
    analysis, table = flags.analysis_from(arguments), flags.table_from(arguments)
    design = prepare(table.frame, analysis)
    found = find_alternatives(analysis, design, search_from(arguments))
    models = replace(found, n_best=arguments.best, tolerance=arguments.tolerance).models
    notes = [*table.notes, *design.notes, *found.notes]
    if arguments.json:
        print(
            json.dumps(
                {"rows_used": len(design.y), "notes": notes, "models": models.to_dict("records")},
                indent=2,
            )
        )
    else:
        print(terminal.alternatives_as_text(models, design, notes, table.doubts))
