"""Shapley's value of a fit: each player's gain, averaged over the orders in which they may enter.

A coalition is a number whose bit i says whether it has player i.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from solar_engine.analysis.explaining.importance.orders import add_gains
from solar_engine.analysis.explaining.importance.refits import Grams
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.runtime.caching import cached

MOST_EXACT = 12  # players
_WORK = 3e6  # multiplications, roughly, for each fold and range of places in the order
_OVERHEAD = 6  # columns: what a short order costs beyond its own
_MOST_CIRCLES = 128


@dataclass(frozen=True)
class Players:
    """Those who share a fit: first the owners of its columns, and then the shrunk categories."""

    owners: Indices  # of each column, rising
    needs: Mask  # (players, players): those without whom one's columns stay out, itself included

    def __len__(self) -> int:
        return len(self.needs)

    @cached
    def widths(self) -> Indices:
        """The number of columns of each player who has any."""
        return np.bincount(self.owners)

    @cached
    def coalitions(self) -> Mask:
        """Which players each coalition has."""
        return (np.arange(2 ** len(self))[:, np.newaxis] >> np.arange(len(self))) % 2 == 1

    @cached
    def active(self) -> Mask:
        """Which players of each coalition have all those whom they need."""
        needed = self.needs @ (1 << np.arange(len(self)))
        return np.arange(2 ** len(self))[:, np.newaxis] & needed == needed


def shapley_values(players: Players, fits: Floats) -> Floats:
    """Each player's exact share, from the fit of every coalition."""
    n, has = len(players), players.coalitions
    # The chance that a player comes just after a given coalition of each size; 0 for the last.
    chances = np.array([*(1 / (n * math.comb(n - 1, size)) for size in range(n)), 0.0])
    sizes = has.sum(axis=1)
    return (fits * chances[sizes - 1]) @ has - (fits * chances[sizes]) @ ~has


def least_squares_shares(players: Players, grams: Grams, seed: int = 0) -> Floats:
    """Each player's share of the fall in the test rows' loss; exact if the players are few.

    The axes of `grams` count the folds, and then the coalitions of the shrunk categories.
    """
    folds = [Grams(*fold) for fold in zip(*grams, strict=True)]
    if len(players) <= MOST_EXACT:
        losses = np.sum([_all_losses(players, fold) for fold in folds], axis=0)
        return shapley_values(players, -losses[players.active @ (1 << np.arange(len(players)))])
    rng = np.random.default_rng(seed)
    shares = np.sum([_sampled_shares(players, fold, rng) for fold in folds], axis=0)
    whole = Grams(*(x[:, -1] for x in grams)).after_fitting(len(players.owners))
    total = grams.loss[:, 0].sum() - whole.loss.sum()
    return adding_up_to(total, _equal_for_twins(players, grams.train[:, 0].mean(axis=0), shares))


def warm_up_sampling() -> None:
    """Compile the kernel that samples orders, or load it, before a large model needs it."""
    n = MOST_EXACT + 1
    identity = np.eye(n + 1)[np.newaxis, np.newaxis]
    least_squares_shares(Players(np.arange(n), np.eye(n, dtype=bool)), Grams(identity, identity))


def adding_up_to(total: float, shares: Floats) -> Floats:
    """Approximate shares, each moved in proportion to its size so that they have this sum."""
    sizes = np.abs(shares)
    return shares + (total - shares.sum()) * sizes / (sizes.sum() or 1.0)


def _all_losses(players: Players, fold: Grams) -> Floats:
    """The test loss of every coalition. Each player doubles the models, and narrows them."""
    grams = Grams(*(x[:, np.newaxis] for x in fold))
    for width in players.widths:
        pairs = zip(grams, grams.after_fitting(width), strict=True)
        grams = Grams(*(np.hstack([x[..., width:, width:], fitted]) for x, fitted in pairs))
    return grams.loss.ravel()


def _sampled_shares(players: Players, fold: Grams, rng: np.random.Generator) -> Floats:
    """Estimate the shares in one fold, from each player's mean gain in each range of places.

    Gains vary most in the first places, which are also the cheapest. So those get most orders.
    """
    n, needs = len(players), players.needs[players.owners]
    bringers, columns = np.nonzero(needs.T)
    starts = np.searchsorted(bringers, np.arange(n + 1))
    switches = np.zeros(n, dtype=np.intp)
    switches[len(players.widths) :] = 1 << np.arange(n - len(players.widths))
    train, test = (x.copy() for x in fold)  # contiguous, so that one compilation serves
    game = train, test, starts, columns.copy(), needs.sum(axis=1), switches
    shares = np.zeros(n)
    for first, stop in pairwise([0, *(2**k for k in range(int(math.log2(n / 1.5)) + 1)), n]):
        size = len(players.owners) * stop / n + _OVERHEAD
        orders, gains = _orders(n, first, stop, _WORK / size**3, rng), np.zeros(n)
        add_gains(*game, orders, first, gains)
        shares += gains / np.bincount(orders[:, first:].ravel()) * (stop - first) / n
    return shares


def _orders(n: int, first: int, stop: int, wanted: float, rng: np.random.Generator) -> Indices:
    """About `wanted` orders of `stop` players, which put each of the `n` at `first` or later.

    They are read from random circles of the players, from evenly spaced starts. Each is read both
    ways round, which makes antithetic pairs.
    """
    n_starts = math.ceil(n / (stop - first))
    n_circles = int(np.clip(wanted / n_starts / 2, 1, _MOST_CIRCLES))
    circles = rng.permuted(np.tile(np.arange(n), (n_circles, 1)), axis=1)
    places = (np.arange(n_starts)[:, np.newaxis] * n // n_starts + np.arange(stop)) % n
    return np.vstack([circles, circles[:, ::-1]]).take(places, axis=1).reshape(-1, stop)


def _equal_for_twins(players: Players, gram: Floats, shares: Floats) -> Floats:
    """The shares, averaged among players whose columns are exact copies of one another's."""
    gram = gram[:-1, :-1]
    originals = np.argmax(gram**2 >= (1 - 1e-7) * np.outer(gram.diagonal(), gram.diagonal()), 1)
    brought = players.needs[players.owners].T
    keys = [frozenset(originals[own]) or player for player, own in enumerate(brought)]
    firsts = np.array([keys.index(key) for key in keys])
    return np.bincount(firsts, shares)[firsts] / np.bincount(firsts)[firsts]
