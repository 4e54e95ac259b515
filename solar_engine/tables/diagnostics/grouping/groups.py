"""Finding the columns that label groups of related rows, such as schools or patients.

Two things mark such a column: the residuals differ between its levels, and some predictors are
attributes of its levels. A column of numbers must also show that it is no quantity. The levels of
one column are taken out of the residuals before the next is judged.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from solar_engine.columns import Column
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.tables.diagnostics.grouping.labels import FEWEST_LEVELS, SMOOTH, Label, Labels
from solar_engine.tables.diagnostics.grouping.partition import Anova, Partition
from solar_engine.tables.encoding.encoders.indicators import fewest_rows_for_a_level
from solar_engine.tables.study.shrinking import MANY_LEVELS
from solar_engine.tables.study.structure import FEWEST_GROUPS

WEAK, STRONG, OVERWHELMING = 0.05, 1e-3, 1e-6  # p-values
_ANY_SIGN = 0.2  # a p-value, which may fall once other groups are taken out
_SLIGHT, _NOTABLE, _LARGE = 0.03, 0.1, 0.3  # intraclass correlations
_FEWEST_BARE_NUMBERS = 15  # fewer, without attributes, are judged as the codes of a category
_LARGE_LEVEL = 30  # rows, from which an indicator's coefficient is well estimated
_FEW_MISSING = 0.1  # of the rows; `split_by` would make one group of them
_DENSE = 0.5  # of the whole numbers in a column's range


@dataclass(frozen=True)
class Group:
    """A column that seems to label groups of rows, and the evidence for that."""

    label: Label
    anova: Anova
    attributes: list[str]  # predictors that describe its groups
    is_clear: bool  # enough to act on without asking


def find_groups(labels: Labels) -> list[Group]:
    """The groups of rows that the settings do not yet allow for, the most evident first."""
    choices = labels.design.plan.choices
    declared = {*choices.grouping, *choices.keep}
    held = [x for x in labels.unfitted if x.name in declared]
    texts = sorted((x for x in labels.unfitted if x not in held), key=lambda x: -x.rows.size)
    numbers = [x for x in labels.all if x.is_number and _has_enough_levels(x.rows, FEWEST_LEVELS)]
    found: list[Group] = []
    for label in [*texts, *_promising(numbers, labels)]:
        group = _judged(label, labels, held)
        if group and not _is_settled(label, labels):
            found.append(group)
        if group or not label.is_number:
            held.append(label)
    return found


def _is_settled(label: Label, labels: Labels) -> bool:
    """Whether the user has said how the column is to be used."""
    choices = labels.design.plan.choices
    roles = ("include", "keep", "log", "squares", "roots") if label.is_number else ("include",)
    return label.name == choices.order_by or any(label.name in getattr(choices, x) for x in roles)


def _has_enough_levels(rows: Partition, fewest: int) -> bool:
    return rows.size >= fewest and rows.effective_size >= fewest / 2 and rows.share_repeated >= 0.5


def _promising(numbers: list[Label], labels: Labels) -> list[Label]:
    """Those with any sign of groups, a school's number before the numbers that describe schools."""
    ranks = {}
    for label in numbers:
        n_constant = len(set(labels.constant_within(label.rows)) - {label.name})
        anova = label.rows.anova(labels.residuals)
        if n_constant or anova.p_value < _ANY_SIGN:
            fineness = label.rows.size if n_constant else 0
            ranks[label] = -n_constant, -fineness, -round(anova.correlation, 6), -label.density
    return sorted(ranks, key=ranks.__getitem__)


def _judged(label: Label, labels: Labels, held: list[Label]) -> Group | None:
    """The evidence that a column groups the rows, beyond what the `held` columns do."""
    residuals, rows = labels.residuals, label.rows
    among: Indices | slice = slice(None)
    parts = [x for x in held if x.rows.lies_within(rows)]
    wholes = [x for x in held if x not in parts and rows.lies_within(x.rows)]
    crossed = [x for x in held if x not in (*parts, *wholes)]
    residuals = _without(residuals, [*wholes, *crossed])
    if parts:  # schools are judged on the means of their classes
        part = min(parts, key=lambda x: len(x.rows.counts)).rows
        among, residuals = part.firsts, part.means(residuals)
        rows = Partition.of(label.column.values[among])
    if not _has_enough_levels(rows, FEWEST_GROUPS if label.is_identifier else FEWEST_LEVELS):
        return None
    constant = set(labels.constant_within(rows, among)) - {label.name}
    constant -= {name for x in wholes for name in (x.name, *labels.constant_within(x.rows))}
    attributes = [x for x in labels.predictors if x in constant and labels.is_attribute(x, label)]
    n_fitted = max([1, *(len(x.rows.counts) for x in wholes)]) + label.is_number
    anova = rows.anova(residuals, n_fitted + min(len(constant), rows.size // 3))
    if held and anova.p_value >= (STRONG if label.is_number and parts else WEAK) and not wholes:
        return None  # a second grouping must show in the residuals
    if label.is_number:
        is_time = label.is_years or any(_is_panel(x.rows, label.rows) for x in crossed)
        is_found, is_clear = _of_a_number(label, anova, len(attributes), is_time)
        if is_found and _is_measurement(label, labels):
            is_found, is_clear = len(attributes) > 1 and not held, False
    elif label.is_identifier or _is_mostly_pooled(label):
        is_counter = anova.smoothness >= SMOOTH and anova.correlation < _NOTABLE  # of visits, say
        is_found = bool(attributes) or (anova.p_value < WEAK and not is_counter)
        is_clear = rows.size >= FEWEST_LEVELS
    else:
        own = [labels.design.columns[name] for name in attributes]
        is_found, is_clear = _of_a_category(label, anova, own, rows.size)
        is_found &= bool(attributes) or not parts
    is_clear = bool(is_clear and label.column.is_missing.mean() < _FEW_MISSING)
    return Group(label, anova, attributes, is_clear) if is_found else None


def _of_a_category(
    label: Label, anova: Anova, attributes: list[Column], size: int
) -> tuple[bool, bool]:
    """Whether a category had better group the rows, and whether clearly.

    Its indicators allow for large groups, but leave their attributes no test. A few kinds of thing
    have attributes too, but those are mostly coarser kinds, and not measurements.
    """
    is_many, differs = size >= MANY_LEVELS, anova.p_value < STRONG
    n_measured = sum(column.kind != "category" for column in attributes)
    if is_many:
        is_described = len(attributes) + (anova.p_value < WEAK) > 1
        is_small = len(label.rows.codes) / label.rows.size < _LARGE_LEVEL
        is_found = is_described or (differs and (is_small or anova.correlation > _NOTABLE))
        return is_found, is_described or is_small or label.rows.is_balanced
    is_described = anova.p_value < WEAK or (n_measured > 1 and anova.correlation > 0)
    return bool(attributes) and is_described, n_measured > 1 and differs


def _of_a_number(label: Label, anova: Anova, n_attributes: int, is_time: bool) -> tuple[bool, bool]:
    """Whether whole numbers that could be a quantity seem to label groups, and whether clearly."""
    p_value, is_rough = anova.p_value, anova.smoothness < SMOOTH
    is_dense, is_many = label.density > _DENSE, label.rows.size >= _FEWEST_BARE_NUMBERS
    if is_time:  # a shock to one year matters only to what is constant within years
        return n_attributes > 0 and is_rough and p_value < STRONG, False
    if n_attributes:
        is_clear = p_value < WEAK or (n_attributes > 1 and (is_dense or label.rows.is_balanced))
        return is_clear or anova.correlation > 0, is_clear
    if label.rows.is_balanced:
        is_clear = is_many and p_value < STRONG and not label.is_scale
        return is_rough and p_value < 10 * STRONG, is_clear
    is_serial = label.is_serial and label.rows.size >= MANY_LEVELS and anova.smoothness < SMOOTH / 2
    alike = anova.correlation > (_SLIGHT if is_serial else _NOTABLE if is_dense else _LARGE)
    is_found = is_many and is_rough and alike and p_value < OVERWHELMING
    return is_found, not label.is_scale and (label.is_serial or anova.correlation > _LARGE)


def _is_measurement(label: Label, labels: Labels) -> bool:
    """Whether scattered numbers rise and fall with another column, as a town's income does."""
    if label.density > _DENSE or label.rows.is_balanced:
        return False
    rows = label.rows.firsts[label.rows.repeats]
    others = pd.DataFrame(labels.values[rows], columns=labels.predictors)
    others = others.drop(columns=label.name, errors="ignore").rank()
    others = others.loc[:, others.nunique() > 2]
    with np.errstate(all="ignore"):
        correlations = others.corrwith(pd.Series(np.arange(len(rows))))
    # A class's number may start with its school's, and then follows that exactly.
    return bool(correlations.abs().between(max(0.5, 3 / np.sqrt(len(rows))), 0.99).any())


def _without(residuals: Floats, held: list[Label]) -> Floats:
    for label in held:
        residuals = label.rows.centred(residuals)
    return residuals


def _is_panel(units: Partition, times: Partition) -> bool:
    """Whether the units are seen at most of the times, and hardly ever twice at one."""
    n_cells = len(np.unique(units.codes * len(times.counts) + times.codes))
    return n_cells > max(0.95 * len(units.codes), len(units.counts) * len(times.counts) / 2)


def _is_mostly_pooled(label: Label) -> bool:
    """Whether most rows of a category are in levels too rare for an indicator of their own."""
    counts, n = label.rows.counts, len(label.rows.codes)
    return bool(counts[counts < fewest_rows_for_a_level(n)].sum() > n / 2)
