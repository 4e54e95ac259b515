"""`solar infer`."""

import argparse

from solar_engine.analysis.questions.inference import QUESTION, Tests
from solar_engine.cli import flags
from solar_engine.cli.questions import print_answer
from solar_engine.inference.screen_and_clean import CLEANINGS
from solar_engine.reporting.questions.inference import ERRORS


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
    print_answer(arguments, QUESTION, tests_from(arguments))
