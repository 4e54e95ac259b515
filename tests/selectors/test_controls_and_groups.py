"""Every method honours controls and column groups, or says that it cannot."""

import numpy as np
import pytest

from solar_engine import (
    Solar,
    SolarCV,
)
from solar_engine.simulation.designs import equicorrelated
from tests.selectors.every_selector import EVERY_SELECTOR

DATA = equicorrelated(90, 14, random_state=0)


@EVERY_SELECTOR
def test_controls_stay_and_are_fitted_in_full(selector):
    model = selector(keep=[11, 13], random_state=0).fit(DATA.X, DATA.y)
    assert model.get_support()[[2, 3, 4, 11, 13]].all()
    residuals = DATA.y - model.predict(DATA.X)
    np.testing.assert_allclose(residuals @ DATA.X[:, [11, 13]], 0, atol=1e-6)


@EVERY_SELECTOR
def test_groups_enter_together_or_are_refused(selector):
    model = selector(column_groups=[[4, 9, 12], [6, 7]], random_state=0)
    if not model._selects_groups:
        with pytest.raises(ValueError, match="cannot select groups"):
            model.fit(DATA.X, DATA.y)
        return
    support = model.fit(DATA.X, DATA.y).get_support()
    assert support[[4, 9, 12]].all()
    assert support[6] == support[7]


@pytest.mark.parametrize("selector", [Solar, SolarCV])
def test_a_large_useless_group_hides_nothing(selector):
    data = equicorrelated(400, 100, random_state=0)
    model = selector(column_groups=[range(40, 100)], random_state=0).fit(data.X, data.y)
    assert model.path_scores_[:5].min() > 0.8
    assert len(set(model.path_scores_[40:])) == 1
