import numpy as np
import pandas as pd
import pytest

from solar_engine import Analysis
from solar_engine.analysis.validating.stability import assess_stability


def test_stability_names_the_twin_that_takes_a_variables_place():
    rng = np.random.default_rng(1)
    shared, other = rng.normal(size=(2, 120))
    twins = shared[:, np.newaxis] + 0.05 * rng.normal(size=(120, 2))
    frame = pd.DataFrame(twins, columns=["left", "right"]).assign(other=other)
    analysis = Analysis(target="y", methods="solar-cv")
    model = analysis.run(frame.assign(y=shared + other + rng.normal(size=120))).methods["solar-cv"]
    stability = assess_stability(analysis, model)
    (twin,) = set(model.fit.columns) - {2}
    assert stability.over_rows.shares[2] == 1
    assert stability.over_rows.shares[:2].sum() == pytest.approx(1)
    stand_in = stability.stand_ins[twin]
    assert (stand_in.column, stand_in.times) == (1 - twin, stand_in.absences)
