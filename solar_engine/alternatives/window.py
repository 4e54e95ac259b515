"""Which models fit about as well as the best: Occam's window, after Madigan and Raftery."""

from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from solar_engine.problem.moments.grams import partial_correlations, restricted
from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Floats

ODDS = 20
WIDTH = 2 * np.log(ODDS)
_ADDS_SOMETHING = 6.63  # the 1% point of chi-squared on one degree of freedom
_EXACT = 1e-12  # smaller unexplained shares differ by rounding alone


@dataclass(frozen=True)
class Criterion:
    """An information criterion: rows × log(mean squared error) + penalty × size; lower wins."""

    rows: float
    penalty: float

    @classmethod
    def of(cls, problem: Problem) -> Self:
        """The criterion with BIC's penalty or, if larger, about the best noise column's gain."""
        rows = max(problem.effective_rows - problem.n_forced + 1, 2.0)
        n_candidates = max(problem.n_columns - len(problem.controls), 1)
        return cls(rows, float(max(np.log(rows), 2 * np.log(n_candidates))))

    def scores(self, models: pd.DataFrame) -> pd.Series:
        """The criterion of each model in a table with the columns `size` and `r2`."""
        return self.rows * np.log(np.maximum(1 - models["r2"], _EXACT)) + (
            self.penalty * models["size"]
        )

    def window(self, models: pd.DataFrame, spared: tuple[str, ...] | None = None) -> pd.DataFrame:
        """The models near the best, in order, less any but `spared` that only pad a better one."""
        scores = self.scores(models).round(6).sort_values(kind="stable")
        near = models.loc[scores.index[scores <= scores.min() + WIDTH]]
        sets = [frozenset(names) for names in near["variables"]]
        is_kept = [
            names == spared or not any(better < sets[rank] for better in sets[:rank])
            for rank, names in enumerate(near["variables"])
        ]
        return near[is_kept].reset_index(drop=True)


class StandIns(NamedTuple):
    first: int
    second: int
    correlation: float


def stand_ins(
    problem: Problem, good: list[frozenset[int]], selected: frozenset[int], closeness: float
) -> list[StandIns]:
    """The pairs of correlated columns that one swap exchanges between `good` models (best first).

    No good model holds both, nor does the selected one, and neither adds anything to the other.
    """
    swaps: dict[frozenset[int], tuple[frozenset[int], frozenset[int]]] = {}
    for better, worse in combinations(good, 2):
        if len(better) == len(worse) and len(pair := better ^ worse) == 2:
            swaps.setdefault(pair, (better, worse))
    columns = np.array(sorted(frozenset().union(*good)), dtype=np.intp)
    n_controls, criterion = len(problem.controls), Criterion.of(problem)
    moments = problem.gram(problem.rows, np.concatenate([problem.controls, columns]))
    partial = partial_correlations(moments, n_controls)
    plain = partial_correlations(restricted(moments, n_controls + np.arange(len(columns))), 0)

    def places(model: frozenset[int]) -> list[int]:
        return np.searchsorted(columns, sorted(model)).tolist()

    found = []
    for pair, (better, worse) in swaps.items():
        correlation = float(plain[tuple(places(pair))])
        if abs(correlation) < closeness or any(pair <= model for model in [*good, selected]):
            continue
        # The model with both may be larger than any that was searched, so it is fitted here.
        one, both = (_unexplained(partial, places(model)) for model in (better, better | worse))
        if criterion.rows * np.log(one / both) < min(criterion.penalty, _ADDS_SOMETHING):
            found.append(StandIns(min(better - worse), min(worse - better), correlation))
    return sorted(found, key=lambda pair: -abs(pair.correlation))


def _unexplained(correlations: Floats, model: list[int]) -> float:
    with_response = correlations[model, -1]
    slopes = np.linalg.lstsq(correlations[np.ix_(model, model)], with_response, rcond=1e-10)[0]
    return max(float(1 - with_response @ slopes), _EXACT)
