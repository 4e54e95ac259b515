"""Which predictors each transform is applied to."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from solar_engine.columns import Column
from solar_engine.messages import Message, refusal
from solar_engine.runtime.arrays import Indices
from solar_engine.tables import remedies
from solar_engine.tables.study.choices import EVERY, TRANSFORMS, Choices
from solar_engine.wording import named, quoted

_SCALE = "scale of words"
_KINDS = dict.fromkeys(TRANSFORMS, ("number",)) | {
    "squares": ("number", "date", _SCALE),
    "curves": ("number", "date"),
    "straight": ("number", "date"),
    "shrink": ("category",),
    "interactions": ("number", "date", "category", _SCALE),
}
_NOUNS = {"shrink": "shrinking", "cap": "caps", "straight": "straight lines"}
_ASKED_OF_ALL = ("curves", "straight", "cap")  # so nobody needs to hear that a category has none


def spelled_out(
    choices: Choices, predictors: Mapping[str, Column], rows: Indices
) -> tuple[Choices, list[Message]]:
    """The choices with predictors' names alone in each transform's list, and notes on the rest."""
    spelled: dict[str, Any] = {}
    notes = []
    for transform in TRANSFORMS:
        wanted, noun = dict.fromkeys(getattr(choices, transform)), _NOUNS.get(transform, transform)
        if EVERY in wanted and EVERY not in predictors:
            del wanted[EVERY]
            able = (x for x in predictors.values() if _suits(transform, x.at(rows), spelled))
            wanted |= dict.fromkeys(column.name for column in able)
            unable = [name for name in predictors if name not in wanted]
            if unable and transform not in _ASKED_OF_ALL:
                notes.append(
                    Message.note(
                        "transform-unsuited",
                        f"No {noun} for {named(unable)}: their values do not suit that.",
                        columns=unable,
                    )
                )
        is_logged_response = transform == "log" and choices.target in wanted
        if is_logged_response:
            del wanted[choices.target]
        if unused := [name for name in wanted if name not in predictors]:
            notes.append(
                Message.note(
                    "transform-unused",
                    f"No {noun} for {named(unused)}: not among the predictors.",
                    columns=unused,
                )
            )
        names = [name for name in predictors if name in wanted]
        _check_kinds(transform, [predictors[name] for name in names])
        if transform == "interactions" and len(names) == 1:
            notes.append(
                Message.note(
                    "lone-interaction",
                    f"No interactions: they take two columns, and only {named(names)} is named.",
                    columns=names,
                )
            )
        spelled[transform] = [*names, choices.target] if is_logged_response else names
    curved = set(spelled["curves"])  # a curve that is asked for by name stays one
    spelled["straight"] = [name for name in spelled["straight"] if name not in curved]
    return replace(choices, **spelled), notes


def _suits(transform: str, column: Column, spelled: Mapping[str, list[str]]) -> bool:
    """Whether a transform asked of every predictor applies to this one."""
    if transform == "interactions":
        return column.name not in spelled["shrink"]
    if transform == "curves" and column.name in (*spelled["squares"], *spelled["roots"]):
        return False  # it is curved already
    if transform == "curves" and column.name in spelled["straight"]:
        return False
    return can_take(transform, column)


def can_take(transform: str, column: Column) -> bool:
    """Whether a column's kind and values allow a transform, such as "log".

    A two-valued column takes no transform of its values, which would leave it the same.
    """
    values = column.present
    if _kind(column) not in _KINDS[transform] or not len(values):
        return False
    if transform == "interactions":
        return True
    lowest = values.min()
    if (transform == "log" and lowest <= 0) or (transform == "roots" and lowest < 0):
        return False
    return bool(np.any((values > lowest) & (values < values.max())))


def _check_kinds(transform: str, columns: list[Column]) -> None:
    for column in columns:
        if _kind(column) not in _KINDS[transform]:
            raise refusal(
                f"Cannot {remedies.ACTS[transform]} {quoted(column.name)}, a {_kind(column)}.",
                remedies.without(transform, column.name),
                code="transform-of-another-kind",
                columns=[column.name],
            )


def _kind(column: Column) -> str:
    return _SCALE if column.is_scored else column.kind
