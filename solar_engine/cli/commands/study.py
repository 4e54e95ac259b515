"""`solar study`: run a simulation study."""

import argparse
import json

from solar_engine.analysis.playground import LESSONS
from solar_engine.analysis.running.warm_up import warm_up
from solar_engine.cli import flags
from solar_engine.errors import InputError
from solar_engine.reporting import terminal
from solar_engine.reporting.formats import by_row
from solar_engine.reporting.lessons.studies import detail_table, means_table
from solar_engine.selectors.options import check_count
from solar_engine.wording import quoted


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", choices=list(LESSONS), metavar="NAME", help=", ".join(LESSONS))
    parser.add_argument("--repeats", type=int, metavar="N", help="simulated data sets")
    parser.add_argument(
        "--set", action="append", default=[], metavar="NAME=VALUE", help="such as n=200"
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N")
    parser.add_argument("--json", action="store_true", help="print JSON, not a table")
    flags.add_scheduler_flag(parser)


def run(arguments: argparse.Namespace) -> None:
    study, given = LESSONS[arguments.name], {}
    for assignment in arguments.set:
        name, _, text = assignment.partition("=")
        if not text:
            raise InputError(f"--set takes NAME=VALUE, not {quoted(assignment)}.")
        given[name] = tuple(text.split(",")) if name == "methods" else flags.literal(text)
    settings = study.settings(given)
    repeats = study.repeats if arguments.repeats is None else arguments.repeats
    check_count("--repeats", repeats, at_least=1)
    check_count("--seed", arguments.seed, at_least=0)
    warm_up(settings.get("methods", ()))
    *_, means = study.run(settings, repeats, arguments.seed)
    detail = study.detail_of(settings, arguments.seed)
    about = {"study": study.name, "settings": settings, "repeats": repeats, "seed": arguments.seed}
    if arguments.json:
        tables = {"results": means.drop(columns="repeats"), "detail": detail}
        rows = {name: list(by_row(x).values()) for name, x in tables.items() if x is not None}
        print(json.dumps(about | rows, indent=2))
    else:
        details = [] if detail is None else [detail_table(detail)]
        print(terminal.study_as_text(study, about, [means_table(means), *details]))
