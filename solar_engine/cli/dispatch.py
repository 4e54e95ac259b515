"""From the words of a command line to an exit status. Only the named command is imported."""

import argparse
import io
import os
import sys
import threading
from collections.abc import Sequence
from importlib import import_module

from solar_engine.cli import stopping
from solar_engine.cli.commands import COMMANDS
from solar_engine.errors import OUT_OF_MEMORY, InputError


def main(argv: Sequence[str] | None = None) -> int:
    if argv is not None or threading.current_thread() is not threading.main_thread():
        return _status_of(list(sys.argv[1:] if argv is None else argv))
    with stopping.ending_on_interrupt():
        return _status_of(sys.argv[1:])


def _status_of(words: list[str]) -> int:
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help")):
        words = ["app", *words]
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a terminal may lack a name's letters
    try:
        _run(_parser(words[0]).parse_args(words))
        sys.stdout.flush()
    except InputError as error:
        return _refuse(str(error))
    except MemoryError:
        return _refuse(OUT_OF_MEMORY)
    except KeyboardInterrupt:
        return stopping.STATUS
    except BrokenPipeError:  # as after `| head`
        _discard_output()
    except OSError as error:  # as on a full disk
        try:
            sys.stdout.flush()
        except OSError:
            _discard_output()
            return _refuse(f"Cannot write the output: {error.strerror}.")
        place = f": {error.filename}" if error.filename else ""
        return _refuse(f"{error.strerror or error}{place}.")
    return 0


def _refuse(why: str) -> int:
    print(f"solar: {why}", file=sys.stderr)
    return 2


def _discard_output() -> None:
    """Send the rest of the output nowhere, or Python would try to write it again as it ends."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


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
