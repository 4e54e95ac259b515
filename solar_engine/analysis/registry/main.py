"""The methods that run unless the user chooses others."""

from solar_engine.analysis.registry.entry import FOLDS, RULE, SUBSAMPLES, Method, Setting
from solar_engine.selectors.penalized.elastic_net import ElasticNetSelector
from solar_engine.selectors.penalized.lasso import LassoSelector
from solar_engine.selectors.solar.bootstrap_solar import BootstrapSolar
from solar_engine.selectors.solar.solar import Solar
from solar_engine.selectors.solar.solar_cv import SolarCV

METHODS = [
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
            FOLDS,
            Setting("n_repeats", "Repeats", "How often the folds are drawn anew.", bounds=(1, 50)),
        ),
        source="the Solar software's own extension of the method of Xu and Fisher, 2022",
    ),
    Method(
        "solar",
        "Solar",
        Solar,
        "Ranks variables by how early they enter across subsamples, and keeps the top.",
        "#E69F00",
        (
            SUBSAMPLES,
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
        source="Xu and Fisher, 2022",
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
                {
                    0.9: "90% of resamples (bsolar-S)",
                    1.0: "Every resample (bsolar-H)",
                    "cv": "A share tuned by cross-validation",
                },
            ),
        ),
        source="Xu and Fisher, 2022",
    ),
    Method(
        "lasso",
        "Lasso",
        LassoSelector,
        "Shrinks coefficients, some to zero. Predicts well, but tends to keep too many.",
        "#0072B2",
        (RULE, FOLDS),
        source="Tibshirani, 1996",
    ),
    Method(
        "elastic-net",
        "Elastic net",
        ElasticNetSelector,
        "A lasso that tends to keep correlated variables together.",
        "#009E73",
        (
            RULE,
            FOLDS,
            Setting(
                "l1_ratio",
                "Mix",
                "Near 1 it behaves like the lasso; near 0 it keeps almost everything.",
                {(0.1, 0.5, 0.9): "Tuned: 0.1, 0.5 or 0.9", 0.1: "0.1", 0.5: "0.5", 0.9: "0.9"},
            ),
        ),
        source="Zou and Hastie, 2005",
    ),
]
