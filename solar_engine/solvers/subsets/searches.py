"""The classical searches. Each gives one set of columns for each size from 0 up, with its RSS."""

from collections.abc import Iterator

import numpy as np

from solar_engine.problem.moments.grams import SPANNED
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.solvers.subsets.branch_and_bound import EXACT, branch_and_bound

Models = list[tuple[Indices, float]]


class Growing:
    """A least-squares model without an intercept, to which columns are added."""

    def __init__(self, X: Floats, y: Floats, columns: Indices | tuple[()] = ()) -> None:
        self._X, self._residuals = X, y.copy()
        self._basis = np.empty((len(y), 0))
        self._column_rss = np.einsum("ij,ij->j", X, X)
        self._floor = SPANNED * self._column_rss
        self.columns = np.arange(0)
        for column in columns:
            self.add(column)

    @property
    def rss(self) -> float:
        return float(self._residuals @ self._residuals)

    def gains(self) -> Floats:
        """How much each column would lower the RSS; 0 if the model spans it."""
        column_rss = np.where(self._column_rss > self._floor, self._column_rss, np.inf)
        return (self._residuals @ self._X) ** 2 / column_rss

    def add(self, column: int) -> None:
        """Add a column to the model, unless the model already spans it."""
        if self._column_rss[column] <= self._floor[column]:
            return
        direction = self._X[:, column]
        for _ in range(2):  # the second pass removes the first one's rounding
            direction = direction - self._basis @ (direction @ self._basis)
        direction = direction / np.linalg.norm(direction)
        self._basis = np.column_stack([self._basis, direction])
        self._residuals -= (direction @ self._residuals) * direction
        self._column_rss -= (direction @ self._X) ** 2
        self.columns = np.append(self.columns, column)


def backward_steps(moments: Floats) -> Iterator[tuple[Indices, float]]:
    """The ever smaller models of backward elimination, each with its RSS.

    `moments` is the Gram matrix of linearly independent columns and then the response.
    """
    columns, inverse = np.arange(len(moments) - 1), np.linalg.inv(moments[:-1, :-1])
    slopes = inverse @ moments[-1, :-1]
    rss = max(moments[-1, -1] - slopes @ moments[-1, :-1], 0.0)
    yield columns, rss
    while len(columns):
        costs = slopes**2 / inverse.diagonal()
        out = int(np.argmin(costs))
        rest = np.arange(len(slopes)) != out
        shares = inverse[rest, out] / inverse[out, out]
        slopes = slopes[rest] - shares * slopes[out]
        inverse = inverse[np.ix_(rest, rest)] - np.outer(shares, inverse[out, rest])
        columns, rss = columns[rest], rss + costs[out]
        yield columns, rss


def forward(X: Floats, y: Floats, most: int) -> Models:
    return _grow(X, y, most, may_drop=False)


def stepwise(X: Floats, y: Floats, most: int) -> Models:
    """The best model of each size by forward selection with backward steps.

    After each addition, it drops columns while that beats the best model so far of their size.
    """
    return _grow(X, y, most, may_drop=True)


def backward(X: Floats, y: Floats, most: int) -> Models:
    start = Growing(X, y, np.arange(X.shape[1])).columns
    steps = backward_steps(_moments(X, y, start))
    return [(start[kept], rss) for kept, rss in steps][::-1][: most + 1]


def best_subsets(X: Floats, y: Floats, most: int) -> Models:
    greedy = forward(X, y, most)
    # With the useful columns first, the branches that lack them are soon ruled out.
    first = greedy[-1][0]
    order = np.append(first, np.setdiff1d(np.arange(X.shape[1]), first))
    lowest = np.array([rss for _, rss in greedy])
    found = branch_and_bound(_moments(X, y, order), lowest)
    return [(order[found[size, :size]], rss) for size, rss in enumerate(lowest)]


def _grow(X: Floats, y: Floats, most: int, *, may_drop: bool) -> Models:
    model = Growing(X, y)
    best, noise = [(model.columns, model.rss)], EXACT * model.rss
    while len(model.columns) < most and (gains := model.gains()).max() > noise:
        model.add(int(np.argmax(gains >= gains.max() * (1 - 1e-9))))  # a tie goes to the first
        size = len(model.columns)
        if size == len(best) or model.rss < best[size][1]:
            best[size : size + 1] = [(model.columns, model.rss)]
        if may_drop:
            columns = grown = model.columns
            for kept, rss in backward_steps(_moments(X, y, grown)):
                if len(kept) < size:
                    if rss >= best[len(kept)][1] - 1e3 * noise:
                        break
                    best[len(kept)], columns = (grown[kept], rss), grown[kept]
            if len(columns) < size:
                model = Growing(X, y, columns)
    return best


def _moments(X: Floats, y: Floats, columns: Indices) -> Floats:
    block = np.column_stack([X[:, columns], y])
    return block.T @ block
