"""Checking the reference levels that the user has chosen."""

from collections.abc import Mapping

from solar_engine.columns import Column
from solar_engine.messages import Message, Remedy, refusal
from solar_engine.runtime.arrays import Indices
from solar_engine.tables.encoding.encoders.indicators import level_named
from solar_engine.tables.study.choices import Choices
from solar_engine.tables.study.formulas.values import closest
from solar_engine.wording import briefly, named, quoted


def reference_notes(
    choices: Choices, predictors: Mapping[str, Column], rows: Indices, absorbed: str | None
) -> list[Message]:
    """Refuse a reference that the rows used lack, and note those that have no use."""
    idle = []
    for name, level in choices.reference.items():
        column = predictors.get(name)
        if column is None or column.kind != "category" or name in (absorbed, *choices.shrink):
            idle.append(name)
        else:
            _check(column, level, rows)
    if not idle:
        return []
    gist = (
        f"The reference chosen for {named(idle)} is not used: only a predictor whose levels are "
        "compared one by one has a reference."
    )
    forget = Remedy(f"Forget the reference of {briefly(idle)}", {"reference": dict.fromkeys(idle)})
    return [Message.note("idle-reference", gist, remedies=[forget], columns=idle)]


def _check(column: Column, wanted: str, rows: Indices) -> None:
    counts = dict(zip(column.levels, column.at(rows).level_counts, strict=True))
    name, level = column.name, level_named(column, wanted)
    ways_out = [
        Remedy(f"Use the commonest level of {briefly([name])}", {"reference": {name: None}})
    ]
    if level is None:
        why = f"no row used has that level. There are {named(x for x in counts if counts[x])}."
        if meant := closest(wanted, [x for x in counts if counts[x] > 1]):
            why = f"no row used has that level. Did you mean {quoted(meant)}?"
            ways_out.insert(
                0, Remedy(f"Compare with {briefly([meant])}", {"reference": {name: meant}})
            )
    elif counts[level] < 2:
        why = f"{'only one' if counts[level] else 'none'} of the rows used has that level."
    else:
        return
    raise refusal(
        f"{quoted(wanted)} cannot be the reference of {quoted(name)}: {why}",
        *ways_out,
        code="bad-reference",
        columns=[name],
    )
