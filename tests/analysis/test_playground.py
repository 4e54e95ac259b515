import numpy as np
import pytest

from solar_engine.analysis.playground import LESSONS


@pytest.mark.parametrize("design", LESSONS["playground"].controls[1].options)
def test_the_playground_gives_the_signal_asked_for(design):
    study = LESSONS["playground"]
    data = study.data(study.settings({"design": design, "n": 20_000, "snr": 4.0}), 0)
    signal = data.X @ data.coefficients
    assert len(data.truth) == 5
    assert signal.var() / np.var(data.y - signal) == pytest.approx(4, rel=0.06)
