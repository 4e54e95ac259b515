"""`solar app`: start the browser app."""

import argparse

from solar_engine.cli import flags


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, metavar="N", help="by default the first free from 8501")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument("--host", metavar="ADDRESS", help="listen here, not on localhost only")
    parser.add_argument(
        "--hosted", action="store_true", help="keep nothing on disk, as behind a proxy"
    )
    flags.add_scheduler_flag(parser)


def run(arguments: argparse.Namespace) -> None:
    from solar_engine.ui.server.launching import serve  # Streamlit is slow to import

    serve(
        port=arguments.port,
        host=arguments.host,
        open_browser=not arguments.no_browser,
        is_hosted=arguments.hosted,
    )
