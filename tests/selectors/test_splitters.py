import numpy as np
import pytest
from sklearn.model_selection import GroupKFold, KFold, ShuffleSplit, TimeSeriesSplit

from solar_engine import (
    LassoSelector,
    ScreenAndClean,
)
from solar_engine.simulation.designs import equicorrelated
from tests.selectors.every_selector import EVERY_SELECTOR

DATA = equicorrelated(90, 14, random_state=0)


@EVERY_SELECTOR
def test_any_splitter_serves(selector):
    data = equicorrelated(240, 14, random_state=0)
    for cv in (GroupKFold(3), TimeSeriesSplit(3), ShuffleSplit(1, test_size=0.3, random_state=0)):
        model = selector(cv=cv, random_state=0)
        groups = np.arange(240) // 6 if isinstance(cv, GroupKFold) else None
        if groups is not None and isinstance(model, ScreenAndClean):
            with pytest.raises(ValueError, match="cannot honour groups"):
                model.fit(data.X, data.y, groups=groups)
            model.set_params(cleaning="ols")
        assert model.fit(data.X, data.y, groups=groups).get_support()[2:5].all()


@pytest.mark.filterwarnings("ignore:The groups parameter is ignored")
@pytest.mark.parametrize(
    ("options", "given", "cause"),
    [
        ({"cv": KFold(3)}, {"groups": np.arange(90) % 9}, "both sides"),
        ({"cv": KFold(3), "validation": "latest"}, {}, "earlier rows"),
        ({"keep": ["age"]}, {}, "keep names"),
        ({}, {"sample_weight": -np.ones(90)}, "negative"),
        ({}, {"groups": np.zeros(90)}, "too few groups"),
    ],
)
def test_what_cannot_be_honoured_is_refused(options, given, cause):
    with pytest.raises(ValueError, match=cause):
        LassoSelector(**options).fit(DATA.X, DATA.y, **given)
