"""The evidence of a method that picks the best of some candidates."""

from dataclasses import dataclass

from solar_engine.core.arrays import Floats


@dataclass(frozen=True)
class TuningCurve:
    """A criterion, lower being better, at each value of what was tuned."""

    tuned: str  # such as "Variables in the model"
    values: Floats
    criterion: str  # such as "BIC"
    scores: Floats
    chosen: int  # a position in `values`
    standard_errors: Floats | None = None
