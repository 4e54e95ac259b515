"""The kinds of outcome, one a file."""

from solar_engine.errors import InputError
from solar_engine.families.binomial import Binomial
from solar_engine.families.cox import Cox
from solar_engine.families.family import Family
from solar_engine.families.gaussian import Gaussian
from solar_engine.families.poisson import Poisson
from solar_engine.wording import listed, quoted

GAUSSIAN, BINOMIAL, POISSON, COX = Gaussian(), Binomial(), Poisson(), Cox()
FAMILIES: dict[str, Family] = {x.name: x for x in (GAUSSIAN, BINOMIAL, POISSON, COX)}


def family_named(name: object) -> Family:
    if not isinstance(name, str) or name not in FAMILIES:
        raise InputError(f"There is no family {quoted(name)}. The families are {listed(FAMILIES)}.")
    return FAMILIES[name]


def needs_a_number(what: str, family: Family) -> str:
    return f"{what} needs a numeric outcome, and this is {family.outcome}."
