"""Each question's words, tables and figures, in a file named as the question is.

Those files import figures only where they draw them, so that the terminal needs no Plotly.
"""

from collections.abc import Iterator
from importlib import import_module
from typing import Any, Protocol, cast

from solar_engine.reporting.blocks import Block, Text
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.tables.design import Design


class Words(Protocol):
    """The functions that each of those files has."""

    def section(self, found: Any, design: Design) -> Iterator[Block]:
        """Its part of the report, from the heading on."""

    def methods_sentences(self, found: Any) -> Iterator[str]:
        """Its part of the methods paragraph."""

    def brief(self, found: Any, design: Design) -> Iterator[Text | DisplayTable]:
        """What its command prints above the notes."""

    def as_json(self, found: Any) -> dict[str, Any]:
        """What its command prints with `--json`, beside the notes."""


def words_for(question: str) -> Words:
    return cast(Words, import_module(f"{__name__}.{question}"))
