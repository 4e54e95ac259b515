"""How solar averages entry orders into a ranking and cuts it, step by step on one data set."""

import numpy as np

from solar_engine.selectors.base import findings
from solar_engine.selectors.solar.l0_path import L0Path
from solar_engine.selectors.solar.solar import Solar
from solar_engine.simulation.designs import Simulated, equicorrelated
from solar_engine.simulation.study import Control, Rows, Settings, Study

STEPS = ("1. Entry orders", "2. Scores", "3. Their average", "4. The cut")
TRUE_VARIABLES = ("x0", "x1", "x2")


def draw(settings: Settings, rng: np.random.Generator) -> Simulated:
    return equicorrelated(60, 12, signals=(2, 1.6, 1.3), random_state=rng)


def trial(data: Simulated, settings: Settings, rng: np.random.Generator) -> Rows:
    solar = Solar(n_subsamples=settings["subsamples"], max_steps=None, random_state=rng)
    _, path = findings(solar.fit(data.X, data.y))
    assert isinstance(path, L0Path)
    scores = path.subsample_scores(np.arange(12))
    errors = dict(zip(path.sizes, np.sqrt(path.errors), strict=True))
    return [
        {
            "variable": f"x{column}",
            "subsample": k + 1,
            "stage": order.tolist().index(column) + 1,
            "score": scores[k, column],
            "average": path.scores[column],
            "error_if_cut_here": errors.get(rank, np.nan),
            "selected": rank <= path.size,
        }
        for rank, column in enumerate(path.ranking, 1)
        for k, order in enumerate(path.orders)
    ]


STUDY = Study(
    "path-averaging",
    "How solar ranks variables",
    "How does solar keep false variables out?",
    "Solar ranks, and does not shrink. On several subsamples it lets twelve variables in one at a "
    "time, gives more points for an earlier entry, averages the points, and cuts the ranking "
    "where held-out rows are predicted best. Only x0, x1 and x2 matter.",
    (
        Control("step", "Show", STEPS, STEPS[0], is_for_view=True),
        Control("subsamples", "Subsamples", range(2, 11), 5),
    ),
    draw,
    trial,
    by=("variable", "subsample"),
    repeats=1,
)
