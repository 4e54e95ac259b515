"""Checking what a caller passes to a selector or a public function, and making a `Problem`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.model_selection import check_cv
from sklearn.utils import check_X_y
from sklearn.utils.validation import validate_data

from solar_engine.errors import InputError
from solar_engine.families import LEAST_SQUARES, family_named
from solar_engine.problem.base import Splits
from solar_engine.problem.problem import Problem
from solar_engine.problem.terms import ColumnTerms
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.selectors.options import check_choice


def validated(estimator: Any, X: Any, y: Any, fewest_rows: int) -> tuple[Floats, Floats]:
    """Check X and y as scikit-learn's `validate_data` does, but quickly for clean arrays.

    On those it would take a third of a small fit's time.
    """
    if _are_clean(X, y, fewest_rows):
        estimator.n_features_in_ = X.shape[1]
        vars(estimator).pop("feature_names_in_", None)
        return X, y
    return validate_data(
        estimator, X, y, dtype=np.float64, y_numeric=True, ensure_min_samples=fewest_rows
    )


def named_problem(
    X: ArrayLike,
    y: ArrayLike,
    sample_weight: ArrayLike | None,
    groups: ArrayLike | None,
    keep: Sequence[int | str] = (),
    validation: str = "random",
    family: str = LEAST_SQUARES.name,
) -> tuple[Problem, pd.Index]:
    """Check a public function's arguments, and return their problem and its columns' names."""
    kind = family_named(family)
    response = kind.from_array(y)
    data, values = check_X_y(X, response.values, dtype=np.float64, y_numeric=True)
    weights, row_groups = weights_of(sample_weight, len(data), 2), labels_of(groups, len(data))
    names = getattr(X, "columns", [f"x{j}" for j in range(data.shape[1])])
    check_choice("validation", validation, ("random", "latest"))
    problem = Problem.of(
        data,
        replace(response, values=values),
        weights=weights,
        controls=positions_of("keep", keep, names, len(names)),
        terms=ColumnTerms(len(names), names),
        family=kind,
        row_groups=row_groups,
        is_ordered=validation == "latest",
    )
    return problem, pd.Index(names, name="variable")


def support_of(support: ArrayLike, names: pd.Index) -> Indices:
    return np.array(positions_of("support", support, names, len(names)), dtype=np.intp)


def _are_clean(X: object, y: object, fewest_rows: int) -> bool:
    if type(X) is not np.ndarray or type(y) is not np.ndarray:
        return False
    is_table = X.ndim == 2 and y.shape == X.shape[:1] and len(X) >= fewest_rows and X.size > 0
    with np.errstate(all="ignore"):
        return is_table and X.dtype == y.dtype == np.float64 and np.isfinite(X.sum() + y.sum())


def weights_of(sample_weight: ArrayLike | None, n_rows: int, fewest_rows: int) -> Floats | None:
    if sample_weight is None:
        return None
    weights = np.asarray(sample_weight, dtype=np.float64)
    if weights.shape != (n_rows,):
        raise InputError(f"sample_weight has shape {weights.shape}, and X has {n_rows} rows.")
    if not np.all(np.isfinite(weights) & (weights >= 0)):
        raise InputError("sample_weight must be finite and not negative.")
    if np.count_nonzero(weights) < fewest_rows:
        raise InputError(f"At least {fewest_rows} rows need a weight above zero.")
    return weights


def labels_of(groups: ArrayLike | None, n_rows: int) -> Indices | None:
    if groups is None:
        return None
    labels = np.asarray(groups)
    if labels.shape != (n_rows,):
        raise InputError(f"groups has shape {labels.shape}, and X has {n_rows} rows.")
    return pd.factorize(labels, use_na_sentinel=False)[0]


def positions_of(option: str, columns: Any, names: ArrayLike | None, n_columns: int) -> list[int]:
    """The positions of the columns that an option gives by index, by name or as a mask."""
    columns = [columns] if np.isscalar(columns) else list(columns)
    if not columns:
        return []
    if np.asarray(columns).dtype == bool:
        if len(columns) != n_columns:
            raise InputError(f"{option} has {len(columns)} entries for {n_columns} columns.")
        return np.flatnonzero(columns).tolist()
    known: dict[Any, int] = {} if names is None else {x: j for j, x in enumerate(np.asarray(names))}
    positions = {j: j for j in range(n_columns)}
    # Names can be numbers too. A list that only fits as names must not be read partly as indices.
    if positions.keys() >= set(columns) or not known.keys() >= set(columns):
        known |= positions
    if unknown := [column for column in columns if column not in known]:
        raise InputError(f"{option} names columns that X lacks: {unknown}.")
    return [known[column] for column in columns]


def splits_of(cv: Any, problem: Problem) -> Splits:
    """The splits that a splitter or a list gives; refused if they break the groups or the order."""
    try:
        pairs = list(check_cv(cv).split(problem.X, problem.y, problem.row_groups))
        train, test = np.zeros((2, len(pairs), len(problem.y)), dtype=bool)
        for split, (train_rows, test_rows) in enumerate(pairs):
            train[split, train_rows] = test[split, test_rows] = True
    except (TypeError, IndexError) as error:
        raise InputError(
            f"cv must be a number, a splitter or pairs of row numbers: {error}"
        ) from error
    splits = Splits(train & problem.in_play, test & problem.in_play)
    if not pairs or not all(len(a) and len(b) for a, b in splits.rows()):
        raise InputError("cv must give splits that have rows on both sides.")
    for a, b in splits.rows():
        labels = problem.row_groups
        if labels is not None and np.isin(labels[b], labels[a]).any():
            raise InputError("cv puts a group on both sides of a split. Try GroupKFold.")
        if problem.is_ordered and a.max() > b.min():
            raise InputError('cv tests on earlier rows, against validation="latest".')
    return splits
