"""The registry's entries for the methods that screen on some rows and test on the others."""

from solar_engine.analysis.registry.entry import Method, Setting
from solar_engine.inference.multi_split import MultiSplit
from solar_engine.inference.screen_and_clean import CLEANINGS, ScreenAndClean

LEVELS = {0.01: "1%", 0.05: "5%", 0.1: "10%"}

METHODS = [
    Method(
        "multi-split",
        "Multi-split",
        MultiSplit,
        "Rarely selects falsely, if half the rows can find every true variable.",
        "#882255",
        (
            Setting(
                "alpha", "Chance of any false selection", "The family-wise error rate.", LEVELS
            ),
            Setting(
                "n_splits",
                "Splits",
                "More make the answer depend less on the seed.",
                bounds=(1, 1000),
            ),
        ),
        source="Meinshausen, Meier and Bühlmann, 2009",
    ),
    Method(
        "screen-and-clean",
        "Screen and clean",
        ScreenAndClean,
        "Allows a small share of false selections, on the same condition.",
        "#117733",
        (
            Setting("fdr", "Share of false selections", "The false discovery rate.", LEVELS),
            Setting(
                "cleaning",
                "Cleaning",
                "Adaptive ridge finds the most; the others are for comparison.",
                CLEANINGS,
            ),
        ),
        source="Bécu, Grandvalet, Ambroise and Dalmasso, 2015",
    ),
]
