"""The registry's entries for the penalties that correct the lasso's shrinkage."""

from solar_engine.analysis.registry.entry import FOLDS, RULE, Method, Setting
from solar_engine.selectors.penalized.adaptive_lasso import AdaptiveLasso
from solar_engine.selectors.penalized.lasso_refit import LassoRefit
from solar_engine.selectors.penalized.mcp import MCP
from solar_engine.selectors.penalized.relaxed_lasso import RelaxedLasso
from solar_engine.selectors.penalized.scad import SCAD

METHODS = [
    Method(
        "adaptive-lasso",
        "Adaptive lasso",
        AdaptiveLasso,
        "With many rows, for a sparser and less biased lasso.",
        "#56B4E9",
        (RULE, FOLDS),
        source="Zou, 2006",
    ),
    Method(
        "relaxed-lasso",
        "Relaxed lasso",
        RelaxedLasso,
        "A safe choice for prediction: it tunes how much to shrink.",
        "#44AA99",
        (FOLDS,),
        source="Meinshausen, 2007",
    ),
    Method(
        "lasso-refit",
        "Lasso and refit",
        LassoRefit,
        "When noise is low, and shrinkage costs the lasso accuracy.",
        "#6699CC",
        (
            Setting(
                "refit",
                "Second stage",
                "Adaptive ridge shrinks most what the lasso found smallest.",
                {"adaptive-ridge": "Adaptive ridge", "ridge": "Ridge", "ols": "Least squares"},
            ),
            Setting(
                "tuning",
                "Tune the two penalties",
                "Tuning them jointly usually selects fewer variables.",
                {"joint": "Jointly", "serial": "In turn"},
            ),
            FOLDS,
        ),
        source="Bécu, Grandvalet, Ambroise and Dalmasso, 2015",
    ),
    Method(
        "scad",
        "SCAD",
        SCAD,
        "When a few large effects should not be shrunk.",
        "#228833",
        (RULE, FOLDS),
        source="Fan and Li, 2001",
    ),
    Method(
        "mcp",
        "MCP",
        MCP,
        "Like SCAD, and usually a little sparser.",
        "#66CCEE",
        (RULE, FOLDS),
        source="Zhang, 2010",
    ),
]
