"""What a report is made of, free of any format."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from solar_engine.reporting.sheet import Sheet

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Text:
    text: str
    role: str = "plain"  # or "answer", "warning" or "note"


Figures = Callable[[], list["Figure"]]  # drawn only by the formats that show them
Block = Heading | Text | Sheet | Figures
