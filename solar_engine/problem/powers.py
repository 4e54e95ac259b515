"""Centred powers in place of those of a column far from zero, such as a year.

A year, its square and its cube are all but the same column. Powers of the year less its mean span
the same fits, and are far apart. A year's product with another column is treated as a power.
"""

from collections import Counter
from dataclasses import dataclass, replace
from itertools import product
from math import comb, prod
from typing import NamedTuple, Self

import numpy as np

from solar_engine.problem.base import BaseProblem, RowStep
from solar_engine.problem.fits import LinearFit
from solar_engine.problem.moments.grams import variances_of
from solar_engine.problem.problem import Problem, rows_or_refuse
from solar_engine.problem.products import products_among
from solar_engine.runtime.arrays import Floats, Indices

# Standard deviations from zero. A product gets lost later than a power does.
_FAR_FOR_A_POWER, _FAR_FOR_A_PRODUCT = 10, 100
_MOST_ROUNDING = 0.01  # of a centred power's spread

_Factors = tuple[int, ...]  # the columns that are multiplied, in order and with repeats


class _Centred(NamedTuple):
    """A centred power: its `values` are `constant + X[:, columns] @ multiples` but for rounding."""

    values: Floats
    columns: Indices  # from the lowest power up to the column itself
    multiples: Floats
    constant: float


@dataclass(frozen=True)
class Powers:
    """The centred powers that replace some columns, and the way back to the data's units."""

    centred: dict[int, _Centred]

    @classmethod
    def of(cls, problem: BaseProblem, columns: Indices | None = None) -> Self:
        """Find the powers among `columns` that need centring, and whose lower powers are there.

        Those of a control must be controls too. Moments alone show no powers, so there are none.
        """
        columns = np.arange(problem.n_columns) if columns is None else columns
        if not isinstance(problem, Problem):
            if len(columns) > 1 and _is_any_far(problem, columns):
                problem.skipped.add(RowStep.POWERS)
            return cls({})
        factors = _factors(problem, columns)
        holders = {x: column for column, x in sorted(factors.items(), reverse=True)}
        centred, controls = {}, set(problem.controls.tolist())
        for column, own in factors.items():
            power = _centred(problem, own, holders | {own: column}) if len(own) > 1 else None
            if power and (column not in controls or controls.issuperset(power.columns)):
                centred[column] = power
                centred |= {j: x for j in own if (x := _centred(problem, (j,), holders))}
        return cls(centred)

    def __bool__(self) -> bool:
        return bool(self.centred)

    def applied(self, problem: BaseProblem) -> Problem:
        """The problem with the centred powers in place of the data's own columns."""
        problem = rows_or_refuse(problem, "Centring powers")
        X, shift = problem.X.copy(), problem.shift.copy()
        for column, power in self.centred.items():
            X[:, column], shift[column] = power.values, np.median(power.values[problem.rows])
        X.flags.writeable = False
        return replace(problem, X=X, shift=shift)

    def completed(self, columns: Indices) -> Indices:
        """These columns after the lower powers of each, so that no other column displaces one."""
        lower = [self.centred[j].columns[:-1] for j in columns if j in self.centred]
        return np.array(list(dict.fromkeys(np.concatenate([*lower, columns]))), dtype=np.intp)

    def restored(self, fit: LinearFit) -> LinearFit:
        """Turn a fit of centred powers into the same fit of the data's own columns."""
        slopes, intercept = dict.fromkeys(self.completed(fit.columns), 0.0), fit.intercept
        for column, slope in zip(fit.columns, fit.coefficients, strict=True):
            if power := self.centred.get(column):
                intercept += slope * power.constant
                for lower, multiple in zip(power.columns, power.multiples, strict=True):
                    slopes[lower] += slope * multiple
            else:
                slopes[column] += slope
        columns = np.array(list(slopes), dtype=np.intp)
        return LinearFit(columns, np.array(list(slopes.values())), float(intercept))


def factors_of(problem: Problem, columns: Indices) -> dict[int, set[int]]:
    """For each power, root or product among the columns, the plain columns that it is made of.

    The terms know their own parents. A power that came with the table is known by its values.
    """
    terms, found = problem.terms, Powers.of(problem, columns).centred
    parents = {int(j): x.columns[:-1].tolist() for j, x in found.items() if len(x.columns) > 1}
    parents |= {j: terms.parents[j] for j in columns.tolist() if terms.of_column(j).is_derived}
    return {column: set(own) - parents.keys() for column, own in parents.items()}


def _is_any_far(problem: BaseProblem, columns: Indices) -> bool:
    """Whether any of these columns is so far from zero that its powers would be centred."""
    gram = problem.gram(problem.units, columns)
    means = problem.shift[columns] + gram[0, 1:-1] / gram[0, 0]
    spreads = np.sqrt(variances_of(gram)[:-1])
    return bool(np.any((spreads > 0) & (np.abs(means) > _FAR_FOR_A_POWER * spreads)))


def _factors(problem: Problem, columns: Indices) -> dict[int, _Factors]:
    """The factors of each column that is a product far from zero, and of those it is made of."""
    parents: dict[int, tuple[int, int]] = {}
    factors: dict[int, _Factors] = {}
    found = products_among(problem.X, problem.rows, columns)

    def resolved(column: int) -> _Factors:
        if column not in factors:
            factors[column] = (column,)  # ends a circle, as with a column and its reciprocal
            if column in parents:
                factors[column] = tuple(sorted(sum(map(resolved, parents[column]), ())))
        return factors[column]

    for column, base, other in sorted(found, key=lambda x: x[1:]):
        mean, spread = _mean_and_spread(problem, problem.X[:, base])
        if abs(mean) > _FAR_FOR_A_POWER * spread:
            parents.setdefault(column, (base, other))
    for column in parents:
        resolved(column)

    def is_lost(own: _Factors) -> bool:
        moments = (_mean_and_spread(problem, problem.X[:, j]) for j in set(own))
        return len(set(own)) == 1 or any(abs(m) > _FAR_FOR_A_PRODUCT * s for m, s in moments)

    return {column: own for column, own in factors.items() if is_lost(own)}


def _centred(problem: Problem, factors: _Factors, holders: dict[_Factors, int]) -> _Centred | None:
    """The product of the centred `factors`, expanded by the binomial theorem in lower powers.

    None if a lower power is absent, or if rounding drowns this one.
    """
    X, rows, degrees = problem.X, problem.rows, Counter(factors)
    means = {j: _mean_and_spread(problem, X[:, j])[0] for j in degrees}
    columns, multiples = [], []
    for lower in list(product(*(range(degree + 1) for degree in degrees.values())))[1:]:
        pairs = list(zip(degrees, lower, strict=True))
        column = holders.get(tuple(j for j, k in pairs for _ in range(k)))
        if column is None:
            return None
        exact = np.prod([X[rows, j] ** k for j, k in pairs], axis=0)
        unit = np.abs(exact).sum() / (np.sign(exact) @ X[rows, column])
        columns.append(column)
        multiples.append(
            unit * prod(comb(degrees[j], k) * (-means[j]) ** (degrees[j] - k) for j, k in pairs)
        )
    values = np.prod([X[:, j] - means[j] for j in factors], axis=0)
    misfit = values[rows] - X[np.ix_(rows, np.array(columns))] @ multiples
    if not misfit.std() <= _MOST_ROUNDING * values[rows].std():
        return None
    return _Centred(values, np.array(columns), np.array(multiples), float(misfit.mean()))


def _mean_and_spread(problem: Problem, values: Floats) -> tuple[float, float]:
    values, weights = values[problem.rows], problem.weights[problem.rows]
    mean = np.average(values, weights=weights)
    return float(mean), float(np.sqrt(np.average((values - mean) ** 2, weights=weights)))
