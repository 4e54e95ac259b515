"""The priors, and Markov chains of draws from the posterior over sets of terms."""

from typing import NamedTuple

import numpy as np

from solar_engine.posterior.credible_sets import likely_sets, may_become_credible
from solar_engine.posterior.gibbs import EMPTY, Grams, gibbs_sweeps, spare_rows
from solar_engine.posterior.linear import MOST_CACHED, Linear
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.progress import current_listener

_MOST_TERMS, _ROWS_A_TERM = 1000, 3  # in one model
_SMALLEST_SLAB, _LARGEST_SLAB_A_ROW = 8, 1e5
_HIGHEST_ODDS = 0.25  # of a term, before the data
# Each round draws the slab's variance and then sweeps the slots. After these, chains are compared.
_ROUNDS = (30, 60, 120, 240)
_WARM_UP = 1 / 6  # of the rounds so far, which are discarded
# The most by which two chains differ on any term's probability.
_CLOSE, _TOO_FAR = 0.25, 0.4


def slab_prior(freedom: int) -> tuple[Floats, Floats]:
    """The grid of the slab's variances, in squared standard errors, and their log prior."""
    count = int(np.log2(_LARGEST_SLAB_A_ROW * freedom / _SMALLEST_SLAB))
    slabs = _SMALLEST_SLAB * 2.0 ** np.arange(count)
    return slabs, -np.log(slabs) / 2


def prior_odds(n_terms: int) -> Floats:
    """The odds that a given term joins 0, 1, 2, ... others.

    The chance of k true terms falls as 1 / (k + 1) while they are a small share of all. The odds
    then level off, or many clear effects would vouch for faint ones beside them.
    """
    k = np.arange(n_terms)
    return 1 / ((k + 2) * (n_terms - k) / (k + 1) ** 2 + 1 / _HIGHEST_ODDS)


class Draws(NamedTuple):
    """Draws from the posterior, and whether the chains that made them agree."""

    models: Indices  # a row of the problem's terms for each draw, filled up with `EMPTY`
    chains_agree: bool


def draw_models(
    linear: Linear, pilot: Indices, n_informative: int, rng: np.random.Generator
) -> Draws:
    """Run four chains until they agree and no set is nearly credible, or for the most rounds.

    Two start from the `pilot` terms, one from half of them, and one from none.
    """
    start, sampler = linear.places_of(pilot), _Sampler(linear, rng)
    most = min(len(linear.terms), min(n_informative, linear.freedom) // _ROWS_A_TERM, _MOST_TERMS)
    chains = np.full((4, max(most, 1)), EMPTY, np.intp)
    for slots, count in zip(chains, (len(start), len(start), len(start) // 2), strict=False):
        slots[: min(count, len(slots))] = rng.permutation(start)[: min(count, len(slots))]
    rounds: list[list[Indices]] = []
    for count in _ROUNDS:
        while len(rounds) < count:
            current_listener()(len(rounds) / _ROUNDS[-1])
            rounds.append([sampler.advance(slots) for slots in chains])
        draws = np.concatenate(rounds[round(_WARM_UP * count) :], axis=1)
        gap = np.ptp([shares(own, len(linear.terms)) for own in draws], axis=0).max()
        models = np.append(linear.terms, EMPTY)[draws.reshape(-1, chains.shape[1])]
        if gap <= _CLOSE:
            sets = likely_sets(models, linear.correlations)
            if not any(may_become_credible(x, models) for x in sets):
                break
    return Draws(models, bool(gap <= _TOO_FAR))


def shares(models: Indices, n_terms: int) -> Floats:
    """The share of the drawn models that has each term."""
    return np.bincount(models[models != EMPTY], minlength=n_terms) / len(models)


class _Sampler:
    """What the chains of one linear model share: its priors, its Gram matrix and working memory."""

    def __init__(self, linear: Linear, rng: np.random.Generator) -> None:
        self._linear, self._rng, self._grams = linear, rng, _grams(linear)
        self._odds, self._slabs = prior_odds(len(linear.terms)), slab_prior(linear.freedom)
        # Among few columns, a sweep costs less than the draw of the slab's variance.
        self._n_sweeps = int(np.clip(480 // len(linear.columns), 5, 40))
        self._work: Floats | None = None

    def advance(self, slots: Indices) -> Indices:
        """Move a chain on by one round, and return its slots after each sweep."""
        linear, rng = self._linear, self._rng
        if self._work is None:
            n_rows = np.sort(linear.sizes)[-len(slots) :].sum() + spare_rows(self._grams)
            self._work = np.empty((n_rows, len(linear.columns)))
        draws = np.empty((self._n_sweeps, len(slots)), np.intp)
        gibbs_sweeps(
            self._grams,
            slots,
            self._drawn_slab(slots[slots != EMPTY]),
            self._odds,
            linear.noise,
            rng.chisquare(linear.freedom, len(draws)),
            rng.random(draws.shape),
            self._work,
            draws,
        )
        return draws

    def _drawn_slab(self, model: Indices) -> float:
        """A draw of the slab's variance given a model, with the coefficients integrated out."""
        linear, (slabs, logs) = self._linear, self._slabs
        own = linear.columns_of(model)
        values, vectors = np.linalg.eigh(linear.gram(own, own))
        pivots = np.maximum(values, 0) + 1 / slabs[:, np.newaxis]
        fitted = np.sum((self._grams.with_response[own] @ vectors) ** 2 / pivots, axis=1)
        left = np.maximum(self._grams.with_response[-1] - fitted, 1e-14)
        misfit = left / linear.noise if linear.noise else linear.freedom * np.log(left)
        logs = logs - (np.log(pivots * slabs[:, np.newaxis]).sum(axis=1) + misfit) / 2
        return float(slabs[np.argmax(logs + self._rng.gumbel(size=len(slabs)))])


def _grams(linear: Linear) -> Grams:
    columns, sizes, cache = linear.columns, linear.sizes, linear.full_gram
    cached = np.arange(len(columns))
    if cache is None:
        cache = np.empty((max(MOST_CACHED // len(columns), 1), len(columns)))
        cached = np.full(len(cache), -1)
    n_single = int(np.argmax(np.append(sizes > 1, True)))
    blocks = [np.ones(n_single), *(np.eye(m).ravel() / np.sqrt(m) for m in sizes[n_single:])]
    with_response = columns @ columns[-1]
    with_response[-1] += 1 / _LARGEST_SLAB_A_ROW  # or an exact fit would need an endless slab
    return Grams(
        columns=columns,
        starts=linear.starts,
        n_single=n_single,
        corners=np.cumsum(np.append(0, sizes**2)),
        blocks=np.concatenate(blocks),
        with_response=with_response,
        cache=cache,
        cached=cached,
    )
