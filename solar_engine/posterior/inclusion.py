"""Each term's probability of belonging in the model, and credible sets of terms that overlap."""

import warnings
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from solar_engine.errors import InputError
from solar_engine.families import LEAST_SQUARES
from solar_engine.inference.double_selection import for_testing
from solar_engine.posterior.ceilings import ceilings
from solar_engine.posterior.chains import Draws, draw_models, shares
from solar_engine.posterior.credible_sets import COVERAGE, TermSet, likely_sets
from solar_engine.posterior.gibbs import EMPTY
from solar_engine.posterior.linear import Linear, owners_of
from solar_engine.posterior.working import Working
from solar_engine.problem.column_groups import ColumnGroups
from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Floats, Indices, Seed
from solar_engine.runtime.threads import reported_map, serial_blas
from solar_engine.selectors import inputs
from solar_engine.selectors.base import select
from solar_engine.selectors.solar.solar_cv import SolarCV

DISAGREEMENT = (
    "The sampler's chains did not agree, so the probabilities are rough, and another seed may give "
    "other sets. Quite different models fit these rows about as well."
)
_NEARLY = 0.88  # the probability from which a set is worth showing
_FEWEST_ROWS = 10  # beyond the controls


@dataclass(frozen=True, eq=False)
class InclusionProbabilities:
    """How likely each variable is to matter, if few do.

    Attributes
    ----------
    probabilities : Series
        Each variable's probability of belonging in the model. A control has 1.
    sets : list of lists of names
        The 95% credible sets: each has at least one true variable with a probability of 95% or
        more. The likeliest member comes first. Sets do not overlap, and have no controls.
    chains_agree : bool
        Whether the sampler's four chains gave about the same probabilities.
    """

    probabilities: pd.Series
    sets: list[list[Hashable]]
    chains_agree: bool


def inclusion_probabilities(
    X: ArrayLike,
    y: ArrayLike,
    *,
    family: str = LEAST_SQUARES.name,
    keep: Sequence[int | str] = (),
    column_groups: Sequence[Sequence[int | str]] = (),
    validation: Literal["random", "latest"] = "random",
    sample_weight: ArrayLike | None = None,
    groups: ArrayLike | None = None,
    random_state: Seed = None,
) -> InclusionProbabilities:
    """Each variable's probability of belonging in the model, and sets of which one member does.

    Of several correlated columns, none may be likely by itself while one of them surely matters.
    Those form a credible set [1]_. The figures come from a sample of the posterior over models, and
    assume that few variables matter. With rows to spare, `post_selection_table` does without that.

    Parameters
    ----------
    X : array-like or DataFrame of shape (n_rows, n_columns)
        All the candidate columns, as finite numbers.
    y : array-like of shape (n_rows,) or (n_rows, 2)
        The response.
    family : {"gaussian", "binomial", "poisson", "cox"}, default="gaussian"
        The kind of outcome, with `y` as for `SolarCV`.
    keep : sequence of column indices or names, default=()
        Controls, which are in every model.
    column_groups : sequence of sequences of int or str, default=()
        Columns that are in or out together, such as a category's levels. They share a probability.
    validation : {"random", "latest"}, default="random"
        "latest" is for rows in time order, whose autocorrelation is then allowed for.
    sample_weight : array-like of shape (n_rows,), default=None
        Weights, of precision or of sampling.
    groups : array-like of shape (n_rows,), default=None
        Labels of groups of related rows.
    random_state : int, Generator or RandomState, default=None
        For the sampler, and for the search from which it starts.

    Returns
    -------
    InclusionProbabilities
        `probabilities`, a Series by variable; `sets`, the 95% credible sets as lists of names with
        the likeliest first; and `chains_agree`. If they do not, there is a warning too.

    References
    ----------
    .. [1] Wang, G., Sarkar, A., Carbonetto, P. and Stephens, M. (2020). "A simple new approach to
           variable selection in regression, with application to genetic fine mapping". Journal of
           the Royal Statistical Society B.

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import inclusion_probabilities
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 200))
    >>> X[:, 2] = X[:, 1] + 0.01 * rng.normal(size=100)
    >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
    >>> found = inclusion_probabilities(X, y, random_state=0)
    >>> [sorted(members) for members in found.sets]
    [['x0'], ['x1', 'x2']]
    """
    problem, names = inputs.named_problem(X, y, sample_weight, groups, keep, validation, family)
    problem.family.check(problem.response[problem.rows], "y")
    together = ColumnGroups.of(
        len(names),
        [inputs.positions_of("column_groups", x, names, len(names)) for x in column_groups],
    )
    controls = together.sorted_with_mates(problem.controls.tolist())
    problem = replace(problem, column_groups=together, controls=controls)
    rng = np.random.default_rng(random_state)
    _check_rows(problem)
    selected = select(SolarCV(random_state=rng, n_jobs=-1), problem)[0].columns
    found, owners = posterior_of([problem], selected, rng), owners_of(problem)
    if not found.chains_agree:
        warnings.warn(DISAGREEMENT, stacklevel=2)
    return InclusionProbabilities(
        pd.Series(found.probabilities[owners], names, name="probability"),
        [[name for term in x.members for name in names[owners == term]] for x in found.sets],
        found.chains_agree,
    )


class Posterior(NamedTuple):
    """What the posterior says of a problem's terms, which it gives by their positions."""

    probabilities: Floats  # 1 for a control, and 0 for a term without a column that varies
    sets: list[TermSet]  # the credible ones
    chains_agree: bool
    near_sets: list[TermSet]  # those that fall a little short


def posterior_of(problems: Sequence[Problem], selected: Indices, seed: Seed) -> Posterior:
    """Sample the posterior, starting from the `selected` columns.

    There is one problem, or one for each imputation of missing values, whose draws are then pooled.
    """
    first, rng = problems[0], np.random.default_rng(seed)
    _check_rows(first)
    owners, pilot = owners_of(first), np.setdiff1d(selected, first.controls)

    def standardised(problem: Problem) -> Linear:
        return Linear.of(Working.near(problem, pilot))

    with serial_blas():
        problems = [for_testing(problem, selected) for problem in problems]
        linear = standardised(problems[0])

        def sampled(problem: Problem) -> Draws:
            own = linear if problem is problems[0] else standardised(problem)
            return draw_models(own, np.unique(owners[pilot]), first.n_informative, rng)

        runs = reported_map(sampled, problems, 1) if len(linear.terms) else []
        models = _pooled(runs, linear)
        sets = likely_sets(models, linear.correlations)
        limits = ceilings(problems[0], linear, [x.members for x in sets]) if sets else ()
    probabilities, limited = shares(models, len(first.terms)), []
    probabilities[owners[first.controls]] = 1.0
    for (members, probability), limit in zip(sets, limits, strict=True):
        probabilities[members] *= min(limit / probability, 1.0)
        limited.append(TermSet(members, float(min(probability, limit))))
    return Posterior(
        probabilities,
        [x for x in limited if x.probability >= COVERAGE],
        all(run.chains_agree for run in runs),
        [x for x in limited if _NEARLY <= x.probability < COVERAGE],
    )


def _pooled(runs: Sequence[Draws], linear: Linear) -> Indices:
    """The models of all runs, equally many of each, less any terms that `linear` lacks."""
    if not runs:
        return np.full((1, 1), EMPTY)
    count, width = min(len(x.models) for x in runs), max(x.models.shape[1] for x in runs)
    models = np.full((len(runs), count, width), EMPTY)
    for own, (drawn, _) in zip(models, runs, strict=True):
        own[:, : drawn.shape[1]] = drawn[np.arange(count) * len(drawn) // count]
    return np.where(np.isin(models, linear.terms), models, EMPTY).reshape(-1, width)


def _check_rows(problem: Problem) -> None:
    if (spare := len(problem.rows) - problem.n_forced + 1) < _FEWEST_ROWS:
        raise InputError(
            f"Probabilities need at least {_FEWEST_ROWS} rows beyond the controls, and there "
            f"{'is' if spare == 1 else 'are'} {max(spare, 0)}."
        )
