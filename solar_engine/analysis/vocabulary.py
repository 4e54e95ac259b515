"""The words that differ with the kind of outcome. They are written as in a sentence."""

from typing import NamedTuple

from solar_engine.families import BINOMIAL, COX, GAUSSIAN, POISSON, Family


class Vocabulary(NamedTuple):
    regression: str  # the fit without a penalty
    r2: str  # what `Family.explained` gives
    spread: str  # and what that is a share of
    baseline: str  # the prediction that explains none of it
    loss: str  # for each row
    multiplied: str = ""  # by the exponential of a coefficient
    above_one: str = ""  # what such a ratio then means
    ranking: str = ""  # the measure of `Family.discrimination`
    is_r2_usual: bool = True  # or else the ranking alone gives the fit

    @property
    def measure(self) -> str:
        """The one that the field quotes first."""
        return self.ranking or self.r2


_VOCABULARIES = {
    GAUSSIAN.name: Vocabulary("least squares", "R²", "variation", "the mean", "mean squared error"),
    BINOMIAL.name: Vocabulary(
        "logistic regression",
        "deviance explained",
        "deviance",
        "the overall share of events",
        "deviance per row",
        "odds",
        "more likely",
        "AUC",
    ),
    POISSON.name: Vocabulary(
        "Poisson regression",
        "deviance explained",
        "deviance",
        "the overall rate",
        "deviance per row",
        "rate",
        "more",
    ),
    COX.name: Vocabulary(
        "Cox regression",
        "explained randomness",
        "randomness",
        "one risk for all",
        "deviance per row",
        "hazard",
        "sooner",
        "concordance",
        is_r2_usual=False,
    ),
}


def vocabulary(family: Family) -> Vocabulary:
    return _VOCABULARIES[family.name]
