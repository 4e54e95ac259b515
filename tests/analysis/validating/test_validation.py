import numpy as np
import pandas as pd
import pytest

from solar_engine import (
    Analysis,
)
from solar_engine.analysis.validating.cross_validation import CrossValidation
from tests.files import houses


def towns(seed):
    """Only `x` matters, but 30 traits of the towns can mimic the towns' own random effects."""
    rng = np.random.default_rng(seed)
    town = np.arange(600) % 25
    frame = pd.DataFrame(rng.normal(size=(25, 30))[town]).assign(x=rng.normal(size=600), town=town)
    return frame.assign(y=2 * frame.x + rng.normal(size=25)[town] + 0.3 * rng.normal(size=600))


@pytest.mark.parametrize("name", ["solar-cv", "bsolar", "lasso"])
def test_validating_by_group_stops_a_method_memorising_the_groups(name):
    def size(seed, **choices):
        analysis = Analysis(target="y", methods=name, options={"lasso": {"rule": "1se"}}, **choices)
        return len(analysis.run(towns(seed)).methods[name].selected)

    random = np.mean([size(seed, exclude="town") for seed in range(3)])
    assert np.mean([size(seed, split_by="town") for seed in range(3)]) < random / 2


def test_unseen_r2_follows_the_validation():
    def r2(frame, **choices):
        analysis = Analysis(target="y", methods="solar-cv", **choices)
        return CrossValidation(analysis, analysis.run(frame).design).table().r2["solar-cv"]

    assert r2(towns(0), exclude="town") > 0.95 > 0.9 > r2(towns(0), split_by="town")
    day = np.random.default_rng(0).permutation(200) + 100
    drifting = houses(200).assign(
        day=day, y=lambda f: f["size"] * np.where(day < 260, 1, -1) + f.a / 9
    )
    latest = {"validation": "latest", "order_by": "day"}
    assert r2(drifting, exclude="price") > 0.2 > 0 > r2(drifting, exclude="price", **latest)
