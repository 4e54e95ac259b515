from functools import reduce
from operator import add

import numpy as np
import pytest

from solar_engine.errors import InputError
from solar_engine.problem.moments.cells import CellProblem
from solar_engine.problem.moments.moments import Moments

RNG = np.random.default_rng(0)
# On a grid of 1 / 1024, so that adding 1e9 rounds nothing. The first column drifts.
DATA = np.round(1024 * RNG.normal(size=(600, 5))) / 1024 + np.outer(np.arange(600), [1, 0, 0, 0, 0])
WEIGHTS = RNG.uniform(0.2, 3, 600) * (RNG.random(600) > 0.1)


def in_batches(data, weights, size):
    pieces = (slice(start, start + size) for start in range(0, len(data), size))
    return reduce(add, (Moments.of(data[x, :-1], data[x, -1], weights[x]) for x in pieces))


def covariances(moments):
    sums = moments.products[0, 1:] / moments.weight
    return moments.products[1:, 1:] / moments.weight - np.outer(sums, sums)


@pytest.mark.parametrize("origin", [0, 1e9])
@pytest.mark.parametrize("size", [1, 7, 250, 600])
def test_parts_add_up_to_numpys_figures_whatever_their_size_and_origin(size, origin):
    total = in_batches(DATA + origin, WEIGHTS, size)
    assert total.count == np.count_nonzero(WEIGHTS)
    assert total.weight == pytest.approx(WEIGHTS.sum(), rel=1e-13)
    assert total.weight_norm == pytest.approx(np.linalg.norm(WEIGHTS), rel=1e-13)
    means = origin + np.average(DATA, axis=0, weights=WEIGHTS)
    np.testing.assert_allclose(total.means, means, rtol=1e-15, atol=1e-12)
    expected = np.cov(DATA.T, aweights=WEIGHTS, ddof=0)
    np.testing.assert_allclose(covariances(total), expected, rtol=1e-12, atol=1e-12)
    np.testing.assert_allclose(total.variances, expected.diagonal(), rtol=1e-12)


def test_moving_the_shift_gives_the_products_about_the_new_one():
    shift = np.array([5.0, -3, 0, 100, 1])
    block = np.column_stack([np.ones(600), DATA - shift])
    moved = in_batches(DATA, WEIGHTS, 600).about(shift)
    np.testing.assert_allclose(moved.products, block.T * WEIGHTS @ block, rtol=1e-11)


@pytest.mark.parametrize("size", [1, 7, 600])
def test_a_column_that_is_constant_but_for_rounding_has_no_products(size):
    data = np.column_stack([np.where(DATA[:, 1] > 0, 0.3, 0.1 + 0.2), DATA[:, 2]])
    assert not in_batches(data, WEIGHTS, size).products[1].any()


def test_an_outlier_of_little_weight_costs_no_digits():
    data, weights = DATA[:6].copy(), np.array([1, 1e-18, 1, 1, 1, 1])
    data[1, 2] = 1e9
    expected = np.cov(data.T, aweights=weights, ddof=0)
    np.testing.assert_allclose(covariances(in_batches(data, weights, 2)), expected, atol=1e-12)


def test_no_rows_add_nothing():
    some, none = in_batches(DATA, WEIGHTS, 600), Moments.of(DATA[:0, :-1], DATA[:0, -1])
    for total in (some + none, none + some):
        assert total.count == some.count
        np.testing.assert_array_equal(total.products, some.products)


def test_weights_are_whole_only_if_those_of_every_part_are():
    assert in_batches(DATA[:4], np.array([1.0, 2, 0, 3]), 2).has_whole_weights
    assert not in_batches(DATA[:4], np.array([1.0, 2, 0.5, 0.5]), 2).has_whole_weights


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Moments.of(DATA, DATA[:5, 0]), "one response"),
        (lambda: Moments.of([[np.nan]], [1]), "finite"),
        (lambda: Moments.of([[1]], [1], [-1]), "not negative"),
        (lambda: Moments.of([[1]], [1]) + Moments.of([[1, 2]], [1]), "numbers of columns"),
        (lambda: CellProblem.of([Moments.of([[1]], [1], [0])]), "some rows"),
        (lambda: CellProblem.of([Moments.of([[1]], [1]), Moments.of([[1, 2]], [1])]), "same col"),
    ],
)
def test_bad_input_is_refused_with_its_cause(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
