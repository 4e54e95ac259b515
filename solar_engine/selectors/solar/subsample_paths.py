"""Orders of entry for solar's relatives, which solve each subsample's path in their own ways."""

from collections.abc import Callable

from solar_engine.problem.folds import Folds, Part
from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Indices
from solar_engine.runtime.threads import reported_map
from solar_engine.selectors.solar.l0_path import count_stages

# From standardised rows and a count to the first so many columns that enter.
EntryOrder = Callable[[Standardized, int], Indices]


class SubsamplePaths:
    """Each subsample's order of entry by a given solver. A group enters with its first column."""

    def __init__(self, entry_order: EntryOrder, folds: Folds, threads: int) -> None:
        self._entry_order, self._threads = entry_order, threads
        self._problem, self._subsamples = folds.problem, [fold.train for fold in folds]
        self.longest = count_stages(folds)

    def orders(self, depth: int) -> list[Indices]:
        problem = self._problem
        count = min(problem.column_groups.most_columns_in(depth), self.longest)

        def order(subsample: Part) -> Indices:
            entered = self._entry_order(Standardized(subsample), count)
            return problem.column_groups.first(problem.column_groups.completed(entered), depth)

        return reported_map(order, self._subsamples, self._threads)
