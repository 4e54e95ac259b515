"""`solar infer`."""

import argparse
import json

from solar_engine.analysis.inference import Tests, infer
from solar_engine.cli import flags
from solar_engine.inference.screen_and_clean import CLEANINGS
from solar_engine.reporting import terminal
from solar_engine.reporting.inference import ERRORS
from solar_engine.tables.design import prepare


def add_flags(parser: argparse.ArgumentParser) -> None:
    flags.add_analysis_flags(parser)
    group = parser.add_argument_group("tests")
    group.add_argument("--level", type=float, default=Tests.level, help="0.05 by default")
    group.add_argument("--screen", default=Tests.screen, metavar="NAME", help="any method")
    group.add_argument("--errors", choices=["auto", *ERRORS], default=Tests.errors)
    group.add_argument("--cleaning", choices=list(CLEANINGS), default=Tests.cleaning)
    flags.add_file_flags(parser)
    flags.add_reading_flags(parser)
    flags.add_scheduler_flag(parser)


def tests_from(arguments: argparse.Namespace) -> Tests:
    return Tests(
        screen=arguments.screen,
        errors=arguments.errors,
        level=arguments.level,
        cleaning=arguments.cleaning,
    )


def run(arguments: argparse.Namespace) -> None:
    analysis, table = flags.analysis_from(arguments), flags.table_from(arguments)
    design = prepare(table.frame, analysis)
    found = infer(analysis, design, tests_from(arguments))
    notes = [*table.notes, *design.notes, *found.notes]
    if arguments.json:
        tables = {
            name: terminal.by_row(getattr(found, name))
            for name in ("p_values", "held_out", "all_rows")
        }
        print(
            json.dumps(
                {"rows_used": len(design.y), "notes": notes, "errors": found.errors} | tables,
                indent=2,
            )
        )
    else:
        print(terminal.inference_as_text(found, design, notes, table.doubts))
