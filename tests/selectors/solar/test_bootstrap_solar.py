import numpy as np

from solar_engine import BootstrapSolar
from solar_engine.selectors.evidence import Frequencies
from solar_engine.simulation.designs import equicorrelated


def test_bsolar_finds_the_truth_and_hard_is_within_soft():
    sizes = []
    for seed in range(10):
        data = equicorrelated(100, 150, random_state=seed)
        soft = BootstrapSolar(random_state=seed).fit(data.X, data.y)
        hard = BootstrapSolar(threshold=1, random_state=seed).fit(data.X, data.y)
        assert (soft.get_support() == (soft.frequencies_ > 0.85)).all()
        assert (hard.get_support() == (soft.frequencies_ == 1)).all()
        assert hard.get_support()[:5].all()
        sizes.append(hard.get_support().sum())
    assert np.mean(sizes) <= 5.3


def test_thresholds_compare_counts_not_floats():
    assert Frequencies(np.array([7, 6, 100]), 100, 0.07).selection.tolist() == [2, 0]


def test_a_tuned_threshold_falls_when_faint_effects_help_to_predict():
    def tuned(signals):
        draws = [equicorrelated(100, 60, signals=signals, random_state=seed) for seed in range(3)]
        model = BootstrapSolar(threshold="cv", random_state=0)
        return np.mean([model.fit(data.X, data.y).threshold_ for data in draws])

    assert tuned((0.3,) * 25) < 0.5 < tuned((2, 3, 4, 5, 6))
