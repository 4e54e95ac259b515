"""From the words of a command line to an exit status. Only the named command is imported."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from solar_engine.cli.commands import COMMANDS
from solar_engine.errors import InputError


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help")):
        words.insert(0, "app")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a terminal may lack a name's letters
    try:
        _run(_parser(words[0]).parse_args(words))
        sys.stdout.flush()
    except InputError as error:
        print(f"solar: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as after `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _parser(chosen: str) -> argparse.ArgumentParser:
    # Abbreviated flags would stop working whenever a similar flag is added.
    parser = argparse.ArgumentParser(
        prog="solar", description="Find which columns explain an outcome.", allow_abbrev=False
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, about in COMMANDS.items():
        subparser = commands.add_parser(name, help=about, description=about, allow_abbrev=False)
        if name == chosen:
            command = import_module(f"solar_engine.cli.commands.{name}")
            command.add_flags(subparser)
            subparser.set_defaults(command=command.run)
    return parser


def _run(arguments: argparse.Namespace) -> None:
    # These load the libraries, which `--help` must not wait for.
    from solar_engine.cli.exports import check_outputs
    from solar_engine.runtime.dask_workers import connected_to

    check_outputs(arguments)
    with connected_to(getattr(arguments, "scheduler", None)):
        arguments.command(arguments)
