"""Dividing a problem's rows, in a way that respects its groups of rows and its order."""

import math
from dataclasses import replace

import numpy as np

from solar_engine.problem.base import BaseProblem, Splits
from solar_engine.problem.problem import Problem, rows_or_refuse
from solar_engine.runtime.arrays import Indices, Mask

_OF_ITS_GROUPS = 0.6  # each side of a subsample gets at least this much of its share of the groups


def draw_folds(problem: BaseProblem, n_folds: int, rng: np.random.Generator) -> Splits:
    """Draw folds for validation. Ordered rows are tested in periods, each by the rows before it."""
    if problem.splits is not None:
        return problem.splits
    if not problem.is_ordered:
        return partition(problem, n_folds, rng)
    places = _places_in_time(problem)
    start = _boundary(problem, places, 0.5)
    n = problem.n_rows
    period = np.where(places < start, -1, (places - start) * n_folds // (n - start))
    tested = np.unique(period[period >= 0])[:, np.newaxis]
    return Splits(_spread(problem, period < tested), _spread(problem, period == tested))


def partition(problem: BaseProblem, n_parts: int, rng: np.random.Generator) -> Splits:
    """Split the rows into random parts, each left out in turn; fewer if rows or groups run out."""
    places = _places(problem, rng)
    if (has_event := _has_event(problem, places)) is not None:
        places = places + len(places) * has_event  # so the events are dealt out in turn
    if problem.clusters is not None or has_event is not None:
        places = np.unique(places, return_inverse=True)[1]
    part = np.full(len(problem.weights), -1, dtype=np.int32)
    part[problem.units] = places % n_parts
    test = part == np.arange(part.max() + 1, dtype=np.int32)[:, np.newaxis]
    return Splits((part >= 0) & ~test, test)


def hold_out(problem: BaseProblem, share: float, rng: np.random.Generator) -> tuple[Mask, Mask]:
    """Masks of the rows to learn from, and of the others, about `share` of all, to validate on."""
    if problem.splits is not None:
        return problem.splits.train[-1], problem.splits.test[-1]
    if problem.is_ordered:
        places = _places_in_time(problem)
        train = _spread(problem, places < _boundary(problem, places, 1 - share))
    else:
        train = subsample(problem, 1 - share, rng)
    return train, problem.in_play & ~train


def subsample(problem: BaseProblem, share: float, rng: np.random.Generator) -> Mask:
    """A mask of about `share` of the rows, drawn without replacement and in whole groups."""
    places = _with_events_spread(problem, _places(problem, rng))
    boundary = _boundary(problem, places, 1 - share)
    if problem.clusters is not None:  # one huge group must not leave a side without others
        starts = np.unique(places)
        fewest_out, fewest_in = (
            math.ceil(_OF_ITS_GROUPS * x * len(starts)) for x in (1 - share, share)
        )
        boundary = min(
            max(boundary, starts[fewest_out - 1] + 1), starts[-min(fewest_in, len(starts) - 1)]
        )
    return _spread(problem, places >= boundary)


def periods(problem: Problem, count: int) -> Indices:
    """For each row, which of about `count` periods it is in. Rows of one time share a period."""
    labels = np.zeros(len(problem.y), dtype=np.intp)
    labels[problem.rows] = _places_in_time(problem) * count // len(problem.rows)
    return labels


def bootstrap(problem: Problem, rng: np.random.Generator) -> Problem:
    """A bootstrap sample of the problem: its rows, or whole groups, drawn with replacement."""
    _, unit = np.unique(_places(problem, None), return_inverse=True)
    n_units = unit.max() + 1
    copies = np.zeros(len(problem.y))
    copies[problem.rows] = np.bincount(rng.integers(n_units, size=n_units), minlength=n_units)[unit]
    return problem.repeated(copies)


def within_split(problem: Problem, index: int) -> Problem:
    """The problem on one given split's training side, with what the other splits leave of it."""
    assert problem.splits is not None
    rows = problem.splits.train[index]
    train, test = (side & rows for side in problem.splits)
    usable = train.any(axis=1) & test.any(axis=1)
    inner = Splits(train[usable], test[usable]) if usable.any() else None
    return replace(problem.on_rows(rows), splits=inner)


def child_seeds(rng: np.random.Generator, count: int) -> list[int]:
    """Draw a seed for each task, so that no result depends on where, or how often, a task ran."""
    return rng.integers(2**63, size=count).tolist()


def _places(problem: BaseProblem, rng: np.random.Generator | None) -> Indices:
    """For each unit, how many rows stand before it in a queue, shuffled if `rng` is given.

    The units of a cluster share one place.
    """
    n = len(problem.units)
    if problem.clusters is None:
        return np.arange(n) if rng is None else rng.permutation(n)
    _, group = np.unique(problem.clusters[problem.units], return_inverse=True)
    sizes = np.bincount(group, problem.row_counts[problem.units]).astype(np.intp)
    if len(sizes) < 2:
        raise ValueError(
            "There are too few groups of rows to validate on one and learn from others."
        )
    queue = np.arange(len(sizes)) if rng is None else rng.permutation(len(sizes))
    starts = np.empty_like(sizes)
    starts[queue] = np.cumsum(sizes[queue]) - sizes[queue]
    return starts[group]


def _has_event(problem: BaseProblem, places: Indices) -> Mask | None:
    """Whether each row, or any that shares its place, has an event; None for a number."""
    if not isinstance(problem, Problem):
        return None
    events = problem.family.events(problem.response[problem.rows])
    return None if events is None else np.bincount(places, events)[places] > 0


def _with_events_spread(problem: BaseProblem, places: Indices) -> Indices:
    """The rows' places in a queue, reordered so that any front part has its share of the events."""
    if (has_event := _has_event(problem, places)) is None:
        return places
    shares = np.empty(len(places))
    for own in (has_event, ~has_event):
        distinct, ranks = np.unique(places[own], return_inverse=True)
        shares[own] = (ranks + 0.5) / max(len(distinct), 1)
    keys = shares + 1e-12 * has_event
    return np.searchsorted(np.sort(keys), keys)


def _places_in_time(problem: BaseProblem) -> Indices:
    """Each row's place in time. Rows of one time or one group share a place."""
    problem = rows_or_refuse(problem, "Validation on the latest rows")
    rows = problem.rows
    is_new = np.ones(len(rows), dtype=bool)
    if problem.times is not None:
        is_new[1:] = np.diff(problem.times[rows]) != 0
    if problem.row_groups is not None:
        last = np.zeros(problem.row_groups.max() + 1, dtype=np.intp)
        np.maximum.at(last, problem.row_groups[rows], np.arange(len(rows)))
        is_new[1:] &= np.maximum.accumulate(last[problem.row_groups[rows]])[:-1] < np.arange(
            1, len(rows)
        )
    if not is_new[1:].any():
        raise ValueError(
            "The rows cannot be cut into earlier and later ones: they share one time, or their "
            "groups overlap in time."
        )
    return np.maximum.accumulate(np.arange(len(rows)) * is_new)


def _boundary(problem: BaseProblem, places: Indices, share: float) -> int:
    """The place in a queue with about `share` of the rows before it, and some on each side."""
    return min(max(round(round(share, 12) * problem.n_rows), 1), int(places.max()))


def _spread(problem: BaseProblem, of_rows: Mask) -> Mask:
    """Widen masks over the units in use to masks over all units."""
    mask = np.zeros((*of_rows.shape[:-1], len(problem.weights)), dtype=bool)
    mask[..., problem.units] = of_rows
    return mask
