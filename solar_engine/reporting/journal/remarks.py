"""The caveats on one tested variable, worded for a table's foot and for a note beside it."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from solar_engine.analysis.explaining.ratios import lacks_size
from solar_engine.analysis.questions.inference import Inference
from solar_engine.analysis.registry import METHODS
from solar_engine.wording import listed, spelled

_OBSTACLES = {
    "too few rows": "Untestable: too few rows",
    "one cluster": "Untestable: it rests on one row or group",
    "exact fit": "Untestable: the others fit exactly",
    "spanned": "Untestable: it does not vary",
}
_NO_SIZE = "These rows cannot estimate its size"


class Remark(NamedTuple):
    """One caveat, worded as a footnote and as a note beside the variable."""

    in_foot: str  # the same words for all to which it applies, so that marks are few
    beside: str


def selector_label(found: Inference) -> str:
    """The label of the method whose selected variables the table lists."""
    assert found.options.model is not None
    return METHODS[found.options.model].label


def group_heading(found: Inference, row: pd.Series) -> str:
    """The claim about the group of which this `row` of test results is a member."""
    size = int((found.report.table["group"] == row["group"]).sum())
    return f"At least one of these {spelled(size)}"


def remarks_on(found: Inference, row: pd.Series, *, is_joint: bool) -> Iterator[Remark]:
    """The caveats on one variable's `row` of test results, without their full stops.

    `is_joint` says that the variable is part of a power or a product in the fit.
    """
    table, obstacle, correlates = found.report.table, row["obstacle"], listed(row["correlates"], 4)
    if obstacle == "spanned" and correlates:
        yield Remark(
            "Untestable: it follows from other variables",
            f"Untestable: it follows from {correlates}",
        )
    elif obstacle:
        yield Remark(_OBSTACLES[obstacle], _OBSTACLES[obstacle])
    elif correlates:
        yield Remark("Hard to tell from a close correlate", f"Hard to tell from {correlates}")
    if "step" in row and lacks_size(*row[["coef", "lower", "upper"]] * row["step"]):
        yield Remark(_NO_SIZE, _NO_SIZE)
    if row["p_value"] <= found.options.level < row["p_adjusted"]:
        yield Remark(
            f"It would pass by itself, but not after the adjustment for {found.n_terms:,} tests",
            "Passes only by itself",
        )
    if row["p_bend"] <= found.options.level:
        yield Remark(
            "Curved: the p-value is for the whole curve, which its best straight line only "
            "outlines",
            "Curved: its best straight line; p tests the curve",
        )
    elif row.name in found.curves:
        yield Remark(
            "Allowed to bend, though it may be straight: the p-value is for the whole curve",
            "May bend: its best straight line; p tests the curve",
        )
    if is_joint:
        yield Remark(
            "Part of a square, root or product, and no effect by itself: a plain term's estimate "
            "holds where the other factor is 0 (1 if it is logged) or at its reference level",
            "Part of a curve or a product, so it has no one ratio",
        )
    if table.loc[table["term"] == row["term"], "separates"].any():
        yield Remark(
            "Separation: a penalised estimate and profile interval; trust only the direction",
            "Separation: trust its direction, not its size",
        )
    if row.name in found.block_only:
        yield Remark(
            "Selected only as a member of a correlated block",
            "Selected only as a member of a block",
        )
    if not row["is_selected"] and pd.isna(row["group"]):
        words = f"Not selected by {selector_label(found)}"
        yield Remark(words, words)
