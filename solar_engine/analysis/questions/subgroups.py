"""One variable's effect within each level of a category, and a test of whether they differ."""

from dataclasses import dataclass

import numpy as np

from solar_engine.columns import Column, level_text
from solar_engine.errors import InputError
from solar_engine.inference.double_selection import rows_allow_all_columns
from solar_engine.inference.effect import Adjustment, Estimate
from solar_engine.inference.regression import Regression
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.runtime.threads import serial_blas
from solar_engine.tables.design import Design
from solar_engine.tables.encoding.encoders.indicators import MISSING
from solar_engine.wording import quoted

MOST_LEVELS = 12
_EVIDENT = 0.01  # the p-value below which the controls get a slope for each level


@dataclass(frozen=True)
class Subgroups:
    """The effect within each level. A level that can have no estimate has NaN."""

    estimates: dict[str, Estimate]
    rows: dict[str, int]
    p_value: float  # that the effect is the same in all levels
    has_own_slopes: bool  # whether the controls, too, act differently in each level


def can_split(column: Column) -> bool:
    """Whether a column has few enough values for an estimate within each."""
    return column.kind != "date" and 2 <= len(np.unique(column.present)) <= MOST_LEVELS


def split_effect(
    design: Design, by: Column, adjustment: Adjustment, level: float
) -> tuple[Subgroups, bool]:
    """The effect in each level of `by`, from one fit; and whether any rests on the weak prior.

    Rows without a level get an estimate of their own, which the test leaves aside.
    """
    levels = _levels(by)
    indicators, column = np.column_stack(list(levels.values())), adjustment.own[0]
    term, spans = design.terms.of_column(column), design.encoding.spans
    controls = np.setdiff1d(adjustment.controls, spans.get(by.name, ())).astype(np.intp)
    # A level is compared with the reference only if the other levels are split too.
    siblings = np.setdiff1d(term.straight, [column])
    others = np.setdiff1d(controls, siblings)

    def fitted(slopes: Mask, varying: Indices) -> Regression:
        """The fit on the variable times each of `slopes`, first, and `varying` by level, last."""

        def added(X: Floats) -> Floats:
            # Centred, a variable far from zero is not all but a copy of the indicators.
            own, rest = (X[:, x] - X[:, x].mean(axis=0) for x in ([column], varying))
            products = rest[:, :, np.newaxis] * indicators[:, np.newaxis, 1:]
            return np.hstack([own * slopes, indicators[:, 1:], products.reshape(len(X), -1)])

        problems = [x.problem_with(added(x.X)) for x in design.completed or [design]]
        new = np.arange(len(design.names), problems[0].n_columns)
        return adjustment.regression(problems, np.concatenate([new, adjustment.own[1:], controls]))

    with serial_blas():
        # A confounder that acts more strongly in one level would pass for a difference there.
        n_levels, varying = len(levels), np.concatenate([siblings, others])
        n_slopes = len(others) * (n_levels - 1)
        has_own_slopes = n_slopes > 0 and rows_allow_all_columns(
            design.problem, n_levels * (len(varying) + 2)
        )
        if has_own_slopes:
            start = n_levels + (n_levels - 1) * (1 + len(siblings))
            slopes = start + np.arange(n_slopes)
            has_own_slopes = fitted(indicators, varying).joint_p_value(slopes) < _EVIDENT
        varying = varying if has_own_slopes else siblings
        each = fitted(indicators, varying)
        estimates = {name: Estimate.of(each, k, level) for k, name in enumerate(levels)}
        known = [k for k, x in enumerate(estimates.values()) if not np.isnan(x.p_value)]
        known = [k for k in known if not by.is_missing[indicators[:, k]].any()]
        if len(known) < 2:
            raise InputError(
                f"The effect of {quoted(design.names[column])} cannot be split by "
                f"{quoted(by.name)}: it varies enough in fewer than two of the levels."
            )
        # With a slope for all rows in place of the first level's, the others are differences.
        differences = fitted(indicators | (np.arange(n_levels) == known[0]), varying)
        p_value = differences.joint_p_value(np.array(known[1:]))
    rows = {name: int(is_in.sum()) for name, is_in in levels.items()}
    separates = bool(np.isin(each.columns[known], each.separating).any())
    return Subgroups(estimates, rows, float(p_value), bool(has_own_slopes)), separates


def _levels(by: Column) -> dict[str, Mask]:
    """The rows of each level, by its name."""
    values = np.unique(by.present).tolist()
    names = [by.levels[int(x) - by.is_scored] if by.levels else level_text(x) for x in values]
    levels = {name: by.values == value for name, value in zip(names, values, strict=True)}
    if by.stated_order:
        levels = {name: levels[name] for name in [*by.stated_order, *names] if name in levels}
    return levels if by.is_complete else levels | {MISSING: by.is_missing}
