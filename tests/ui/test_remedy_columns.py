"""A button changes only columns that its message names, and only a clear case is recommended."""

import pytest

from solar_engine.tables.study.choices import COLUMN_LISTS, EVERY
from solar_engine.ui.state.loaded import given
from solar_engine.ui.state.remedies import apply, undo
from tests.ui.remedy_cases import CASES
from tests.ui.test_remedies import opened, saying

RECOMMENDED = {"skew", "leak", "outlier", "missing code", "ordered predictors", "common code"}
RECOMMENDED |= {"censored without a time", "other endpoint", "logged exposure", "rank"}
QUESTIONS = {"unsure event", "date order", "time", "cases and controls", "lost by outcome"}


def by_column(space):
    """Each setting of a single column, as (column, setting, value)."""
    draft, reading = vars(space.draft), given(space.loaded.reading)
    maps = {x: draft[x] for x in ("ordered", "computed", "reference")}
    maps |= {x: reading.get(x) or {} for x in ("types", "missing_codes")}
    maps |= {x: dict.fromkeys(draft[x]) for x in COLUMN_LISTS}
    return {(name, x, str(value)) for x, own in maps.items() for name, value in own.items()}


@pytest.mark.parametrize("name", CASES)
def test_a_button_changes_only_the_columns_that_are_named(name):
    space = opened(CASES[name])
    message, before = saying(space, CASES[name].words)[0], by_column(space)
    columns = set() if space.loaded.table is None else set(space.loaded.table.frame)
    for remedy in message.remedies:
        apply(space, remedy)
        changed = before ^ by_column(space)
        undo(space)
        spelled_out = {setting for column, setting, _ in changed if column == EVERY}
        names = {column for column, setting, _ in changed if setting not in spelled_out} & columns
        assert {x for x in names if f"“{x}”" not in f"{message} {remedy.label}"} == set()
    if name in RECOMMENDED | QUESTIONS:
        assert message.remedies[0].is_recommended == (name in RECOMMENDED)
    assert not any(remedy.is_recommended for remedy in message.remedies[1:])
