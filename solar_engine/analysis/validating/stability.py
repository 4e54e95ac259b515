"""How much a selection depends on the seed, and on the rows that happen to be in the table."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from solar_engine.analysis.knowing.knowledge import knowledge_of
from solar_engine.analysis.running.analysis import Analysis
from solar_engine.analysis.running.results import MethodResult, Results
from solar_engine.analysis.running.runner import make_selector
from solar_engine.problem.splits import subsample
from solar_engine.runtime.arrays import Indices
from solar_engine.runtime.dask_workers import spread_map
from solar_engine.runtime.threads import thread_count
from solar_engine.selectors.base import select
from solar_engine.selectors.evidence import Frequencies

N_SEEDS, N_RESAMPLES, RESAMPLED_SHARE = 10, 30, 0.8
CLOSE_CORRELATION = 0.5
_FEWEST_RESAMPLES, _MOST_CELLS = 10, 1_000_000  # a larger matrix gets that few in a report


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
    over_seeds = _rerun(analysis, model, range(N_SEEDS))
    over_rows, n_columns = reselected(analysis, model, N_RESAMPLES), model.design.problem.n_columns
    return Stability(
        Frequencies.tally(over_seeds, n_columns, 1.0),
        Frequencies.tally(over_rows, n_columns, 1.0),
        [len(columns) for columns in over_seeds],
        _stand_ins(model, [*over_seeds, *over_rows]),
    )


def reselected(analysis: Analysis, model: MethodResult, count: int) -> list[Indices]:
    """The columns that a method selects on at least `count` draws of the rows. They are kept."""
    kept = knowledge_of(model).reselections
    if len(runs := kept.get(model.method.name, [])) < count:
        runs = [*runs, *_rerun(analysis, model, range(N_SEEDS + len(runs), N_SEEDS + count))]
        kept[model.method.name] = runs
    return runs


def reselect_for_report(results: Results) -> None:
    """Rerun the leading method on other rows, unless that is done or they are too few."""
    count = N_RESAMPLES if results.design.X.size <= _MOST_CELLS else _FEWEST_RESAMPLES
    try:
        reselected(results.analysis, results.lead, count)
    except (ValueError, ArithmeticError, MemoryError):
        knowledge_of(results).reselections.setdefault(results.lead.key, [])


def _rerun(analysis: Analysis, model: MethodResult, indices: range) -> list[Indices]:
    """The selections of these reruns. The first `N_SEEDS` have all the rows."""
    problem, name = model.design.problem, model.method.name  # all that a cluster is sent of it

    def run(index: int) -> Indices:
        seed = analysis.seed + 1 + index
        rows = problem.in_play
        if index >= N_SEEDS:
            rows = subsample(problem, RESAMPLED_SHARE, np.random.default_rng([seed, 2]))
        selector = make_selector(analysis, name).set_params(random_state=seed, n_jobs=1)
        return select(selector, problem.on_rows(rows))[0].columns

    return spread_map(run, indices, thread_count(-1))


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
