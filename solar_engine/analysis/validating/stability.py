"""How much a selection depends on the seed, and on the rows that happen to be in the table."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from solar_engine.analysis.running.analysis import Analysis, make_selector
from solar_engine.analysis.running.results import MethodResult
from solar_engine.problem.splits import subsample
from solar_engine.runtime.arrays import Indices
from solar_engine.runtime.dask_workers import spread_map
from solar_engine.runtime.threads import thread_count
from solar_engine.selectors.base import select
from solar_engine.selectors.evidence import Frequencies

N_SEEDS, N_RESAMPLES, RESAMPLED_SHARE = 10, 30, 0.8
CLOSE_CORRELATION = 0.5


@dataclass(frozen=True)
class StandIn:
    """A correlate that is selected in a variable's place when a rerun misses that variable."""

    column: int
    correlation: float
    times: int  # of the `absences` of the variable that it stands in for
    absences: int


@dataclass(frozen=True)
class Stability:
    over_seeds: Frequencies
    over_rows: Frequencies
    sizes_over_seeds: list[int]
    stand_ins: dict[int, StandIn]  # by selected column


def assess_stability(analysis: Analysis, model: MethodResult) -> Stability:
    problem, name = model.design.problem, model.method.name  # all that a cluster is sent of it

    def run(index: int) -> Indices:
        seed = analysis.seed + 1 + index
        rows = problem.in_play
        if index >= N_SEEDS:
            rows = subsample(problem, RESAMPLED_SHARE, np.random.default_rng([seed, 2]))
        selector = make_selector(analysis, name).set_params(random_state=seed, n_jobs=1)
        return select(selector, problem.on_rows(rows))[0].columns

    runs = spread_map(run, range(N_SEEDS + N_RESAMPLES), thread_count(-1))
    return Stability(
        Frequencies.tally(runs[:N_SEEDS], problem.n_columns, 1.0),
        Frequencies.tally(runs[N_SEEDS:], problem.n_columns, 1.0),
        [len(columns) for columns in runs[:N_SEEDS]],
        _stand_ins(model, runs),
    )


def _stand_ins(model: MethodResult, runs: list[Indices]) -> dict[int, StandIn]:
    """For each selected column, the close correlate that most often replaces it in the reruns."""
    design, selected = model.design, model.fit.columns
    others = np.setdiff1d(np.concatenate(runs), selected)
    if len(others) == 0 or len(selected) == 0:
        return {}
    both = design.X[:, np.concatenate([selected, others])]
    correlations = np.atleast_2d(np.corrcoef(both, rowvar=False))[: len(selected), len(selected) :]
    has_other = [np.isin(others, run) for run in runs]
    stand_ins = {}
    for column, row in zip(selected, correlations, strict=True):
        closeness = [
            np.abs(row) * has for has, run in zip(has_other, runs, strict=True) if column not in run
        ]
        votes = Counter(int(x.argmax()) for x in closeness if x.max() >= CLOSE_CORRELATION)
        for other, times in votes.most_common(1):
            stand_ins[int(column)] = StandIn(int(others[other]), row[other], times, len(closeness))
    return stand_ins
