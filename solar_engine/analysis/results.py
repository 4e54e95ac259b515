"""What an analysis found."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from solar_engine.analysis.registry.entry import Method
from solar_engine.problem.fits import LinearFit
from solar_engine.runtime.arrays import Floats
from solar_engine.runtime.caching import cached
from solar_engine.selectors.base import Selector
from solar_engine.selectors.evidence import Evidence, Frequencies
from solar_engine.selectors.solar.l0_path import L0Path
from solar_engine.solvers.refit import refit, refit_selection
from solar_engine.tables.design import Design

OWN_PREFIX = "own-"
RIVAL = Method("rival", "Rival model", Selector, "From the Alternatives page.", "#8A8F98")  # type: ignore[type-abstract]


@dataclass(frozen=True, eq=False)
class MethodResult:
    """One method's model. Only the attributes below are public.

    Attributes
    ----------
    selected : list of str
        The selected variables, in the table's order.
    coefficients : dict of str to float
        Each selected variable's coefficient, in the units of the prepared data.
    intercept : float
        The model's constant term.
    r2 : float
        R² on the rows that the model was fitted to. `prediction_errors` gives it on unseen rows.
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
    def intercept(self) -> float:
        return self.fit.intercept

    @cached
    def predictions(self) -> Floats:
        return self.design.problem.family.mean(self.fit.predict(self.design.X))

    @property
    def r2(self) -> float:
        """On the rows that the model was fitted to."""
        problem = self.design.problem
        family, y, weights = problem.family, problem.y, problem.weights
        loss = family.loss(y, self.fit.predict(problem.X), weights) / weights.sum()
        r2 = family.measures(loss, family.null_loss(y, weights) / weights.sum())["r2"]
        return r2 if len(self.fit.columns) else 0.0

    @property
    def cut(self) -> float:
        """The value that `moved_to` would take to give this model."""
        if isinstance(self.evidence, L0Path):
            return self.evidence.size
        assert isinstance(self.evidence, Frequencies)
        return self.evidence.count_needed / self.evidence.n_resamples

    def moved_to(self, cut: float) -> "MethodResult":
        """The model at another size of an L0 path, or at another threshold of frequency."""
        if isinstance(self.evidence, L0Path):
            evidence: L0Path | Frequencies = replace(self.evidence, size=int(cut))
        else:
            assert isinstance(self.evidence, Frequencies)
            evidence = replace(self.evidence, threshold=cut)
        fit = refit_selection(self.design.problem, evidence.selection)
        return replace(self, fit=fit, evidence=evidence, is_own_choice=True)

    def __repr__(self) -> str:
        return f"<{self.label}: {len(self.fit.columns)} selected, R² {self.r2:.3f}>"


@dataclass(frozen=True, eq=False)
class Results:
    """Every method's model. Only the attributes below are public.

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
    notes: list[str]
    warnings: list[str]  # the notes that need a decision
    design: Design

    @property
    def rows_used(self) -> int:
        return len(self.design.y)

    def __repr__(self) -> str:
        return f"Results({self.rows_used} rows, {list(self.methods.values())})"


def hand_picked(design: Design, variables: Sequence[str]) -> MethodResult:
    """Least squares on these variables and the controls."""
    columns = np.array([design.names.index(name) for name in variables], dtype=np.intp)
    return MethodResult(RIVAL, design, refit(design.problem, columns), None, 0.0, True)
