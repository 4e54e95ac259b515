import numpy as np
import pytest
from sklearn.metrics import roc_auc_score

from solar_engine.families.binomial import Binomial
from solar_engine.families.cox import Cox
from solar_engine.families.cox.survival import Survival
from solar_engine.families.response import Response

RNG = np.random.default_rng(0)
ETA, WEIGHTS = RNG.normal(size=200).round(1), RNG.uniform(0.5, 2, 200)


def test_the_concordance_counts_every_pair_whose_order_is_known():
    times, events = RNG.integers(1, 30, 200) * 1.0, RNG.random(200) < 0.6
    is_first = np.less.outer(times, times) | (np.equal.outer(times, times) & ~events)
    pairs = np.outer(WEIGHTS * events, WEIGHTS) * is_first
    agreeing = (1 + np.sign(np.subtract.outer(ETA, ETA))) / 2
    found = Cox().discrimination(Survival(times, events), ETA, WEIGHTS)
    assert found == {"concordance": pytest.approx(np.average(agreeing, weights=pairs))}


def test_the_auc_equals_scikit_learns():
    y = (ETA + RNG.normal(size=200) > 0) * 1.0
    expected = roc_auc_score(y, ETA, sample_weight=WEIGHTS)
    assert Binomial().discrimination(Response(y), ETA, WEIGHTS) == {"auc": pytest.approx(expected)}
