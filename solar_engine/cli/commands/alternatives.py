"""`solar alternatives`: search for rival models that fit about as well."""

import argparse

from solar_engine.analysis.questions.alternatives import QUESTION, Search
from solar_engine.cli import flags
from solar_engine.cli.questions import print_answer


def add_flags(parser: argparse.ArgumentParser) -> None:
    flags.add_analysis_flags(parser)
    group = parser.add_argument_group("search")
    about = "by default, around the selected model's"
    group.add_argument("--sizes", type=int, nargs=2, metavar=("FROM", "TO"), help=about)
    about = "models of each size; by default, only those that fit about as well as the best"
    group.add_argument("--best", type=int, metavar="M", help=about)
    group.add_argument("--tolerance", type=float, metavar="SHARE", help="in place of --best")
    group.add_argument("--scores", choices=["paper", "solar"], default=Search.scores)
    for flag in ("--require", "--bar"):
        group.add_argument(flag, action="append", default=[], metavar="VARIABLE")
    flags.add_file_flags(parser)
    flags.add_reading_flags(parser)
    flags.add_scheduler_flag(parser)


def search_from(arguments: argparse.Namespace) -> Search:
    smallest, largest = arguments.sizes or (None, None)
    require, bar = tuple(arguments.require), tuple(arguments.bar)
    return Search(
        smallest=smallest, largest=largest, scores=arguments.scores, require=require, bar=bar
    )


def run(arguments: argparse.Namespace) -> None:
    search = search_from(arguments)
    print_answer(arguments, QUESTION, search, n_best=arguments.best, tolerance=arguments.tolerance)
