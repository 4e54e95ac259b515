"""Which categories are worth shrinking, that is, giving random intercepts, and which can be."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from solar_engine.columns import Column
from solar_engine.messages import Remedy, refusal
from solar_engine.runtime.arrays import Indices
from solar_engine.tables import remedies
from solar_engine.tables.study import roles
from solar_engine.tables.study.choices import EVERY, Choices
from solar_engine.tables.study.circularity import tied_to_outcome
from solar_engine.wording import briefly, named, quoted

MANY_LEVELS = 30
_FEWEST_LEVELS = 5
# The levels of all categories but the largest are solved for together, at a cubic cost.
_MOST_OTHER_LEVELS, _QUICK_OTHER_LEVELS = 2000, 300


def worth_shrinking(columns: Mapping[str, Column], choices: Choices) -> list[str]:
    """The categories with many levels that repeat, unless the user has given them another role."""
    tied = tied_to_outcome(choices)
    reasons = {
        name: tied.get(name) or roles.reason_to_leave_out(column)
        for name, column in columns.items()
        if name not in (choices.target, choices.weights) and name not in choices.exclude
    }
    sizes = {
        name: _n_levels(columns[name])
        for name, reason in reasons.items()
        if columns[name].kind == "category" and reason in (None, roles.ONLY_RARE)
    }
    many = [x for x in sizes if MANY_LEVELS <= sizes[x] <= len(columns[x].present) / 2]
    if all(reason or name in many for name, reason in reasons.items()):
        return []  # nothing would be left to select
    many = sorted(set(many) - {*choices.keep, *choices.interactions}, key=lambda x: (-sizes[x], x))
    others = many[:0:-1]
    is_quick = np.cumsum([_n_intercepts(columns[name]) for name in others]) <= _QUICK_OTHER_LEVELS
    return [*many[:1], *(name for name, fits in zip(others, is_quick, strict=True) if fits)]


def is_quick_to_shrink(sizes: Iterable[int]) -> bool:
    """Whether categories with these numbers of levels are quick to shrink together."""
    return sum(sorted(sizes)[:-1]) <= _QUICK_OTHER_LEVELS


def with_every_shrinkable(choices: Choices, columns: Mapping[str, Column]) -> Choices:
    """The choices with "*" in `shrink` replaced by the categories that are worth shrinking.

    This comes before columns are left out, as a category with only rare levels would be.
    """
    if EVERY not in choices.shrink or EVERY in columns:
        return choices
    named_ones = [name for name in choices.shrink if name != EVERY]
    return replace(choices, shrink=[*named_ones, *worth_shrinking(columns, choices)])


def check_shrinkable(choices: Choices, predictors: Mapping[str, Column], rows: Indices) -> None:
    sizes = {name: _n_levels(predictors[name].at(rows)) for name in choices.shrink}
    for name, size in sizes.items():
        start, way_out = f"Cannot shrink {quoted(name)}:", remedies.without("shrink", name)
        if size < _FEWEST_LEVELS:
            text = (
                f"{size} levels are too few to learn their spread from. It takes {_FEWEST_LEVELS}."
            )
            raise refusal(f"{start} {text}", way_out, code="too-few-levels", columns=[name])
        if _n_intercepts(predictors[name].at(rows)) > len(rows) - _FEWEST_LEVELS:
            raise refusal(
                f"{start} nearly every row has a level of its own.",
                way_out,
                code="level-for-each-row",
                columns=[name],
            )
        if name in choices.interactions:
            label = f"Leave {briefly([name])} out of the interactions"
            alone = Remedy(label, remove={"interactions": [name]})
            raise refusal(
                f"{start} an interaction needs its indicators.",
                alone,
                way_out,
                code="shrunk-interaction",
                columns=[name],
            )
    if len(sizes) == len(predictors):
        raise refusal(
            f"With {named(sizes)} shrunk, no predictor is left to select.",
            remedies.without("shrink", min(sizes, key=sizes.__getitem__)),
            code="all-shrunk",
            columns=sizes,
        )
    sizes = {name: _n_intercepts(predictors[name].at(rows)) for name in sizes}
    others = sorted(sizes, key=sizes.__getitem__)[:-1]
    if (count := sum(sizes[name] for name in others)) > _MOST_OTHER_LEVELS:
        raise refusal(
            f"One shrunk category may have any number of levels, but the others only "
            f"{_MOST_OTHER_LEVELS:,} in all. There are {count:,} in {named(others)}, if each "
            "empty cell is one.",
            remedies.leave_out(others[-1:]),
            code="too-many-levels",
            columns=others,
        )


def _n_levels(column: Column) -> int:
    return int(np.count_nonzero(column.level_counts))


def _n_intercepts(column: Column) -> int:
    return _n_levels(column) + int(column.is_missing.sum())
