from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from solar_engine import Analysis
from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.analysis.validating.verdict import best_predictor, is_clearly_better, judge
from solar_engine.problem.problem import Problem
from solar_engine.reporting.summary import summarize
from tests.files import houses


def test_the_comparison_is_a_paired_t_test():
    rng, found = np.random.default_rng(0), []
    for _ in range(100):
        y, one, other = rng.normal(size=(3, 40)) * [[1], [0.6], [1.1]]
        test = stats.ttest_rel((y - other) ** 2, (y - one) ** 2, alternative="greater")
        found.append(is_clearly_better(Problem.of(y[:, np.newaxis], y), one, other))
        assert found[-1] == (test.pvalue < 0.025)
    assert 10 < sum(found) < 90


def test_copies_of_a_row_are_no_more_evidence_if_they_are_one_group():
    y, one, other = np.repeat(np.random.default_rng(3).normal(size=(3, 10)), 200, axis=1)
    one, other = sorted([one, other], key=lambda x: np.sum((y - x) ** 2))
    problem = Problem.of(y[:, np.newaxis], y)
    assert is_clearly_better(problem, one, other)
    assert not is_clearly_better(replace(problem, row_groups=np.arange(2000) // 200), one, other)


@pytest.mark.parametrize(
    ("shares", "best", "words"),
    [
        ({}, "solar-cv", "not worked out yet"),
        ({"solar-cv": 0.9, "lasso": 0.901}, "solar-cv", "explains 99% of the variation"),
        ({"solar-cv": 0.5, "lasso": 0.9}, "lasso", "Lasso predicts clearly better"),
        ({"solar-cv": -0.03, "lasso": 0.0}, "solar-cv", "no better than the mean does (R² -0.06)"),
    ],
)
def test_the_words_follow_the_errors_on_unseen_rows(shares, best, words):
    analysis = Analysis(target="price", methods=["lasso", "solar-cv"])
    results = analysis.run(houses())
    y, unseen = results.design.y, CrossValidation(analysis, results.design)
    unseen.restore(
        {name: 1 - (1 - share) ** 2 for name, share in shares.items()},
        {name: y.mean() + share * (y - y.mean()) for name, share in shares.items()},
    )
    assert best_predictor(results, unseen) == best
    assert words in " ".join(summarize(results, judge(results, unseen)))


def test_a_lead_that_rests_on_one_row_is_not_called_clear():
    analysis = Analysis(target="price", methods=["solar-cv", "lasso"])
    results = analysis.run(houses())
    y, unseen = results.design.y, CrossValidation(analysis, results.design)
    unseen.restore({"solar-cv": 0.6, "lasso": 1.0}, {"solar-cv": y + 20 * (y == y[0]), "lasso": y})
    assert judge(results, unseen).better is None
