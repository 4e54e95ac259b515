import numpy as np
import pytest

from solar_engine import (
    Analysis,
    MultiSplit,
    coefficient_table,
)
from solar_engine.analysis.questions import inference
from solar_engine.simulation.designs import equicorrelated
from solar_engine.tables.design import prepare
from tests.files import houses

DATA = equicorrelated(90, 12, signals=(1, 0.5, 0.3), random_state=0)


def test_what_cannot_be_tested_is_refused_or_blank_and_never_a_finding():
    with pytest.raises(ValueError, match="at least 12 groups"):
        MultiSplit().fit(DATA.X, DATA.y, groups=np.arange(90) % 8)
    exact = coefficient_table(DATA.X, 2 * DATA.X[:, 0], [0, 1, 2])
    assert exact.p_value.isna().tolist() == [False, True, True]
    analysis = Analysis(target="price", keep="size")
    found = inference.infer(analysis, prepare(houses(), analysis), inference.Tests()).p_values.loc[
        "size"
    ]
    assert found.multi_split < 0.001
    assert np.isnan(found.screen_and_clean)
