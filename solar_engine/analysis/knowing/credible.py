"""A design's inclusion probabilities and credible sets, on the footing of its tests."""

from dataclasses import dataclass, field

import numpy as np

from solar_engine.analysis.questions import missing
from solar_engine.analysis.questions.aliases import carried_over
from solar_engine.analysis.questions.bends import with_bends
from solar_engine.analysis.questions.tested_rows import grouped_by_its_levels
from solar_engine.posterior.credible_sets import TermSet
from solar_engine.posterior.inclusion import posterior_of
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.tables.design import Design

_IMPUTATIONS = 3


@dataclass(frozen=True, eq=False)
class Credible:
    """What the posterior says of a design's terms. They go by position, as names can change."""

    probabilities: Floats  # 1 for a control; NaN for a term without columns, or after a refusal
    sets: list[TermSet] = field(default_factory=list)
    chains_agree: bool = True
    refusal: str = ""  # why there are no probabilities
    near_sets: list[TermSet] = field(default_factory=list)  # a little short of credible


def credible_of(design: Design, selected: Indices, seed: int) -> Credible:
    """Sample the posterior from the `selected` columns, with the tests' curves, groups and blanks.

    Unlike the tests it keeps the aliases, so that exact twins share a set.
    """
    sampled = grouped_by_its_levels(with_bends(design)[0])[0]
    sampled = missing.imputed(sampled, seed, _IMPUTATIONS)[0]
    problems = [x.problem for x in sampled.completed or [sampled]]
    found = posterior_of(problems, carried_over(selected, design, sampled, {}), seed)
    has_columns = [bool(term.span) for term in design.terms]
    probabilities = np.where(has_columns, found.probabilities, np.nan)
    return Credible(probabilities, found.sets, found.chains_agree, near_sets=found.near_sets)
