"""What an analysis found."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeVar

import numpy as np
import pandas as pd

from solar_engine.analysis.registry import leading
from solar_engine.analysis.registry.entry import Method
from solar_engine.messages import Message, warnings_among
from solar_engine.problem.fits import LinearFit
from solar_engine.problem.intercepts.random_intercepts import RandomIntercepts
from solar_engine.problem.powers import Powers, factors_of
from solar_engine.problem.terms import Term
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.caching import cached
from solar_engine.runtime.threads import serial_blas
from solar_engine.selectors.base import Selector
from solar_engine.selectors.evidence import Evidence, Frequencies
from solar_engine.selectors.solar.l0_path import L0Path
from solar_engine.solvers.newton import maximum_likelihood
from solar_engine.solvers.refit import completed
from solar_engine.tables.design import Design
from solar_engine.tables.intercepts import ShrunkIntercepts

if TYPE_CHECKING:
    from solar_engine.analysis.running.analysis import Analysis

Kind = TypeVar("Kind")

OWN_PREFIX = "own-"
BLOCK_ONLY = "block only"
RIVAL = Method("rival", "Rival model", Selector, "From the Alternatives page.", "#8A8F98")  # type: ignore[type-abstract]


@dataclass(frozen=True, eq=False)
class MethodResult:
    """One method's model. Only the attributes below are public.

    Attributes
    ----------
    selected : list of str
        The selected variables, in the table's order.
    block_only : list of str
        Those of them that Solar CV has only as members of a correlated block.
    coefficients : dict of str to float
        Each selected variable's coefficient, in the units of the prepared data. For the other
        families than the gaussian, it is the logarithm of an odds, rate or hazard ratio.
    intercept : float
        The model's constant term.
    r2 : float
        R² on the rows that the model was fitted to. `prediction_errors` gives it on unseen rows.
        For a yes-or-no outcome or a count it is the share of the deviance explained, and for a
        survival time the explained randomness.
    seconds : float
        How long the method ran.
    """

    method: Method
    design: Design
    fit: LinearFit
    evidence: Evidence | None
    seconds: float
    is_own_choice: bool = False  # the user moved the cut or the threshold

    @property
    def key(self) -> str:
        return OWN_PREFIX + self.method.name if self.is_own_choice else self.method.name

    @property
    def label(self) -> str:
        return f"{self.method.label} (your choice)" if self.is_own_choice else self.method.label

    @property
    def selected(self) -> list[str]:
        """The selected variables, in the table's order."""
        return list(self.coefficients)

    @property
    def coefficients(self) -> dict[str, float]:
        pairs = sorted(zip(self.fit.columns, self.fit.coefficients, strict=True))
        return {self.design.names[column]: float(value) for column, value in pairs}

    @property
    def block_members(self) -> Indices:
        """The selected columns that the data vouch for only as members of a correlated block."""
        members = self.evidence.block_members if isinstance(self.evidence, L0Path) else None
        return (
            self.fit.columns[:0] if members is None else np.intersect1d(members, self.fit.columns)
        )

    @property
    def block_only(self) -> list[str]:
        return [self.design.names[column] for column in self.block_members]

    @cached
    def found(self) -> Indices:
        """The selected columns, less the controls and those that are only members of a block."""
        given = np.append(self.design.problem.controls, self.block_members)
        return np.setdiff1d(self.fit.columns, given)

    @cached
    def terms(self) -> list[Term]:
        """The terms that the method found, which are what a count of its selection counts."""
        terms = self.design.terms
        return [terms[owner] for owner in np.unique(terms.owners[self.found])]

    @property
    def random_intercepts(self) -> RandomIntercepts | None:
        intercepts = self.design.intercepts
        if isinstance(intercepts, ShrunkIntercepts):
            return intercepts.random_intercepts(self.fit.columns)
        return None

    @property
    def n_with_levels(self) -> int:
        """How many terms the method found, if each selected level of a category counts as one."""
        return sum(
            int(np.isin(x.span, self.found).sum()) if x.has_levels else 1 for x in self.terms
        )

    def is_curved(self, term: Term) -> bool:
        return not self.slopes.keys().isdisjoint(term.spline_columns)

    @cached
    def slopes(self) -> dict[int, float]:
        """The selected coefficients, by column number."""
        return dict(zip(self.fit.columns.tolist(), self.fit.coefficients.tolist(), strict=True))

    @cached
    def factors(self) -> dict[int, set[int]]:
        return factors_of(self.design.as_given, self.fit.columns)

    def evidence_of(self, kind: type[Kind]) -> Kind:
        """The evidence, which the caller knows to be of this kind."""
        assert isinstance(self.evidence, kind)
        return self.evidence

    @cached
    def marked_names(self) -> list[str]:
        """The name of every column, marked if this model has it only as a member of a block."""
        return marked(self.design.names, self.block_members)

    @property
    def intercept(self) -> float:
        return self.fit.intercept

    @cached
    def predictions(self) -> Floats:
        return self.design.problem.family.mean(self.linear_predictor)

    @cached
    def linear_predictor(self) -> Floats:
        eta = self.fit.predict(self.design.X) + self.design.offsets(self.fit)
        return self.design.as_given.with_offset(eta)

    @property
    def r2(self) -> float:
        """R², or the family's share explained, on the rows that the model was fitted to."""
        problem = self.design.as_given
        r2 = problem.family.r2(
            problem.response, self.linear_predictor, problem.weights, problem.offset
        )
        return r2 if len(self.fit.columns) or len(self.design.levels) else 0.0

    @cached
    def discrimination(self) -> dict[str, float]:
        """The model's AUC or concordance on the fitted rows, if its family has one."""
        problem = self.design.as_given
        return problem.family.discrimination(
            problem.response, self.linear_predictor, problem.weights
        )

    @property
    def measure(self) -> float:
        """The family's usual measure of fit on the fitted rows: the AUC, the concordance or R²."""
        return next(iter(self.discrimination.values()), self.r2)

    @cached
    def separating(self) -> Indices:
        """The columns whose unpenalised coefficients would be infinite, but for the weak prior."""
        problem = self.design.problem
        if problem.family.is_least_squares or self.method.selector._shrinks:
            return self.fit.columns[:0]
        if powers := Powers.of(problem, self.fit.columns):
            problem = powers.applied(problem)
        with serial_blas():
            own = np.setdiff1d(self.fit.columns, problem.controls)
            return maximum_likelihood(problem, own).separating

    @property
    def is_a_cut(self) -> bool:
        """Whether the selection is just the top of its L0 path. Solar CV's seldom is."""
        top = self.design.terms.with_lines(self.evidence_of(L0Path).selection)
        return self.is_own_choice or set(self.found) == set(top)

    @property
    def cut(self) -> float:
        """The model's size on its L0 path, or its threshold of frequency, for `moved_to`."""
        if isinstance(self.evidence, L0Path):
            return self.evidence.size if self.is_a_cut else len(self.found)
        frequencies = self.evidence_of(Frequencies)
        return frequencies.count_needed / frequencies.n_resamples

    def moved_to(self, cut: float) -> "MethodResult":
        """The model at another size of an L0 path, or at another threshold of frequency."""
        if isinstance(self.evidence, L0Path):
            evidence: L0Path | Frequencies = replace(
                self.evidence, size=int(cut), block_members=None
            )
        else:
            evidence = replace(self.evidence_of(Frequencies), threshold=cut)
        fit = self.design.intercepts.refit(completed(self.design.problem, evidence.selection))
        return replace(self, fit=fit, evidence=evidence, is_own_choice=True)

    def __repr__(self) -> str:
        fit = f"{self.design.family.words.r2} {self.r2:.3f}"
        return f"<{self.label}: {len(self.fit.columns)} selected, {fit}>"


@dataclass(frozen=True, eq=False)
class Results:
    """Every method's model. Only `tidy` and the attributes below are public.

    Attributes
    ----------
    methods : dict of str to MethodResult
        The model of each method that ran, by the method's name.
    failures : dict of str to str
        Why each other method did not run.
    notes : list of str
        What was guessed, changed or noticed while the table was read and prepared.
    warnings : list of str
        The notes that need a decision.
    rows_used : int
        The number of rows left after preparation.
    """

    methods: dict[str, MethodResult]
    failures: dict[str, str]  # why a method did not run
    notes: list[Message]
    design: Design
    analysis: "Analysis"

    @property
    def warnings(self) -> list[Message]:
        return warnings_among(self.notes)

    @property
    def lead(self) -> MethodResult:
        """The model that the summary and the effects speak of."""
        return self.methods[leading(self.methods)]

    @property
    def rows_used(self) -> int:
        return len(self.design.y)

    def tidy(self) -> pd.DataFrame:
        """What each method says of each term, as one long table.

        A row is one coefficient. So a number has one row, and a category has one for each level
        but its reference. A curve has one for its straight line and one for each spline column.
        A shrunk or absorbed category has one for each level, with that level's intercept. The
        rows of those last three kinds mean little apart, so they all have the importance, gain
        and effect of their whole variable.

        Importance takes refits in five folds, which the first call works out.

        Returns
        -------
        DataFrame
            A row for each method and term, with these columns:

            - `method`, `term`: their names, as in `methods` and `coefficients`.
            - `selected`: whether the model has it, be it as a control.
            - `coefficient`: as in `coefficients`; 0 if not selected.
            - `importance`: its Shapley value, which is its part of the share of the variance that
              a refit of the model explains on unseen rows; 0 if not selected. The variables' parts
              add up to what they add to the controls, which have NaN. For the other families it
              is a share of what `r2` measures. It flatters, can be below 0, and is NaN with too
              few rows.
            - `gain`: the share that the leading method's model would gain with it, for the 20
              most promising variables that it left out.
            - `standardized`: the coefficient for one standard deviation more, in standard
              deviations of a numeric response; 0 if not selected.
            - `effect`: the effect in words, such as "+9% per 10".
            - `block_only`: whether it is selected only as a member of a correlated block.
            - `path_score`, `frequency`: its score on the average L0 path, and the share of the
              resamples that select it, for the methods that have them.
            - `probability`: that its variable belongs in the model, if few do, as from
              `inclusion_probabilities`. It is the same for every method.
            - `credible_set`: a number that the members of a 95% credible set share, or NaN.
            - `hold_out_t`: the hold-out average t. It describes, and is not a valid test.
            - `variable`, `variable_importance`, `variable_gain`: the name and figures of the
              whole category or curve that the term belongs to, or else the term's own.

        Examples
        --------
        >>> from sklearn.datasets import load_diabetes
        >>> from solar_engine import Analysis
        >>> table = load_diabetes(as_frame=True, scaled=False).frame
        >>> terms = Analysis(target="target", methods=["forward"]).run(table).tidy()
        >>> terms[["method", "term", "selected", "coefficient", "importance"]].head(4).round(2)
            method term  selected  coefficient  importance
        0  forward  age     False         0.00        0.00
        1  forward  sex      True       -21.59        0.00
        2  forward  bmi      True         5.71        0.20
        3  forward   bp      True         1.13        0.09
        """
        # These modules build on this one.
        from solar_engine.analysis.explaining.table import TermTable
        from solar_engine.analysis.explaining.tidy import tidy
        from solar_engine.analysis.knowing.knowledge import sampled

        sampled(self)
        return tidy(TermTable(self))

    def __repr__(self) -> str:
        return f"Results({self.rows_used} rows, {list(self.methods.values())})"


def marked(names: Sequence[str], block_members: Indices | None) -> list[str]:
    members = set() if block_members is None else set(block_members.tolist())
    return [f"{name} ({BLOCK_ONLY})" if j in members else name for j, name in enumerate(names)]


def hand_picked(design: Design, variables: Sequence[str]) -> MethodResult:
    """A rival model: the unpenalised fit of these variables and the controls."""
    columns = np.array([design.names.index(name) for name in variables], dtype=np.intp)
    return MethodResult(RIVAL, design, design.intercepts.refit(columns), None, 0.0, True)
