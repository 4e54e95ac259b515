"""The registry's entries for the methods that run the lasso on many resamples."""

from solar_engine.analysis.registry.entry import FOLDS, Method, Setting
from solar_engine.selectors.resampling.bolasso import Bolasso
from solar_engine.selectors.resampling.randomized_lasso import RandomizedLasso
from solar_engine.selectors.resampling.stability_selection import StabilitySelection

_RESAMPLES = Setting(
    "n_resamples", "Resamples", "More give steadier frequencies.", bounds=(1, 2000)
)
_STABILITY = (
    _RESAMPLES,
    Setting(
        "threshold",
        "Keep a variable selected in",
        "With a lower share, each subsample may select fewer variables.",
        {0.6: "60% of subsamples", 0.75: "75% of subsamples", 0.9: "90% of subsamples"},
    ),
    Setting(
        "expected_false",
        "False selections to allow",
        "A bound on their expected number. Allowing more finds more true ones.",
        {None: "1, or more if the data need room", 0.5: "0.5", 1.0: "1", 2.0: "2", 5.0: "5"},
    ),
)

METHODS = [
    Method(
        "bolasso",
        "Bolasso",
        Bolasso,
        "To thin out the lasso's false selections, if you can wait.",
        "#6B5FC7",
        (
            _RESAMPLES,
            Setting(
                "threshold",
                "Keep a variable selected in",
                "The stricter rule keeps fewer false variables, and misses more weak ones.",
                {0.9: "90% of resamples (bolasso-S)", 1.0: "Every resample (bolasso-H)"},
            ),
            FOLDS,
        ),
        source="Bach, 2008",
    ),
    Method(
        "stability",
        "Stability selection",
        StabilitySelection,
        "With many variables, when you need a bound on false selections.",
        "#AA4499",
        _STABILITY,
        source="Meinshausen and Bühlmann, 2010",
    ),
    Method(
        "randomized-lasso",
        "Randomised lasso",
        RandomizedLasso,
        "Stability selection for when false variables mimic true ones.",
        "#EE3377",
        _STABILITY,
        source="Meinshausen and Bühlmann, 2010",
    ),
]
