"""Controls that erase an effect, and that may be its consequences.

A confounder and a consequence can leave the same correlations, so every message here is a
question. Two signs make it a warning: a control that is all but another measure of the response,
and a variable that nothing else is related to, as in an experiment.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg, stats

from solar_engine.inference.effect import Effect
from solar_engine.messages import Message, Remedy
from solar_engine.problem.derived import plain_response
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.tables import remedies
from solar_engine.tables.design import Design
from solar_engine.wording import briefly, named, quoted

CODE = "possible-consequences"
_LEFT = 0.5  # of an effect; with less than this it counts as erased
_SHARE = 0.1  # of an effect, that a suspect takes by itself
_EVIDENT = 0.01  # a p-value
_CLOSE, _DISTANT = 0.8, 0.6  # a suspect's correlations, with the response and the variable
_MOST_CHECKED, _MOST_NAMED = 20, 30
_ROUNDING = 1e-9


@dataclass(frozen=True)
class _Erasure:
    """The columns of the table that erase a variable's effect, the chief first."""

    variable: int
    suspects: list[str]
    is_close: bool  # one of them is all but another measure of the response
    seems_assigned: bool  # no other column is related to the variable


def effect_doubts(
    design: Design, column: int, effect: Effect, level: float, after: Sequence[str]
) -> list[Message]:
    """A question about the controls that erase an effect, if any do. `after` are already out."""
    alone = effect.unadjusted
    if not (alone.p_value <= level and effect.coef / alone.coef < _LEFT):
        return []
    fixed = np.union1d(design.problem.controls, design.terms.of_column(column).straight)
    found = _Correlations(design, np.setdiff1d(fixed, [column])).erasure(column)
    if found is None:
        return []
    label = f"Leave out {briefly(found.suspects)}"
    remedy = Remedy(label, request={"after": (*after, *found.suspects)})
    return [_question(design, found, remedy)]


def table_doubts(design: Design, passing: Collection[str]) -> list[Message]:
    """A warning if what looks like a trial's treatment fails beside what look like its outcomes.

    In any table some variables give way to others, so here both signs are needed.
    """
    is_two_valued = (design.X.min(axis=0) == design.X) | (design.X.max(axis=0) == design.X)
    failing = [
        j
        for j in np.flatnonzero(is_two_valued.all(axis=0)).tolist()
        if (term := design.terms.of_column(j)).name not in passing and not term.is_derived
    ]
    if not failing:
        return []
    correlations = _Correlations(design, np.setdiff1d(design.problem.controls, failing))
    for column in correlations.strongest(np.array(failing))[:_MOST_CHECKED]:
        found = correlations.erasure(column)
        if found and found.is_close and found.seems_assigned:
            return [_question(design, found, remedies.leave_out(found.suspects))]
    return []


def _question(design: Design, found: _Erasure, remedy: Remedy) -> Message:
    term, target = design.terms.of_column(found.variable), design.plan.choices.target
    name, suspects = quoted(term.name), found.suspects
    was, it = ("Was", "it") if len(suspects) == 1 else ("Were", "they")
    gist = (
        f"{was} {named(suspects, 3)} measured after {name}? Its effect loses over half its size "
        f"when {it} {'is' if len(suspects) == 1 else 'are'} held fixed."
    )
    detail = [
        "A consequence must be left out, or it hides the effect. A column from before is a "
        "confounder, and the estimate stands: make it a control, and it is not asked about again. "
        "The data cannot tell which it is.",
        f"One of these columns follows {quoted(target)} so closely that it may be another "
        "measure of it." * found.is_close,
        f"No other column is related to {name}, as in an experiment." * found.seems_assigned,
        f"The columns are {named(suspects, _MOST_NAMED)}." * (len(suspects) > 3),
    ]
    kind = Message.warning if found.is_close or found.seems_assigned else Message.note
    columns = [*suspects, *term.sources, target]
    return kind(CODE, gist, " ".join(filter(None, detail)), [remedy], columns=columns)


def _between(suspects: list[int], variable: int) -> list[int]:
    """The gaps in a run of suspects that follows the variable, since tables tend to keep time."""
    run = range(min(suspects, default=0), max(suspects, default=0))
    gaps = [k for k in run if k not in suspects]
    return gaps if run.start > variable and len(gaps) < len(suspects) / 2 else []


class _Correlations:
    """The correlations of a design's columns and its response, with some columns held fixed."""

    def __init__(self, design: Design, fixed: Indices) -> None:
        self._design, problem = design, (design.completed or [design])[0].problem
        plain = replace(problem, controls=fixed).with_numeric_response(plain_response(problem))
        block = plain.block(plain.rows, np.arange(plain.n_columns))
        block /= np.maximum(np.linalg.norm(block, axis=0), 1e-300)
        basis = linalg.orth(block[:, np.append(0, fixed + 1)])
        block -= basis @ (basis.T @ block)
        lengths = np.linalg.norm(block, axis=0)
        block /= np.where(lengths > _ROUNDING, lengths, np.inf)
        self._X, self._y = block[:, 1:-1], block[:, -1]
        self._with_response = self._y @ self._X
        self._freedom = max(len(block) - plain.n_forced - 2, 1)

    def strongest(self, columns: Indices) -> list[int]:
        """Those of the columns that are clearly related to the response, the closest first."""
        p_values = self._p_values(self._with_response[columns]) * self._X.shape[1]
        return [int(columns[k]) for k in np.argsort(p_values) if p_values[k] < _EVIDENT]

    def erasure(self, column: int) -> _Erasure | None:
        """The predictors that each take a share of a column's effect, if together they erase it."""
        terms, effect = self._design.terms, self._with_response[column]
        if not self._p_values(effect) < 5 * _EVIDENT:
            return None
        with_variable, own = self._X[:, column] @ self._X, terms.of_column(column)
        free = np.maximum(1 - with_variable**2, _ROUNDING)
        beyond = self._with_response - with_variable * effect
        acts = self._p_values(beyond / np.sqrt(free * max(1 - effect**2, _ROUNDING))) < _EVIDENT
        shares = np.bincount(terms.owners, acts * with_variable * beyond / free / effect)
        is_other = np.array([not x.is_derived and x is not own for x in terms])
        order = [k for k in np.argsort(-shares).tolist() if shares[k] >= _SHARE and is_other[k]]
        n_takers = len(order)
        order += [k for k in _between(order, terms.owners[column]) if is_other[k]]
        is_suspect = np.isin(terms.owners, order)
        beside = np.column_stack([self._X[:, column], self._X[:, is_suspect]])
        if np.linalg.lstsq(beside, self._y)[0][0] / effect >= _LEFT:
            return None
        rest = with_variable[is_other[terms.owners] & ~is_suspect]
        is_close = (np.abs(self._with_response) >= _CLOSE) & (np.abs(with_variable) < _DISTANT)
        is_unrelated = np.all(self._p_values(rest) * len(rest) > _EVIDENT)
        return _Erasure(
            column,
            [terms[k].sources[0] for k in order],
            is_close=bool(is_close[is_suspect].any()),
            # If nearly every column is a suspect, the few that are left prove nothing.
            seems_assigned=bool(is_unrelated and len(rest) >= n_takers - 1),
        )

    def _p_values(self, correlations: Floats) -> Floats:
        squares = np.minimum(correlations**2, 1 - _ROUNDING)
        return np.asarray(stats.f.sf(self._freedom * squares / (1 - squares), 1, self._freedom))
