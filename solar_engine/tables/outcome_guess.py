"""What a column looks like, by its values and name: a count, a time, its events, an exposure."""

import re
from collections.abc import Iterable

import numpy as np
from scipy import stats

from solar_engine.families import BINOMIAL, GAUSSIAN, POISSON, Family
from solar_engine.tables.columns import Column

_SKEWED = 0.5
_TYPICAL_COUNT, _TYPICAL_NAMED_COUNT = 20, 100  # medians; amounts of money are whole numbers too
_FEWEST_COUNTS = 5  # fewer distinct values are as often codes
_FEWEST_TIMES, _MOST_STATES = 6, 4
_RELATED = 0.1  # a rank correlation

# Each matches a whole word of a name.
_UNIT = r"(day|week|month|year|hour|minute)s|wks|yrs|hrs"
_COUNT = re.compile(
    r"n|num\w*|counts?|freq|\w*visits?|claims|deaths|cases|\w+cidents|events|injuries|crashes|"
    r"admissions|arrests|seizures|trips|calls|children|kids|articles|citations|defects|goals"
)
_MEASURE = re.compile(
    rf"age|\w*({_UNIT}|time|month|year)\w*|dur(ation)?|exp(er\w*)?|tenur\w*|educ\w*|\w*dist(ance)?|"
    r"\w*score|pain|\w*risk|rating|quality|level|grade|scale|index|rank|status|code|type|id|"
    r"rate|pct|percent\w*|prob\w*|price|cost|income|amount|area"
)
_TIME = re.compile(r"\w*time\d?|surv\w*|dur(ation|at)?|tenure|follow(up)?|fu|tt[epr]|os|[pdr]fs")
_SPAN = re.compile(rf"week|({_UNIT})( (to|until) .*)?")  # a whole name
_NOT_A_TIME = re.compile(r"age|old|per|edu\w*|school\w*|exper\w*|birth|start|entry|since|last")
_EVENT = re.compile(
    r"event|dead|death|died|alive|cens(or(ed)?)?|delta|fail(ed|ure)?|relapsed?|recur(rence)?|"
    r"churn(ed)?|arrest|fustat"
)
_STATUS = re.compile(r"((vital|os|pfs|dfs|rfs|surv\w*|patient|final) ?)?status ?\d?")
_ENDED = re.compile(r"dead|death|died|deceased|alive|living|censored|relapsed?|failed|event")
_EXPOSURE = re.compile(
    r"expos(ure)?|(policy ?)?holders|pop(ulation)?|(person|patient) ?(years|time|days|months)|"
    r"pyears|pyrs|(\w+ )?at ?risk|\w+ (insured|observed|exposed)|follow ?up( \w+)?"
)


def likely_family(response: Column) -> Family:
    """A survival time cannot be told from its own column."""
    if response.kind == "category":
        return BINOMIAL if response.levels else GAUSSIAN
    if response.kind != "number" or response.is_scored:
        return GAUSSIAN
    if len(np.unique(response.present)) == 2:
        return BINOMIAL
    return POISSON if _looks_like_a_count(response) else GAUSSIAN


def looks_like_a_time(column: Column) -> bool:
    says_time = _says(column, _TIME) or _is_named(column, _SPAN)
    if column.kind != "number" or not says_time or _says(column, _NOT_A_TIME):
        return False
    values = np.unique(column.present)
    return len(values) >= _FEWEST_TIMES and 0 <= values[0] < values[-1] / 3  # unlike calendar years


def looks_like_events(column: Column) -> bool:
    """A marital status is none, so a column of words needs one that says so."""
    says_event = _says(column, _EVENT)
    if column.kind == "category":
        has_ending = any(_ENDED.fullmatch(x) for level in column.levels for x in _words(level))
        is_coded = all(level.isdigit() for level in column.levels)
        says_event |= has_ending or (is_coded and _is_named(column, _STATUS))
        return says_event and 2 <= len(column.levels) <= _MOST_STATES
    if column.kind != "number" or not (says_event or _is_named(column, _STATUS)):
        return False
    values = set(np.unique(column.present).tolist())
    return len(values) >= 2 and values <= set(range(_MOST_STATES))


def looks_like_an_exposure(column: Column, counts: Column) -> bool:
    """Unless that is its very name, it must go with larger counts."""
    if column.kind != "number" or not _is_named(column, _EXPOSURE):
        return False
    is_known = np.isfinite(column.values)
    values, y = column.values[is_known], counts.values[is_known]
    if len(np.unique(values)) <= 2 or values.min() < 0 or np.ptp(y) == 0:
        return False
    return _words(column.name) == ["exposure"] or stats.spearmanr(values, y)[0] > _RELATED


def marks_the_censored(column: Column) -> bool:
    """Whether a yes in this column says that the event did not happen."""
    return not {"censored", "alive", "survived"}.isdisjoint(_words(column.name))


def may_mark_either(column: Column) -> bool:
    """Under these names, some tables give the events a 1, and some the censored times."""
    return not {"cens", "censor"}.isdisjoint(_words(column.name))


def likely_events(time: Column, columns: Iterable[Column]) -> list[Column]:
    """Those that share a word with the time come first, as “os_status” does with “os_months”."""
    own = set(_words(time.name))
    found = [x for x in columns if x.name != time.name and looks_like_events(x)]
    return sorted(found, key=lambda x: (own.isdisjoint(_words(x.name)), not _is_named(x, _STATUS)))


def likely_times(events: Column, columns: Iterable[Column]) -> list[Column]:
    own = set(_words(events.name))
    found = [x for x in columns if x.name != events.name and looks_like_a_time(x)]
    return sorted(found, key=lambda x: (own.isdisjoint(_words(x.name)), len(x.name)))


def _looks_like_a_count(column: Column) -> bool:
    values, distinct = column.present, np.unique(column.present)
    if len(distinct) < 3 or distinct[0] < 0 or not np.isfinite(distinct).all():
        return False
    if np.any(distinct != distinct.round()) or not stats.skew(values) > _SKEWED:
        return False
    if _says(column, _COUNT):
        return bool(distinct[0] <= 1 and np.median(values) <= _TYPICAL_NAMED_COUNT)
    starts_at_zero = distinct[:3].tolist() == [0, 1, 2]
    is_small = len(distinct) >= _FEWEST_COUNTS and np.median(values) <= _TYPICAL_COUNT
    return bool(starts_at_zero and is_small and not _says(column, _MEASURE))


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())


def _says(column: Column, word: re.Pattern[str]) -> bool:
    return any(map(word.fullmatch, _words(column.name)))


def _is_named(column: Column, name: re.Pattern[str]) -> bool:
    return bool(name.fullmatch(" ".join(_words(column.name))))
