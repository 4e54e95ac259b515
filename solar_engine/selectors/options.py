"""Checks of a selector's options, with messages that name the option."""

from numbers import Integral, Real
from typing import Any

from solar_engine.errors import InputError


def check_count(name: str, value: Any, *, at_least: int, otherwise: tuple[Any, ...] = ()) -> None:
    """Refuse an option unless it is a whole number of `at_least` or more, or is in `otherwise`."""
    is_count = isinstance(value, Integral) and not isinstance(value, bool)
    if not (int(value) >= at_least if is_count else value in otherwise):
        also = "".join(f" or {special!r}" for special in otherwise)
        raise InputError(
            f"{name} must be a whole number of at least {at_least}{also}, not {value!r}."
        )


def check_share(name: str, value: Any, *, may_be_one: bool = True) -> None:
    if not isinstance(value, Real) or not 0 < float(value) <= 1 or (value == 1 and not may_be_one):
        top = "at most 1" if may_be_one else "below 1"
        raise InputError(f"{name} must be above 0 and {top}, not {value!r}.")


def check_choice(name: str, value: Any, choices: tuple[Any, ...]) -> None:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}.")


def check_above(name: str, value: Any, bound: float) -> None:
    if not isinstance(value, Real) or not bound < float(value) < float("inf"):
        raise InputError(f"{name} must be a number above {bound:g}, not {value!r}.")
