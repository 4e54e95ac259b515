"""`solar infer`: test the selected variables."""

import argparse
from dataclasses import replace
from typing import Any

from solar_engine.analysis.questions import inference, splitting
from solar_engine.analysis.running.analysis import Analysis
from solar_engine.cli import flags
from solar_engine.cli.questions import add_test_flags, print_answers
from solar_engine.errors import InputError
from solar_engine.inference.screen_and_clean import CLEANINGS
from solar_engine.tables.design import Design


def add_flags(parser: argparse.ArgumentParser) -> None:
    flags.add_analysis_flags(parser)
    group = add_test_flags(parser)
    group.add_argument("--unadjusted", action="store_true", help="also fit each variable alone")
    group.add_argument(
        "--splitting",
        action=argparse.BooleanOptionalAction,
        help="also run the tests that split the rows; --screen, --cleaning and --json imply it",
    )
    group.add_argument("--screen", metavar="NAME", help="any method; solar by default")
    group.add_argument("--cleaning", choices=list(CLEANINGS))
    flags.add_file_flags(parser)
    flags.add_reading_flags(parser)
    flags.add_scheduler_flag(parser)


def run(arguments: argparse.Namespace) -> None:
    shared = {"errors": arguments.errors, "level": arguments.level}
    own = {name: given for name in ("screen", "cleaning") if (given := getattr(arguments, name))}
    is_asked = bool(own) if arguments.splitting is None else arguments.splitting

    def answers(analysis: Analysis, design: Design) -> dict[str, Any]:
        options = inference.InferenceOptions(**shared, complete_cases=arguments.complete_cases)
        table = inference.infer(analysis, design, options)
        found: dict[str, Any] = {"inference": replace(table, shows_unadjusted=arguments.unadjusted)}
        halves = splitting.SplittingOptions(**shared, **own)
        if is_asked:
            found["splitting"] = splitting.split_and_test(analysis, design, halves)
        elif arguments.json and arguments.splitting is None:  # programs read these keys
            try:
                found["splitting"] = splitting.split_and_test(analysis, design, halves)
            except InputError as refusal:
                found["splitting"] = splitting.Splitting.refused(halves, str(refusal))
        return found

    print_answers(arguments, answers)
