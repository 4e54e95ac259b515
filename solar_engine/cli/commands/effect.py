"""`solar effect`: estimate the effect of one variable."""

import argparse

from solar_engine.analysis.questions.effect import QUESTION, EffectRequest
from solar_engine.cli import flags
from solar_engine.cli.questions import add_test_flags, print_answer


def add_flags(parser: argparse.ArgumentParser) -> None:
    flags.add_analysis_flags(parser)
    about = "the variable whose effect is wanted, or a level such as 'type = Villa'"
    group = add_test_flags(parser)
    group.add_argument("--of", required=True, metavar="COL", help=about)
    about = "a column that was not measured before the variable, and so is never a control"
    group.add_argument("--after", action="append", default=[], metavar="COL", help=about)
    about = "estimate the effect within each level of this category, and test whether they differ"
    group.add_argument("--by", metavar="COL", help=about)
    flags.add_file_flags(parser)
    flags.add_reading_flags(parser)


def run(arguments: argparse.Namespace) -> None:
    request = EffectRequest(
        of=arguments.of,
        by=arguments.by,
        after=tuple(arguments.after),
        errors=arguments.errors,
        level=arguments.level,
        complete_cases=arguments.complete_cases,
    )
    print_answer(arguments, QUESTION, request)
