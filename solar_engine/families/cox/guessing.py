"""Whether a column looks like a survival time, or like the events that end such times."""

import re
from collections.abc import Iterable

import numpy as np

from solar_engine.columns import Column
from solar_engine.families.column_names import TIME_UNIT, is_named, says, words_of

_FEWEST_TIMES, _MANY_TIMES, _MOST_STATES = 6, 20, 4
_NEAR_ZERO = 0.05
_TIME = re.compile(r"\w*time\d?|surv\w*|dur(ation|at)?|tenure|follow(up)?|fu|tt[epr]|os|[pdr]fs")
_SPAN = re.compile(rf"week|({TIME_UNIT})( (to|until) .*)?")  # a whole name
_NOT_A_TIME = re.compile(r"age|old|per|edu\w*|school\w*|exper\w*|birth|start|entry|since|last")
_EVENT = re.compile(
    r"event|dead|death|died|alive|cens(or(ed)?)?|cnsr|delta|fail(ed|ure)?|relapsed?|"
    r"recur(rence)?|churn(ed)?|arrest|fustat"
)
_CENSORING = re.compile(r"censor(ed|ing)?|cnsr")  # only a survival study has such a column
_CENSORED = re.compile(r"censored|cnsr|alive|survived")
_EITHER = re.compile(r"cens|censor|no[nt]?|free")  # under these, 1 is the event in only some tables
_STATUS = re.compile(r"((vital|os|pfs|dfs|rfs|surv\w*|patient|final) ?)?status ?\d?")
_ENDED = re.compile(r"dead|death|died|deceased|alive|living|censored|relapsed?|failed|event")


def looks_like_a_time(column: Column) -> bool:
    says_time = says(column, _TIME) or is_named(column, _SPAN)
    if column.kind != "number" or not says_time or says(column, _NOT_A_TIME):
        return False
    values = np.unique(column.present)
    return len(values) >= _FEWEST_TIMES and 0 <= values[0] < values[-1] / 3  # unlike calendar years


def could_be_a_time(column: Column) -> bool:
    """Whether the values are like waiting times: many different ones, from close to 0."""
    if column.kind != "number" or says(column, _NOT_A_TIME):
        return False
    values = np.unique(column.present)
    if len(values) < _MANY_TIMES or np.mean(column.present == 0) > _NEAR_ZERO:
        return False
    early, middle = np.quantile(column.present, [0.1, 0.5])
    return bool(0 <= values[0] < _NEAR_ZERO * middle and early < middle / 2)


def looks_like_events(column: Column) -> bool:
    """Whether the column looks like an event indicator, by its name and its few values.

    A status in words needs a level such as “dead”, since a status may be marital too.
    """
    says_event = says(column, _EVENT)
    if column.kind == "category":
        has_ending = any(map(is_an_ending, column.levels))
        is_coded = all(level.isdigit() for level in column.levels)
        says_event |= has_ending or (is_coded and is_named(column, _STATUS))
        return says_event and 2 <= len(column.levels) <= _MOST_STATES
    if column.kind != "number" or not (says_event or is_named(column, _STATUS)):
        return False
    values = set(np.unique(column.present).tolist())
    return len(values) >= 2 and values <= set(range(_MOST_STATES))


def is_an_ending(level: str) -> bool:
    """Whether a level says how follow-up ended, as “dead” and “censored” do."""
    return any(map(_ENDED.fullmatch, words_of(level)))


def is_named_for_censoring(column: Column) -> bool:
    return says(column, _CENSORING)


def marks_the_censored(column: Column) -> bool:
    """Whether the name says that a yes in this column is a time without the event."""
    return says(column, _CENSORED) and not says(column, _EITHER)


def marks_the_event(column: Column) -> bool:
    """Whether the name says that a yes in this column is the event."""
    return (says(column, _EVENT) or is_named(column, _STATUS)) and not says(column, _EITHER)


def likely_events(time: Column, columns: Iterable[Column]) -> list[Column]:
    """The columns that look like events; first any that share a word with the time's name."""
    own = set(words_of(time.name))
    found = [x for x in columns if x.name != time.name and looks_like_events(x)]
    return sorted(found, key=lambda x: (own.isdisjoint(words_of(x.name)), not is_named(x, _STATUS)))


def likely_times(events: Column, columns: Iterable[Column]) -> list[Column]:
    own = set(words_of(events.name))
    found = [x for x in columns if x.name != events.name and looks_like_a_time(x)]
    return sorted(found, key=lambda x: (own.isdisjoint(words_of(x.name)), len(x.name)))
