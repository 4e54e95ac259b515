"""What there is to know about one kind of figure about a term."""

from collections.abc import Callable, Collection
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from solar_engine.analysis.running.results import MethodResult
from solar_engine.runtime.arrays import Floats, Indices, Mask

if TYPE_CHECKING:
    from solar_engine.analysis.explaining.table import TermTable

# The numeric ones name functions of `reporting.formats`.
Format = Literal[
    "number", "share", "percent", "rough_percent", "t_value", "p_value", "flag", "text"
]
View = Literal["overview", "terminal", "report", "tidy"]
WorkOut = Callable[["TermTable", MethodResult, Indices], ArrayLike]


def every_row(table: "TermTable", model: MethodResult) -> Mask:
    return np.ones(len(table.rows), dtype=bool)


@dataclass(frozen=True)
class TermFigure:
    """A figure that a model gives for each term, such as its importance."""

    name: str  # its key in `tidy()`, JSON and saved files, so it never changes
    label: str
    help: str
    format: Format
    work_out: WorkOut  # its values in some rows of the table, all of which have it
    _: KW_ONLY
    rows: Callable[["TermTable", MethodResult], Mask] = every_row  # those that have it
    views: Collection[View] = get_args(View)  # those that give it a default panel or column
    heading: Callable[[MethodResult], str] | None = None  # of its column, if the label is too terse
    is_costly: bool = False  # so views and saved files take it from the leading model only
    is_joint: bool = False  # measured for a category or curve as a whole, not from its columns
    if_unselected: float | str | None = None  # what `tidy()` gives in place of a blank
    revision: int = 1  # raised when its meaning changes, so that older saved values are not shown

    def blanks(self, count: int) -> np.ndarray[Any, Any]:
        """An array of this figure's type that has no values: NaN, False or empty text."""
        if self.format == "text":
            return np.full(count, "", dtype=object)
        return np.full(count, False if self.format == "flag" else np.nan)


def by_column(
    values: Callable[["TermTable", MethodResult], Floats], combine: np.ufunc | None = np.fmax
) -> WorkOut:
    """A `work_out` from a value for each column; a category or curve gets them combined."""
    return lambda table, model, rows: table.rows.from_columns(values(table, model), combine)[rows]
