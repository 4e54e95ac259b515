"""The registry's entries for the classical stepwise and best-subset searches."""

from solar_engine.analysis.registry.entry import FOLDS, Method, Setting
from solar_engine.selectors.classical.backward import BackwardElimination
from solar_engine.selectors.classical.best_subset import BestSubset
from solar_engine.selectors.classical.forward import ForwardSelection
from solar_engine.selectors.classical.stepwise import StepwiseSelection
from solar_engine.selectors.classical.subset_selector import CRITERIA

_SETTINGS = (
    Setting(
        "criterion",
        "Choose the size by",
        "Automatic is BIC, or cross-validation if rows are few, grouped or ordered.",
        CRITERIA,
    ),
    Setting(
        "max_size",
        "Most variables",
        "A limit makes the search faster.",
        {None: "No limit"} | {size: str(size) for size in (*range(1, 11), 15, 20, 30)},
    ),
    FOLDS,
)

METHODS = [
    Method(
        "forward",
        "Forward selection",
        ForwardSelection,
        "The quick textbook baseline: adds the best variable, one at a time.",
        "#997700",
        _SETTINGS,
    ),
    Method(
        "backward",
        "Backward elimination",
        BackwardElimination,
        "With far more rows than variables: starts from all, and drops.",
        "#4477AA",
        _SETTINGS,
    ),
    Method(
        "stepwise",
        "Stepwise selection",
        StepwiseSelection,
        "Forward selection that can undo an early mistake.",
        "#AAAA00",
        _SETTINGS,
    ),
    Method(
        "best-subset",
        "Best subset",
        BestSubset,
        "With up to 30 variables, for the exact best model of each size.",
        "#009988",
        _SETTINGS,
        source="Furnival and Wilson, 1974",
    ),
]
