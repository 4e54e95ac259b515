"""The kernel that lets players enter a least-squares fit in turn, and notes what each one gains."""

import numpy as np

from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.compiling import kernel


@kernel
def add_gains(
    train: Floats,
    test: Floats,
    starts: Indices,
    columns: Indices,
    waiting: Indices,
    switches: Indices,
    orders: Indices,
    skipped: int,
    gains: Floats,
) -> None:
    """Add to `gains` the fall in test loss as each player enters, but for the `skipped` first.

    Player i brings `columns[starts[i]:starts[i + 1]]`, and a column enters once as many players
    have brought it as `waiting` says. The sum of the entered players' `switches` says which of the
    stacked cross-products `train` and `test` hold. One Cholesky factor grows along each order.
    """
    y = len(waiting)
    inverse = np.empty((y, y))  # of that factor
    entered, slopes, products = np.empty(y, np.intp), np.empty(y), np.empty(y)
    gathered, added = np.empty(y), np.empty(y)
    for order in orders:
        state, n_entered, n_fitted, loss = 0, 0, 0, test[0, y, y]
        for place, player in enumerate(order):
            before = loss
            for column in columns[starts[player] : starts[player + 1]]:
                waiting[column] -= 1
                if waiting[column] == 0:
                    entered[n_entered] = column
                    n_entered += 1
            if switches[player]:
                state += switches[player]
                n_fitted, loss = 0, test[state, y, y]
            if place < skipped - 1:
                continue
            for k in range(n_fitted, n_entered):
                new = entered[k]
                for i in range(k):
                    gathered[i], added[i] = train[state, new, entered[i]], 0.0
                pivot, product = train[state, new, new], train[state, new, y]
                for i in range(k):
                    entry = 0.0
                    for j in range(i + 1):
                        entry += inverse[i, j] * gathered[j]
                    for j in range(i + 1):
                        added[j] -= entry * inverse[i, j]
                    pivot -= entry * entry
                    product -= entry * products[i]
                scale = 1.0 / np.sqrt(max(pivot, 1e-12))
                added[k], slopes[k], products[k] = 1.0, 0.0, product * scale
                for j in range(k + 1):
                    inverse[k, j] = added[j] * scale
                    slopes[j] += inverse[k, j] * products[k]
            n_fitted, loss = n_entered, test[state, y, y]
            for i in range(n_fitted):
                row = test[state, entered[i]]
                total = 0.5 * row[entered[i]] * slopes[i] - row[y]
                for j in range(i):
                    total += row[np.uintp(entered[j])] * slopes[j]
                loss += 2.0 * slopes[i] * total
            if place >= skipped:
                gains[player] += before - loss
        for player in order:
            for column in columns[starts[player] : starts[player + 1]]:
                waiting[column] += 1
