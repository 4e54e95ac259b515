"""The one list of methods. Pages, flags and reports learn of a method only from here."""

from collections.abc import Collection

from solar_engine.analysis.registry import (
    classical,
    main,
    penalties,
    resampling,
    screening,
    solars,
    testing,
)

MORE_METHODS = {
    "Solar's family": solars.METHODS,
    "Resampling": resampling.METHODS,
    "Penalties": penalties.METHODS,
    "Screening": screening.METHODS,
    "Classical": classical.METHODS,
    "Tests that split the rows": testing.METHODS,
}
METHODS = {
    method.name: method for family in (main.METHODS, *MORE_METHODS.values()) for method in family
}
DEFAULT_METHODS = tuple(method.name for method in main.METHODS)
RECOMMENDED = "solar-cv"


def leading(names: Collection[str]) -> str:
    """The method that a summary speaks of: the recommended one if present, or else the first."""
    return RECOMMENDED if RECOMMENDED in names else next(iter(names))
