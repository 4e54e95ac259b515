"""What the registry knows about a method."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from solar_engine.families import Family
from solar_engine.selectors.base import Selector

_SET_BY_THE_ANALYSIS = ("family", "keep", "column_groups", "validation", "random_state", "n_jobs")


@dataclass(frozen=True)
class Setting:
    """An option of a selector that the app offers: a choice, or a whole number within bounds."""

    name: str
    label: str
    help: str
    choices: Mapping[Any, str] = field(default_factory=dict)
    bounds: tuple[int, int] = (2, 100)


@dataclass(frozen=True)
class Method:
    """A selection method as users meet it: its names, selector, colour and settings."""

    name: str
    label: str
    selector: type[Selector]
    summary: str
    colour: str  # the main methods' are from Okabe and Ito's colour-blind-safe palette
    settings: tuple[Setting, ...] = ()
    source: str = ""  # as a paper would cite it

    @property
    def defaults(self) -> dict[str, Any]:
        """The defaults of the selector's options, without those that the analysis sets."""
        options = self.selector().get_params()
        return {name: options[name] for name in options if name not in _SET_BY_THE_ANALYSIS}

    def changed(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """The given options that differ from the method's defaults."""
        defaults = self.defaults
        return {name: value for name, value in options.items() if value != defaults[name]}

    def suits(self, family: Family) -> bool:
        return family.is_least_squares or self.selector._takes_any_family


FOLDS = Setting("cv", "Folds", "The rows are cut into this many parts, each tested in turn.")
RULE = Setting(
    "rule",
    "Penalty",
    "The one-standard-error rule gives up a little accuracy for a smaller model.",
    {"min": "Smallest error", "1se": "One standard error"},
)

SUBSAMPLES = Setting("n_subsamples", "Subsamples", "More subsamples give a steadier ranking.")
