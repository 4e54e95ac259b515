"""An estimate and its interval in the outcome's own measure, with no more digits than they bear."""

from collections.abc import Sequence

import numpy as np

from solar_engine.analysis.explaining.ratios import lacks_size, ratio_of, ratio_text
from solar_engine.analysis.explaining.steps import step_of
from solar_engine.reporting import formats
from solar_engine.tables.design import Design
from solar_engine.tables.encoding.encoders.quantity import Quantity
from solar_engine.wording import capital

P_VALUE = "p-value"


def headings(design: Design, level: float) -> list[str]:
    """The column headings for an estimate, its confidence interval and its p-value."""
    measure = f"{'% change' if design.is_logged else 'Change'} in {design.plan.choices.target}"
    return [capital(design.family.ratio or measure), f"{formats.percent(1 - level)} CI", P_VALUE]


def estimate_cells(design: Design, column: int, coefficients: Sequence[float]) -> list[str]:
    """The texts of an estimate and of its interval, for a round step in the matrix's `column`.

    `coefficients` holds the column's coefficient, then the lower and upper ends of its interval.
    """
    changes = step_of(design, column)[0] * np.array(coefficients, dtype=float)
    if np.isnan(changes[0]):
        return [formats.DASH] * 2
    if design.family.ratio:
        texts = list(map(ratio_text, ratio_of(changes)))
        texts[0] = formats.DASH if lacks_size(*changes) else texts[0]
    else:
        values = 100 * (ratio_of(changes) - 1) if design.is_logged else changes
        margin = np.abs(values[1:] - values[0]).min()
        # Two digits of the margin, and at most four of the estimate.
        decimals = formats.decimals_for(np.fmax(margin, abs(values[0]) / 100), 2)
        if design.is_logged and abs(values[0]) < 100:  # so that a column of percentages lines up
            decimals = max(decimals, 1)
        if 0 < (nearest := np.abs(values[1:]).min()) < 10.0**-decimals:  # show its side of 0
            decimals = min(formats.decimals_for(nearest, 1), decimals + 2)
        texts = [formats.with_decimals(value, decimals) for value in values]
    return [texts[0], formats.DASH if np.isnan(changes[1]) else " to ".join(texts[1:])]


def stepped_name(design: Design, column: int, *, is_curved: bool = False) -> str:
    """A column's name with the step that its estimate is for, as in: area, per 100."""
    learnt, per = design.terms.of_column(column).learnt, step_of(design, column)[1]
    name = learnt.column if isinstance(learnt, Quantity) else design.names[column]
    name += " (curved; overall slope)" if is_curved else ""
    return f"{name}, {per.removeprefix('for ')}" if per else name
