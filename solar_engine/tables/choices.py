"""What the user decides about preparing a table."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

from solar_engine.errors import InputError
from solar_engine.wording import find_column, quoted

EVERY = "*"  # in a list of columns to transform: every predictor that can take it
TRANSFORMS = ("log", "squares", "roots", "interactions")
COLUMN_LISTS = ("exclude", "include", "categories", *TRANSFORMS)


@dataclass(frozen=True, kw_only=True)
class Choices:
    """The arguments of `Analysis` that turn a table into a design matrix; it explains them."""

    target: str
    exclude: Sequence[str] = ()
    include: Sequence[str] = ()
    categories: Sequence[str] = ()
    missing: Literal["auto", "drop", "median"] = "auto"
    log: Sequence[str] = ()
    squares: Sequence[str] = ()
    roots: Sequence[str] = ()
    interactions: Sequence[str] = ()

    def __post_init__(self) -> None:
        for name in COLUMN_LISTS:
            object.__setattr__(self, name, distinct(getattr(self, name)))
        if self.missing not in ("auto", "drop", "median"):
            raise InputError(f"missing must be auto, drop or median, not {quoted(self.missing)}.")

    def spelled_as(self, columns: Collection[str]) -> Self:
        """The same choices, with each name as the table spells it."""
        spelled: dict[str, Any] = {"target": find_column(self.target, columns)}
        for name in COLUMN_LISTS:
            spelled[name] = [
                column if column == EVERY and name in TRANSFORMS else find_column(column, columns)
                for column in getattr(self, name)
            ]
        return replace(self, **spelled)


def distinct(names: str | Sequence[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(dict.fromkeys(map(str, names)))
