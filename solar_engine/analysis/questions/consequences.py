"""Controls that hide an effect, and that may be its consequences.

A confounder and a consequence can leave the same correlations, so every message here is a
question. Three signs make it a warning, with a remedy for the columns that show them: a control is
all but another measure of the response; it all but tells a variable's two values apart, as a dose
does; or nothing else is related to the variable, as in an experiment.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg, stats

from solar_engine.inference.effect import Effect
from solar_engine.messages import Message, Remedy
from solar_engine.problem.derived import plain_response
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.tables import remedies
from solar_engine.tables.design import Design
from solar_engine.wording import briefly, named, quoted

CODE = "possible-consequences"
_LEFT = 0.5  # of an effect; with less than this it counts as erased
_SHARE = 0.1  # of an effect, that a suspect takes by itself
_EVIDENT = 0.01  # a p-value
_CLOSE, _DISTANT = 0.8, 0.6  # a suspect's correlations, with the response and the variable
_INFLATED = 1.1  # a standard error, over the unadjusted one
_DETERMINED = 0.8  # the share of a variable that one control explains
_SEVERAL = 3  # unrelated predictors
_MOST_CHECKED, _MOST_NAMED = 20, 30
_ROUNDING = 1e-9
_ERASED, _BLURRED = "loses over half its size", "becomes less certain"


@dataclass(frozen=True)
class _Doubt:
    """The columns of the table that hide a variable's effect, the chief first."""

    variable: int
    suspects: list[str]
    harm: str  # what happens when they are held fixed
    close: list[str]  # those that are all but another measure of the response
    doses: list[str]  # those that all but determine the variable
    seems_assigned: bool  # no other column is related to the variable

    @property
    def with_signs(self) -> list[str]:
        """The suspects that show a sign of being consequences."""
        return [x for x in self.suspects if self.seems_assigned or x in self.close + self.doses]


def effect_doubts(
    design: Design, column: int, effect: Effect, level: float, after: Sequence[str]
) -> list[Message]:
    """A question about the controls that hide an effect, if any do. `after` are already out."""
    alone = effect.unadjusted
    is_erased = alone.p_value <= level and effect.coef / alone.coef < _LEFT
    is_blurred = (
        alone.p_value <= level < effect.p_value
        and effect.se > _INFLATED * alone.se
        and abs(effect.coef) > alone.upper - alone.coef  # it would pass with the unadjusted error
    )
    may_have_dose = _is_two_valued(design.X[:, column])
    if not (is_erased or is_blurred or may_have_dose):
        return []
    fixed = np.union1d(design.problem.controls, design.terms.of_column(column).straight)
    correlations = _Correlations(design, np.setdiff1d(fixed, [column]))
    overlaps = correlations.overlaps(column, np.flatnonzero(np.isin(design.names, effect.controls)))
    doses = [k for k, share in overlaps.items() if may_have_dose and share >= _DETERMINED]
    if is_erased and (takers := correlations.takers(column)):
        found = correlations.doubt(column, takers, _ERASED, doses)
    elif doses or (is_blurred and overlaps):
        chief = [k for k, share in overlaps.items() if share >= max(overlaps.values()) / 2]
        found = correlations.doubt(column, doses or chief, _BLURRED, doses)
    else:
        return []
    if not (later := found.with_signs):
        return [_question(design, found)]
    remedy = Remedy(f"Leave out {briefly(later)}", request={"after": (*after, *later)})
    return [_question(design, found, remedy)]


def table_doubts(design: Design, passing: Collection[str]) -> list[Message]:
    """A warning if what looks like a trial's treatment fails beside what look like its outcomes.

    In any table some variables give way to others, so here two signs are needed.
    """
    failing = [
        j
        for j in np.flatnonzero(_is_two_valued(design.X)).tolist()
        if (term := design.terms.of_column(j)).name not in passing and not term.is_derived
    ]
    if not failing:
        return []
    correlations = _Correlations(design, np.setdiff1d(design.problem.controls, failing))
    for column in correlations.strongest(np.array(failing))[:_MOST_CHECKED]:
        if not (takers := correlations.takers(column)):
            continue
        found = correlations.doubt(column, takers, _ERASED)
        if found.close and found.seems_assigned:
            return [_question(design, found, remedies.leave_out(found.suspects))]
    return []


def _is_two_valued(X: Floats) -> Mask:
    return np.asarray(((X.min(axis=0) == X) | (X.max(axis=0) == X)).all(axis=0))


def _question(design: Design, found: _Doubt, *offered: Remedy) -> Message:
    term, target = design.terms.of_column(found.variable), design.plan.choices.target
    name, suspects = quoted(term.name), found.suspects
    was, it = ("Was", "it") if len(suspects) == 1 else ("Were", "they")
    gist = (
        f"{was} {named(suspects, 3)} measured after {name}? Its effect {found.harm} "
        f"when {it} {'is' if len(suspects) == 1 else 'are'} held fixed."
    )
    detail = [
        "A consequence must be left out, or it hides the effect. A column from before is a "
        "confounder, and the estimate stands: make it a control, and it is not asked about again. "
        "The data cannot tell which it is.",
        *(
            f"{quoted(x)} follows {quoted(target)} so closely that it may be another measure of it."
            for x in found.close[:1]
        ),
        *(f"{quoted(x)} all but determines {name}, as a dose would." for x in found.doses[:1]),
        f"No other column is related to {name}, as in an experiment." * found.seems_assigned,
        f"The columns are {named(suspects, _MOST_NAMED)}." * (len(suspects) > 3),
    ]
    kind = Message.warning if found.with_signs else Message.note
    columns = [*suspects, *term.sources, target]
    return kind(CODE, gist, " ".join(filter(None, detail)), offered, columns=columns)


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

    def overlaps(self, column: int, controls: Indices) -> dict[int, float]:
        """The share of a column that each predictor among the `controls` explains, by its term."""
        terms, x, shares = self._design.terms, self._X[:, column], {}
        for k in np.intersect1d(terms.owners[controls], self._others(column)).tolist():
            own = self._X[:, terms[k].straight]
            shares[k] = float(x @ own @ np.linalg.lstsq(own, x)[0])
        return {k: shares[k] for k in sorted(shares, key=lambda k: -shares[k]) if shares[k] > 0}

    def takers(self, column: int) -> list[int]:
        """The terms that each take a share of a column's effect, if together they erase it."""
        terms, effect = self._design.terms, self._with_response[column]
        if not self._p_values(effect) < 5 * _EVIDENT:
            return []
        with_variable, others = self._X[:, column] @ self._X, self._others(column)
        free = np.maximum(1 - with_variable**2, _ROUNDING)
        beyond = self._with_response - with_variable * effect
        acts = self._p_values(beyond / np.sqrt(free * max(1 - effect**2, _ROUNDING))) < _EVIDENT
        shares = np.bincount(terms.owners, acts * with_variable * beyond / free / effect)
        order = [k for k in np.argsort(-shares).tolist() if shares[k] >= _SHARE and k in others]
        order += [k for k in _between(order, terms.owners[column]) if k in others]
        beside = np.column_stack([self._X[:, column], self._X[:, np.isin(terms.owners, order)]])
        return order if np.linalg.lstsq(beside, self._y)[0][0] / effect < _LEFT else []

    def doubt(
        self, column: int, suspects: list[int], harm: str, doses: Sequence[int] = ()
    ) -> _Doubt:
        """The signs that some terms, and the `doses` among or beside them, follow from a column."""
        terms, with_variable = self._design.terms, self._X[:, column] @ self._X
        suspects = list(dict.fromkeys([*suspects, *doses]))
        is_close = (np.abs(self._with_response) >= _CLOSE) & (np.abs(with_variable) < _DISTANT)
        return _Doubt(
            column,
            [terms[k].sources[0] for k in suspects],
            harm,
            close=[terms[k].sources[0] for k in suspects if k in terms.owners[is_close]],
            doses=[terms[k].sources[0] for k in doses],
            seems_assigned=self._seems_assigned(column, suspects),
        )

    def _seems_assigned(self, column: int, suspects: list[int]) -> bool:
        """Whether a variable is related to a suspect, and to none of several other predictors."""
        terms, rest = self._design.terms, np.setdiff1d(self._others(column), suspects)
        # If nearly every column is a suspect, the few that are left prove nothing.
        if len(rest) < max(_SEVERAL, len(suspects) / 2):
            return False
        levels = self._X[:, terms.of_column(column).straight]
        p_values = self._p_values(self._X.T @ levels)
        with_rest, with_suspects = (p_values[np.isin(terms.owners, x)] for x in (rest, suspects))
        return bool(with_suspects.min() < _EVIDENT < with_rest.min() * with_rest.size)

    def _others(self, column: int) -> list[int]:
        """The terms that could be consequences of a column: the other predictors with columns."""
        terms = self._design.terms
        own = terms.of_column(column)
        return [k for k, x in enumerate(terms) if x.span and not x.is_derived and x is not own]

    def _p_values(self, correlations: Floats) -> Floats:
        squares = np.minimum(correlations**2, 1 - _ROUNDING)
        return np.asarray(stats.f.sf(self._freedom * squares / (1 - squares), 1, self._freedom))
