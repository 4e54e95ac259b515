"""Each variable's estimate from a fit of it alone, to set beside the adjusted one."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from solar_engine.inference.effect import unadjusted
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
    own = term.straight
    is_complete = design.columns[term.sources[0]].is_complete
    designs = design.completed[: 1 if is_complete else None] or [design]
    regression = unadjusted([x.as_given for x in designs], own, design.problem.clusters, errors)
    positions = np.arange(len(own))
    figures = regression.final_tests(positions, level)
    table = pd.DataFrame(figures, [design.names[j] for j in own], STATISTICS)
    if term.has_levels:
        table.loc[term.name, "p_value"] = regression.joint_p_value(positions)
    return table
