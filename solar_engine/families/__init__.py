"""The kinds of outcome. Each has one owner here, and no module elsewhere names one."""

from typing import Any

from solar_engine.columns import Column
from solar_engine.errors import InputError
from solar_engine.families.binomial import Binomial
from solar_engine.families.cox import Cox
from solar_engine.families.family import Family
from solar_engine.families.gaussian import Gaussian
from solar_engine.families.outcome import Companion, Outcome
from solar_engine.families.poisson import Poisson
from solar_engine.wording import listed, quoted

# The default. Other modules may use it as the loss of a working response, such as residuals.
LEAST_SQUARES: Family[Any] = Gaussian()
# Where two would suit a table, the later is taken.
FAMILIES: dict[str, Family[Any]] = {
    x.name: x for x in (LEAST_SQUARES, Binomial(), Poisson(), Cox())
}


def family_named(name: object) -> Family[Any]:
    if not isinstance(name, str) or name not in FAMILIES:
        raise InputError(f"There is no family {quoted(name)}. The families are {listed(FAMILIES)}.")
    return FAMILIES[name]


def implied_family(outcome: Outcome, target: Column | None = None) -> Family[Any]:
    """The family that the settings name or imply; by default least squares, even for 0 and 1."""
    if outcome.family is not None:
        return family_named(outcome.family)
    is_text = target is not None and target.is_text
    implied = (x for x in reversed(FAMILIES.values()) if x.is_implied(outcome, is_text))
    return next(implied, LEAST_SQUARES)


def likely_family(target: Column) -> Family[Any]:
    """The family that the column's own values and name suggest."""
    return next((x for x in reversed(FAMILIES.values()) if x.evidence(target)), LEAST_SQUARES)


def companions() -> dict[str, tuple[Companion, Family[Any]]]:
    """Each extra outcome column, such as an exposure, with its family, by its argument's name."""
    return {x.option: (x, family) for family in FAMILIES.values() for x in family.companions}


def needs_a_number(what: str, family: Family[Any]) -> str:
    """The sentence that says `what` works only for a numeric outcome, and not for this family's."""
    return f"{what} needs a numeric outcome, and this is {family.outcome}."
