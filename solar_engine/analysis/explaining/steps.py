"""The change in a column that an effect is quoted for."""

import numpy as np

from solar_engine.runtime.arrays import Floats
from solar_engine.tables.design import Design
from solar_engine.tables.encoding.encoders.indicators import Indicators
from solar_engine.tables.encoding.encoders.quantity import Quantity
from solar_engine.tables.encoding.encoders.scored import Scored
from solar_engine.wording import rounded

_PERIODS = {"100 years": 100, "10 years": 10, "year": 1, "month": 1 / 12, "day": 1 / 365.25}
_PERIODS |= {"hour": _PERIODS["day"] / 24, "minute": _PERIODS["day"] / 1440}
_RATIOS = {"doubling": np.log(2), "10% more": np.log(1.1), "1% more": np.log(1.01)}
_STEP_IN_SPREADS = 1.5  # a step is at most this many interquartile ranges


def step_of(design: Design, column: int) -> tuple[float, str]:
    """The round step that a column's effect is quoted for, and its words, which a level lacks."""
    learnt, values = design.terms.of_column(column).learnt, design.X[:, column]
    if isinstance(learnt, Quantity):
        return round_step(values, learnt)
    if isinstance(learnt, Indicators):
        return 1.0, ""
    parents = design.terms.parents[column]
    if len(parents) == 1:  # a root
        return _power_of_ten(values)
    # A product takes its factors' steps, so that it adds to their estimates.
    (first, per), (second, other) = (step_of(design, parent) for parent in parents)
    words = [x.removeprefix("per ") for x in (per, other) if x.startswith("per ")]
    return first * second, f"per {' × '.join(words)}" if words else ""


def round_step(values: Floats, encoder: Quantity) -> tuple[float, str]:
    """A round step that suits the column's spread, in the matrix's units and in words."""
    if isinstance(encoder, Scored):
        return 1.0, "per step"
    if encoder.kind == "date" or encoder.is_logged:
        steps, most = _PERIODS if encoder.kind == "date" else _RATIOS, _largest_step(values)
        name = next((name for name, step in steps.items() if step <= most), list(steps)[-1])
        return steps[name], f"per {name}"
    low, high = values.min(), values.max()
    if np.all((values == low) | (values == high)):
        return high - low, f"for {rounded(high, 6)} vs {rounded(low, 6)}"
    return _power_of_ten(values)


def _power_of_ten(values: Floats) -> tuple[float, str]:
    step = 10.0 ** np.floor(np.log10(_largest_step(values)))
    if np.all(values == values.round()):
        step = max(step, 1.0)
    return step, f"per {rounded(step, 1)}"


def _largest_step(values: Floats) -> float:
    spread = float(np.ptp(np.quantile(values, [0.25, 0.75]))) or float(values.std()) or 1.0
    return _STEP_IN_SPREADS * spread
