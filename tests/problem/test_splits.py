import numpy as np
import pytest

from solar_engine import (
    Analysis,
    InputError,
)
from solar_engine.problem import splits
from solar_engine.problem.problem import Problem
from solar_engine.simulation.designs import equicorrelated
from tests.files import houses

DATA = equicorrelated(90, 14, random_state=0)


def drawn_splits(problem):
    rng = np.random.default_rng(0)
    pairs = [
        splits.hold_out(problem, 0.2, rng),
        *zip(*splits.draw_folds(problem, 5, rng), strict=True),
    ]
    return [(np.flatnonzero(train), np.flatnonzero(test)) for train, test in pairs]


@pytest.mark.parametrize("is_ordered", [False, True])
def test_no_split_divides_a_cluster(is_ordered):
    clusters = np.random.default_rng(0).geometric(0.2, 90)
    clusters = np.sort(clusters) if is_ordered else clusters
    problem = Problem.of(DATA.X, DATA.y, row_groups=clusters, is_ordered=is_ordered)
    for train, test in drawn_splits(problem):
        assert min(len(train), len(test)) > 0
        assert not set(clusters[train]) & set(clusters[test])


def test_ordered_rows_are_tested_after_they_are_learnt():
    pairs = drawn_splits(Problem.of(DATA.X, DATA.y, is_ordered=True))
    assert pairs[0][1].tolist() == list(range(72, 90))
    assert np.concatenate([test for _, test in pairs[1:]]).tolist() == list(range(45, 90))
    assert all(train.tolist() == list(range(test[0])) for train, test in pairs)


def test_rows_of_one_time_stay_together_and_a_panel_cannot_be_split_both_ways():
    panel = houses(120).assign(year=np.arange(120) % 3 + 2000, firm=np.arange(120) // 3)
    latest = {"target": "price", "validation": "latest", "order_by": "year", "methods": "solar"}
    design = Analysis(**latest).run(panel).design
    years = design.columns["year"].values
    assert all(years[a].max() < years[b].min() for a, b in drawn_splits(design.problem))
    with pytest.raises(InputError, match="overlap in time"):
        Analysis(**latest, split_by="firm").run(panel)
