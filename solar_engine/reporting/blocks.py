"""The blocks that a report is made of, free of any format."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from solar_engine.reporting.display_table import DisplayTable

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Text:
    text: str
    role: Literal["plain", "answer", "warning", "note", "reference"] = "plain"


@dataclass(frozen=True)
class Figures:
    """Charts in a report, which are drawn only if its format shows them."""

    draw: Callable[[], list["Figure"]]  # called only by the formats that show them
    key: str = ""  # how to read them


Block = Heading | Text | DisplayTable | Figures
APPENDIX = Heading("Appendix")
