"""Each variable's estimate from a fit of it alone, to set beside the adjusted one."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from solar_engine.inference.double_selection import for_testing
from solar_engine.inference.likelihood import regression_of
from solar_engine.inference.pooling import pooled
from solar_engine.inference.regression import STATISTICS, Errors
from solar_engine.inference.report import Report
from solar_engine.problem.terms import Term
from solar_engine.runtime.threads import serial_blas
from solar_engine.tables.design import Design

# The report's columns that hold unadjusted figures, and the figure that each holds.
UNADJUSTED = {f"unadjusted_{name}": name for name in STATISTICS if name != "t"}


def with_unadjusted(
    found: Report, design: Design, columns: Collection[str], errors: Errors, level: float
) -> Report:
    """The report, with the `UNADJUSTED` figures of the terms that encode these table columns."""
    terms = [design.encoding.term_of(name) for name in columns if name in design.plan.predictors]
    with serial_blas():
        parts = [_alone(design, term, errors, level) for term in terms if term.span]
    if not parts:
        return found
    figures = pd.concat(parts)[list(UNADJUSTED.values())].set_axis(list(UNADJUSTED), axis=1)
    return replace(found, table=found.table.join(figures))


def _alone(design: Design, term: Term, errors: Errors, level: float) -> pd.DataFrame:
    """One term's `STATISTICS` without any control or intercepts for levels; a curve as a line."""
    own = np.array(term.straight)
    is_complete = design.columns[term.sources[0]].is_complete
    designs = design.completed[: 1 if is_complete else None] or [design]
    problems = [
        replace(x.as_given, controls=own[:0], row_groups=design.problem.clusters) for x in designs
    ]
    regression = pooled([regression_of(for_testing(x, own), own, errors) for x in problems])
    positions = np.arange(len(own))
    figures = regression.final_tests(positions, level)
    table = pd.DataFrame(figures, [design.names[j] for j in own], STATISTICS)
    if term.has_levels:
        table.loc[term.name, "p_value"] = regression.joint_p_value(positions)
    return table
