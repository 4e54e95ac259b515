"""The words that differ with the kind of outcome."""

from collections.abc import Mapping
from typing import NamedTuple


class Words(NamedTuple):
    """What pages and reports call things for one kind of outcome, written as in a sentence."""

    kind: str  # the entry in the menu of kinds of outcome
    regression: str  # the fit without a penalty
    r2: str = "deviance explained"  # what `Loss.explained` gives
    spread: str = "deviance"  # what `r2` is a share of
    baseline: str = "the mean"  # the prediction that explains none of it
    loss: str = "deviance per row"
    error: str = "deviance per row"  # what `Loss.error` gives
    multiplied: str = ""  # what the exponential of a coefficient multiplies, such as "odds"
    above_one: str = ""  # what a ratio above 1 means, such as "more likely"
    and_so: str = ""  # what follows from `above_one`, if a reader might not see it
    ranking: str = ""  # the measure of `Loss.discrimination`
    is_r2_usual: bool = True  # or else the ranking alone gives the fit
    residual: str = ""  # what the residuals of the model without variables tell of a row
    checks: str = "Checks of the fit"
    for_matched_sets: str = ""  # the model to use where an intercept for each set would cause bias
    help: str = ""  # for a user who chooses the kind of outcome
    methods: str = ""  # how it was fitted, for a paper
    measures: str = "The deviance explained on unseen rows"  # how it was judged, for a paper
    references: Mapping[str, str] = {}  # APA entries for what `methods` and `measures` cite

    @property
    def measure(self) -> str:
        """The measure of fit that the field quotes first."""
        return self.ranking or self.r2

    @property
    def ascii_r2(self) -> str:
        """The name of R² for a console, which may lack the raised 2."""
        return self.r2.replace("²", "-squared")
