"""Testing down a tree (Meinshausen, 2008), by the inheritance procedure (Goeman and Finos, 2012).

The level is shared among branches by their numbers of terms. A group that passes hands its share to
its parts, and a branch whose terms have all passed leaves its share to its siblings. The chance of
any false claim, about a term or a group, is then at most the level. Without groups, this is Holm's.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache

import numpy as np

from solar_engine.inference.joint.tree import Branch
from solar_engine.runtime.arrays import Floats

_FOR_CLEAREST = 0.1  # of a group's level, so that a weak joint test cannot hide a clear term


def adjusted_p_values(
    roots: Sequence[Branch], p_values: Floats, joint_p_value: Callable[[Branch], float]
) -> dict[Branch, float]:
    """The lowest level at which each branch passes. Those that pass at none below 1 are absent.

    `p_values` are the single terms'. A term whose p-value is NaN still takes its share.
    """
    singles = np.nan_to_num(p_values, nan=np.inf)
    adjusted: dict[Branch, float] = {}
    passed: set[int] = set()

    @cache
    def p_value(branch: Branch) -> float:
        clearest = len(branch.members) * min(singles[member] for member in branch.members)
        if not branch.parts:
            return clearest
        return np.fmin(joint_p_value(branch) / (1 - _FOR_CLEAREST), clearest / _FOR_CLEAREST)

    def next_tests(
        parts: Sequence[Branch], share: float, has_passed: bool
    ) -> Iterator[tuple[float, Branch]]:
        heirs = [part for part in parts if not passed.issuperset(part.members)]
        size = sum(len(part.members) for part in heirs)
        for part in heirs:
            own = share * len(part.members) / size
            if part in adjusted:
                yield from next_tests(part.parts, own, True)
            elif has_passed and size == len(part.members) + 1 and len(parts) == 2:
                # If this part has no effect, the term beside it has, and needs no share (Shaffer).
                yield p_value(part) / share, part
            else:
                yield p_value(part) / own, part

    level = 0.0
    while tests := list(next_tests(roots, 1.0, False)):
        least, branch = min(tests, key=lambda test: test[0])
        if (level := max(level, float(least))) >= 1:
            break
        adjusted[branch] = level
        passed.update(() if branch.parts else branch.members)
    return adjusted
