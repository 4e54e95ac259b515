"""Each question's words, tables and figures, in a module named after the question.

Those modules import figures only where they draw them, so that the terminal needs no Plotly.
"""

from collections.abc import Iterator
from importlib import import_module
from typing import Any, Protocol, cast

from solar_engine.reporting.blocks import Block, Text
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.tables.design import Design


class Words(Protocol):
    """The functions through which a question's module presents the answer `found`."""

    def section(self, found: Any, design: Design) -> Iterator[Block]:
        """The question's part of the report, from its heading on."""

    def methods_sentences(self, found: Any) -> Iterator[str]:
        """The question's sentences in the methods paragraph."""

    def brief(self, found: Any, design: Design) -> Iterator[Text | DisplayTable]:
        """The texts and tables that the question's command prints above its notes."""

    def as_json(self, found: Any) -> dict[str, Any]:
        """The fields that the question's command prints with `--json`, beside its notes."""


def words_for(question: str) -> Words:
    return cast(Words, import_module(f"{__name__}.{question}"))
