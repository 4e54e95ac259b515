"""The registry's entries for the methods that screen by correlation."""

from solar_engine.analysis.registry.entry import FOLDS, Method, Setting
from solar_engine.selectors.screening.isis import ISIS
from solar_engine.selectors.screening.sis import SIS

_SCREENED = Setting(
    "n_screened",
    "Variables that pass the screen",
    "A lasso then selects among them.",
    {None: "Automatic", 10: "10", 30: "30", 100: "100"},
)

METHODS = [
    Method(
        "sis",
        "SIS",
        SIS,
        "Screens thousands of variables by their plain correlation with the response.",
        "#BB5566",
        (_SCREENED, FOLDS),
        source="Fan and Lv, 2008",
    ),
    Method(
        "isis",
        "Iterated SIS",
        ISIS,
        "Screens in rounds, to find variables that matter only beside others.",
        "#994455",
        (_SCREENED, FOLDS),
        source="Fan, Samworth and Wu, 2009",
    ),
]
