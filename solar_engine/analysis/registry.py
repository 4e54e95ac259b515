"""The one list of methods. Pages, flags and reports learn of a method only from here."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from solar_engine.selectors.base import Selector
from solar_engine.selectors.bootstrap_solar import BootstrapSolar
from solar_engine.selectors.elastic_net import ElasticNetSelector
from solar_engine.selectors.lasso import LassoSelector
from solar_engine.selectors.solar import Solar
from solar_engine.selectors.solar_cv import SolarCV

_SET_BY_THE_ANALYSIS = ("keep", "column_groups", "validation", "random_state", "n_jobs")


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
    name: str
    label: str
    selector: type[Selector]
    summary: str
    colour: str  # from Okabe and Ito's colour-blind-safe palette
    settings: tuple[Setting, ...] = ()

    @property
    def defaults(self) -> dict[str, Any]:
        """The options that are the method's own."""
        options = self.selector().get_params()
        return {name: options[name] for name in options if name not in _SET_BY_THE_ANALYSIS}


_FOLDS = Setting("cv", "Folds", "The rows are cut into this many parts to choose the penalty.")
_RULE = Setting(
    "rule",
    "Penalty",
    "The one-standard-error rule gives up a little accuracy for a smaller model.",
    {"min": "Smallest error", "1se": "One standard error"},
)

_METHODS = [
    Method(
        "solar-cv",
        "Solar CV",
        SolarCV,
        "Recommended. This project's extension of solar: sparse, and steady from seed to seed.",
        "#D55E00",
        (
            Setting(
                "goal",
                "Goal",
                "Good predictions often use variables whose own effect is too weak to vouch for.",
                {
                    "explain": "The variables that matter",
                    "predict": "The best prediction",
                    "1se": "The smallest model within one standard error",
                },
            ),
            Setting("cv", "Folds", "The rows are cut into this many parts, each tested in turn."),
            Setting("n_repeats", "Repeats", "How often the folds are drawn anew.", bounds=(1, 50)),
        ),
    ),
    Method(
        "solar",
        "Solar",
        Solar,
        "Ranks variables by how early they enter across subsamples, and keeps the top.",
        "#E69F00",
        (
            Setting("n_subsamples", "Subsamples", "More subsamples give a steadier ranking."),
            Setting(
                "max_steps",
                "Path length",
                "Automatic stops once the later variables cannot matter much, which is faster.",
                {"auto": "Automatic", None: "Full paths"},
            ),
            Setting(
                "grid_step",
                "Cuts to try",
                "The paper's grid is coarse when there are hundreds of variables.",
                {None: "Every score", 0.02: "The paper's grid of 0.02"},
            ),
        ),
    ),
    Method(
        "bsolar",
        "Bootstrap solar",
        BootstrapSolar,
        "Repeats solar on resampled rows, and keeps what nearly every repeat selects.",
        "#CC79A7",
        (
            Setting(
                "n_resamples",
                "Resamples",
                "Solar runs once on each, with 90% of the rows.",
                bounds=(1, 1000),
            ),
            Setting(
                "threshold",
                "Keep a variable selected in",
                "The stricter rule keeps fewer false variables, and misses more weak ones.",
                {0.9: "90% of resamples (bsolar-S)", 1.0: "Every resample (bsolar-H)"},
            ),
        ),
    ),
    Method(
        "lasso",
        "Lasso",
        LassoSelector,
        "Shrinks coefficients, some to zero. Predicts well, but tends to keep too many.",
        "#0072B2",
        (_RULE, _FOLDS),
    ),
    Method(
        "elastic-net",
        "Elastic net",
        ElasticNetSelector,
        "A lasso that tends to keep correlated variables together.",
        "#009E73",
        (
            _RULE,
            _FOLDS,
            Setting(
                "l1_ratio",
                "Mix",
                "Near 1 it behaves like the lasso; near 0 it keeps almost everything.",
                {(0.1, 0.5, 0.9): "Tuned: 0.1, 0.5 or 0.9", 0.1: "0.1", 0.5: "0.5", 0.9: "0.9"},
            ),
        ),
    ),
]

METHODS = {method.name: method for method in _METHODS}
DEFAULT_METHODS = tuple(METHODS)
RECOMMENDED = "solar-cv"
