"""Whether a column looks like a count, or like the exposure of one."""

import re

import numpy as np
from scipy import stats

from solar_engine.columns import Column
from solar_engine.families.column_names import TIME_UNIT, is_named, says, words_of

_SKEWED = 0.5
_TYPICAL_COUNT, _TYPICAL_NAMED_COUNT = 20, 100  # medians; amounts of money are whole numbers too
_FEWEST_COUNTS = 5  # fewer distinct values are as often codes
_RELATED = 0.1  # a rank correlation
_COUNT = re.compile(
    r"n|num\w*|counts?|freq|\w*visits?|claims|deaths|cases|\w+cidents|events|injuries|crashes|"
    r"admissions|arrests|seizures|trips|calls|children|kids|articles|citations|defects|goals"
)
_MEASURE = re.compile(
    rf"age|\w*({TIME_UNIT}|time|month|year)\w*|dur(ation)?|exp(er\w*)?|tenur\w*|educ\w*|\w*dist(ance)?|"
    r"\w*score|pain|\w*risk|rating|quality|level|grade|scale|index|rank|status|code|type|id|"
    r"rate|pct|percent\w*|prob\w*|price|cost|income|amount|area"
)
_EXPOSURE = re.compile(
    r"expos(ure)?|(policy ?)?holders|pop(ulation)?|(person|patient) ?(years|time|days|months)|"
    r"pyears|pyrs|(\w+ )?at ?risk|\w+ (insured|observed|exposed)|follow ?up( \w+)?"
)


def looks_like_a_count(column: Column) -> bool:
    """Whether the column holds small, skewed whole numbers, and its name fits a count."""
    if column.kind != "number" or column.is_scored:
        return False
    values, distinct = column.present, np.unique(column.present)
    if len(distinct) < 3 or distinct[0] < 0 or not np.isfinite(distinct).all():
        return False
    if np.any(distinct != distinct.round()) or not stats.skew(values) > _SKEWED:
        return False
    if says(column, _COUNT):
        return bool(distinct[0] <= 1 and np.median(values) <= _TYPICAL_NAMED_COUNT)
    starts_at_zero = distinct[:3].tolist() == [0, 1, 2]
    is_small = len(distinct) >= _FEWEST_COUNTS and np.median(values) <= _TYPICAL_COUNT
    return bool(starts_at_zero and is_small and not says(column, _MEASURE))


def looks_like_an_exposure(column: Column, counts: Column) -> bool:
    """Whether the column is called "exposure", or is named like one and rises with the counts."""
    if column.kind != "number" or not is_named(column, _EXPOSURE):
        return False
    is_known = np.isfinite(column.values)
    values, y = column.values[is_known], counts.values[is_known]
    if len(np.unique(values)) <= 2 or values.min() < 0 or np.ptp(y) == 0:
        return False
    return words_of(column.name) == ["exposure"] or stats.spearmanr(values, y)[0] > _RELATED
