import numpy as np
import pytest

from solar_engine import (
    Analysis,
    MultiSplit,
    coefficient_table,
)
from solar_engine.analysis.explaining.table import TermTable
from solar_engine.analysis.questions import splitting
from solar_engine.reporting.tables import t_test_table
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
    found = splitting.split_and_test(
        analysis, prepare(houses(), analysis), splitting.SplittingOptions()
    ).p_values.loc["size"]
    assert found.multi_split < 0.001
    assert np.isnan(found.screen_and_clean)


def test_a_naive_p_value_is_the_same_wherever_it_stands():
    analysis, frame = Analysis(target="price"), houses().assign(price=lambda f: f.price + f.a / 2)
    results = analysis.run(frame)
    found = splitting.split_and_test(
        analysis, results.design, splitting.SplittingOptions()
    ).p_values
    shown = t_test_table(TermTable(results), results.lead).table.set_index("Variable")
    for label, key in [("Naive p", "naive"), ("Hold-out p", "hold_out")]:
        assert found[key].dropna().to_dict() == shown[label].to_dict()


def test_multi_split_takes_twelve_groups_however_unequal():
    data = equicorrelated(400, 12, random_state=0)
    groups = np.repeat(np.arange(12), [290, *[10] * 11])
    model = MultiSplit(n_splits=20, errors="hc3", random_state=0).fit(data.X, data.y, groups=groups)
    assert model.get_support(indices=True).tolist() == [0, 1, 2, 3, 4]
