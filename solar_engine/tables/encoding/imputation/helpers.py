"""Choosing a few "helper" columns to impute a column from, where rows are too few for all."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.tables.encoding.imputation.moments import MOST_AT_ONCE

_ROWS_A_HELPER, _MOST_HELPERS = 10, 30


def chosen_helpers(Z: Floats, targets: Indices) -> Iterator[list[int]]:
    """Yield, for each target among the standardised columns `Z`, the columns to impute it from."""
    is_missing = np.isnan(Z.T)
    # Single precision is enough to rank candidates, and twice as fast.
    known, absences = np.nan_to_num(Z.T).astype(np.float32), is_missing.astype(np.float32)
    step = max(1, MOST_AT_ONCE // max(Z.shape))
    for start in range(0, len(targets), step):
        some = targets[start : start + step]
        is_itself = some[:, None] == np.arange(len(known))
        helpers = _pursue(known, some, ~is_missing[some], is_itself)
        # A helper can be missing just when it is needed, so it gets stand-ins that never are.
        is_unreliable = absences[some] @ absences.T > 0
        again = [i for i, chosen in enumerate(helpers) if is_unreliable[i, chosen].any()]
        stand_ins = _pursue(known, some[again], ~is_missing[some[again]], is_unreliable[again])
        for i, chosen in zip(again, stand_ins, strict=True):
            helpers[i] = list(dict.fromkeys(helpers[i] + chosen))
        yield from helpers


def _pursue(
    known: NDArray[np.float32], targets: Indices, is_seen: Mask, is_barred: Mask
) -> list[list[int]]:
    """Choose each target's helpers by orthogonal matching pursuit on its observed rows.

    A target's pursuit ends when a step gains no more than chance would.
    """
    helpers: list[list[int]] = [[] for _ in targets]
    counts, active = is_seen.sum(axis=1), np.arange(len(targets))
    bases = [is_seen / np.sqrt(counts)[:, None]]
    residuals = known[targets].astype(float)
    # About the most that the best of as many useless ones gains.
    chance = 2 * np.log(len(known)) + 3
    for step in range(_MOST_HELPERS):
        scores = residuals.astype(np.float32) @ known.T
        np.abs(scores, out=scores)
        scores[is_barred[active]] = -1
        best = scores.argmax(axis=1)
        direction = np.where(is_seen[active], known[best], 0.0).astype(float)
        for basis in bases:
            direction -= basis * np.sum(basis * direction, axis=1, keepdims=True)
        lengths = np.linalg.norm(direction, axis=1, keepdims=True)
        direction /= np.where(lengths > 1e-4, lengths, np.inf)
        before = np.sum(residuals**2, axis=1) + 1e-6
        residuals -= direction * np.sum(direction * residuals, axis=1, keepdims=True)
        gains = (counts[active] - step - 2) * np.log(before / (np.sum(residuals**2, axis=1) + 1e-6))
        has_room = step < np.maximum(1, counts[active] // _ROWS_A_HELPER)
        goes_on = (gains > chance) & has_room & ~is_barred[active, best]
        active, residuals = active[goes_on], residuals[goes_on]
        if not len(active):
            break
        bases = [basis[goes_on] for basis in (*bases, direction)]
        for target, helper in zip(active, best[goes_on], strict=True):
            helpers[target].append(int(helper))
    return helpers
