"""The public function that finds the models which fit about as well as the best."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from solar_engine.alternatives.scores import Scoring
from solar_engine.alternatives.search import search
from solar_engine.errors import InputError
from solar_engine.runtime.arrays import Seed
from solar_engine.runtime.threads import serial_blas, thread_count
from solar_engine.selectors.inputs import named_problem, positions_of
from solar_engine.selectors.options import check_above, check_choice, check_count


def minimal_class(
    X: ArrayLike,
    y: ArrayLike,
    sizes: int | Iterable[int],
    random_state: Seed = None,
    *,
    n_best: int = 5,
    tolerance: float | None = None,
    scores: Scoring = "paper",
    n_starts: int = 3,
    require: Sequence[int | str] = (),
    bar: Sequence[int | str] = (),
    interactions: Mapping[int | str, Sequence[int | str]] | None = None,
    sample_weight: ArrayLike | None = None,
    n_jobs: int | None = None,
) -> pd.DataFrame:
    """Models of each size that fit about as well as the best, after Nevo and Ritov [1]_.

    For each size, simulated annealing swaps one column at a time. The search is random, so it
    may miss a model.

    Parameters
    ----------
    X : array-like or DataFrame of shape (n_rows, n_columns)
        The candidate columns, as finite numbers.
    y : array-like of shape (n_rows,)
        The response.
    sizes : int or iterable of int
        The numbers of variables in a model.
    random_state : int, Generator, RandomState or None, default=None
        Seeds every random draw. Pass an int for the same result each time.
    n_best : int, default=5
        How many models of each size to keep, up to 100.
    tolerance : float or None, default=None
        In place of `n_best`, keep those whose error is within this share of the best of their size.
    scores : {"paper", "solar"}, default="paper"
        What guides the search: the paper's lasso and elastic-net scores, or the average L0 path.
    n_starts : int, default=3
        How often the search starts anew for each size.
    require : sequence of int or str, default=()
        Columns that every model has, by index or name.
    bar : sequence of int or str, default=()
        Columns that no model has.
    interactions : mapping or None, default=None
        An interaction's column to its two variables. It then appears only beside one of them.
    sample_weight : array-like of shape (n_rows,), default=None
        Weights for weighted least squares. They must not be negative.
    n_jobs : int or None, default=None
        The number of threads; -1 for one a core. The result does not depend on it.

    Returns
    -------
    DataFrame
        `size`, `variables` (a tuple of names) and `mse` on these rows, best first within a size.

    References
    ----------
    .. [1] Nevo, D. and Ritov, Y. (2017). "Identifying a minimal class of models for
           high-dimensional data". Journal of Machine Learning Research.

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import minimal_class
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 8))
    >>> X[:, 2] = X[:, 0] + 0.05 * X[:, 2]  # nearly a copy
    >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
    >>> models = minimal_class(X, y, sizes=2, tolerance=0.2, random_state=0)
    >>> sorted(models["variables"])
    [('x0', 'x1'), ('x1', 'x2')]
    """
    sizes = checked_search(sizes, scores, n_starts)
    problem, names = named_problem(X, y, sample_weight, None)
    problem.family.check(problem.response[problem.rows], "y")

    def positions(option: str, columns: object) -> list[int]:
        return positions_of(option, columns, names, len(names))

    parents = {
        positions("interactions", [c])[0]: positions("interactions", pair)
        for c, pair in (interactions or {}).items()
    }
    if any(len(pair) != 2 for pair in parents.values()):
        raise InputError("interactions must give two variables for each column.")
    with serial_blas():
        models, _ = search(
            problem,
            sizes,
            np.random.default_rng(random_state),
            scoring=scores,
            n_starts=n_starts,
            required=positions("require", require),
            barred=positions("bar", bar),
            parents=parents,
            threads=thread_count(n_jobs),
        )
    return class_of(with_names(models, names), n_best, tolerance)


def checked_search(sizes: int | Iterable[int], scores: Scoring, n_starts: int) -> list[int]:
    listed = list(sizes) if isinstance(sizes, Iterable) else [sizes]
    for size in listed or [0]:
        check_count("Each size", size, at_least=1)
    check_choice("scores", scores, ("paper", "solar"))
    check_count("n_starts", n_starts, at_least=1)
    return listed


def with_names(models: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    variables = [tuple(names[column] for column in columns) for columns in models["columns"]]
    return models.assign(variables=variables)[["size", "variables", "mse"]]


def class_of(models: pd.DataFrame, n_best: int, tolerance: float | None) -> pd.DataFrame:
    """A search's `n_best` models of each size, or those within `tolerance` of the best."""
    by_size = models.groupby("size")["mse"]
    if tolerance is None:
        check_count("n_best", n_best, at_least=1)
        return models[by_size.cumcount() < n_best].reset_index(drop=True)
    check_above("tolerance", tolerance, 0)
    return models[models["mse"] <= (1 + tolerance) * by_size.transform("min")].reset_index(
        drop=True
    )
