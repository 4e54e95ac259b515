"""Tests of terms whose bends were chosen from the same rows."""

from collections.abc import Collection, Sequence

import numpy as np

from solar_engine.inference.bends.search import clear_level
from solar_engine.inference.regression import Regression
from solar_engine.problem.terms import Term


def p_value_of(
    regression: Regression, terms: Sequence[Term], chosen: Collection[str], n_terms: int
) -> float:
    """The p-value that none of the `terms` has an effect, where those named in `chosen` were bent.

    A bend that was picked by luck makes its column's joint test look good. So that test is divided
    by the chance of such luck. The lines had no part in the choice, and get half of the level.
    """

    def joint(columns: Sequence[int]) -> float:
        return regression.joint_p_value(np.searchsorted(regression.columns, columns))

    whole = joint([j for term in terms for j in term.span])
    if not (bent := [term for term in terms if term.name in chosen]) or np.isnan(whole):
        return whole
    luck = clear_level(n_terms)
    p_values = [
        joint([j for term in terms for j in (term.straight if term in bent else term.span)]),
        whole / max(luck ** len(bent), 1e-300),
        *(joint(term.span) / luck for term in bent if len(terms) > 1),
    ]
    return float(min(2 * np.nanmin(p_values), 1.0))
