"""The one list of figures about a term. Every view, document and file learns of one from here."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from solar_engine.analysis.explaining import duplicates, effects, ranking, stand_ins
from solar_engine.analysis.explaining.figure import Format, TermFigure, View, by_column
from solar_engine.analysis.explaining.importance.shares import gains, importances
from solar_engine.analysis.knowing.findings import ranked_sets
from solar_engine.analysis.running.results import MethodResult
from solar_engine.inference.coefficients import t_tests
from solar_engine.inference.holdout import STATISTICS, holdout_average
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.runtime.caching import remembered
from solar_engine.selectors.evidence import Frequencies
from solar_engine.selectors.solar.l0_path import L0Path

if TYPE_CHECKING:
    from solar_engine.analysis.explaining.table import TermTable

_Scope = Callable[["TermTable", MethodResult], Mask]


def _in_model(table: "TermTable", model: MethodResult) -> Mask:
    """A mask of the term table's rows in a model. Shrunk and absorbed categories are always in."""
    return table.rows.holding(model.fit.columns) | ~table.rows.has_columns


def _meaningful(table: "TermTable", model: MethodResult) -> Mask:
    """A mask of the term table's rows that are in a model, except single columns of a curve."""
    return _in_model(table, model) & ~table.rows.is_part_of_curve


def _with_evidence(kind: type) -> _Scope:
    return lambda table, model: table.rows.has_columns & isinstance(model.evidence, kind)


def _flag(name: str, label: str, help: str, rows: _Scope, *views: View) -> TermFigure:
    """A yes-or-no column of the term table, which is true in `rows` and false in all others."""
    return TermFigure(name, label, help, "flag", lambda *_: True, rows=rows, views=views)


def _coefficients(table: "TermTable", model: MethodResult) -> Floats:
    coefficients = np.zeros(table.rows.n_columns)
    coefficients[model.fit.columns] = model.fit.coefficients
    return coefficients


def _standardized(table: "TermTable", model: MethodResult) -> Floats:
    design = model.design
    unit = design.y.std() if design.family.is_least_squares else 1.0
    return _coefficients(table, model) * (design.scales / unit)


@remembered
def _importances(table: "TermTable", model: MethodResult) -> Floats:
    return importances(model, table.unseen)


def _gain(table: "TermTable", model: MethodResult, numbers: Indices) -> Floats:
    return gains(model, table.unseen, [x.span for x in table.rows.at(numbers)])


def _once_sampled(table: "TermTable", model: MethodResult) -> Mask:
    """A mask of the rows with a probability, which is empty until the posterior is sampled."""
    credible = table.known.credible
    return table.rows.has_columns & (credible is not None and not credible.refusal)


def _probabilities(table: "TermTable", model: MethodResult, rows: Indices) -> Floats:
    assert table.known.credible is not None
    return table.known.credible.probabilities[table.rows.owners[rows]]


def _set_numbers(table: "TermTable", model: MethodResult) -> Floats:
    numbers = np.full(len(table.design.terms), np.nan)
    for number, (members, _) in enumerate(ranked_sets(table), 1):
        numbers[members] = number
    return numbers[table.rows.owners]


@remembered
def _t_tests(model: MethodResult, seed: int | None) -> Floats:
    """`STATISTICS` of the model's sorted columns: the hold-out average, or without a seed naive."""
    problem, columns = model.design.problem, np.sort(model.fit.columns)
    if seed is None:
        return t_tests(problem, problem.rows, columns, "classical")
    return holdout_average(problem, columns, 2, np.random.default_rng(seed))


def _test_figures(test: str, help: str) -> Iterator[TermFigure]:
    """The standard error, t and p of the "Naive" or the "Hold-out" test."""
    labels: dict[str, tuple[str, Format]] = {
        "se": ("SE", "number"),
        "t": ("t", "t_value"),
        "p_value": ("p", "p_value"),
    }
    for statistic, (label, shown_as) in labels.items():
        yield _test_figure(test, statistic, f"{test} {label}", help, shown_as)


def _test_figure(test: str, statistic: str, label: str, help: str, shown_as: Format) -> TermFigure:
    is_naive = test == "Naive"

    def work_out(table: "TermTable", model: MethodResult, columns: Indices) -> Floats:
        tests = _t_tests(model, None if is_naive else table.seed)
        places = np.searchsorted(np.sort(model.fit.columns), columns)
        return tests[places, STATISTICS.index(statistic)]

    return TermFigure(
        label.lower().replace("-", "_").replace(" ", "_"),
        label,
        f"{help} The selection has seen these rows, so it describes and is not for publishing.",
        shown_as,
        work_out,
        rows=lambda table, model: np.isin(np.arange(len(table.rows)), model.fit.columns),
        views=["tidy"] if statistic == "t" and not is_naive else [],
        is_costly=is_naive,
    )


_FIGURES = [
    _flag("selected", "Selected", "The model has it, for whatever reason.", _in_model, "tidy"),
    TermFigure(
        "coefficient",
        "Coefficient",
        "The change in the linear predictor for one unit more.",
        "number",
        by_column(_coefficients, combine=None),
        rows=_in_model,
        views=["tidy"],
        if_unselected=0.0,
    ),
    TermFigure(
        "importance",
        "Importance",
        "Its part of the share explained on unseen rows (Shapley's value). The parts add up, and "
        "overlapping variables share their credit. It flatters.",
        "rough_percent",
        lambda table, model, rows: _importances(table, model)[rows],
        rows=_meaningful,
        views=["report", "tidy"],
        is_costly=True,
        is_joint=True,
        if_unselected=0.0,
        revision=2,
    ),
    TermFigure(
        "gain",
        "Gain",
        "The share explained on unseen rows that a refit of the leading model gains with it.",
        "share",
        _gain,
        rows=ranking.promising,
        views=["tidy"],
        is_costly=True,
        is_joint=True,
    ),
    TermFigure(
        "standardized",
        "Standardised coefficient",
        "The coefficient for one standard deviation more; of a numeric response, in its own.",
        "number",
        by_column(_standardized, combine=None),
        rows=_in_model,
        views=["tidy"],
        if_unselected=0.0,
    ),
    TermFigure(
        "effect",
        "Effect",
        "What a round step, or a level, does with the model's other variables held fixed.",
        "text",
        lambda table, model, rows: [effects.row_words(model, x) for x in table.rows.at(rows)],
        rows=_meaningful,
        views=["report", "tidy"],
        heading=effects.effect_heading,
        is_costly=True,
        is_joint=True,
        if_unselected="",
    ),
    TermFigure(
        "points",
        "Percentage points",
        "The change in the chance for the same step, averaged over the rows.",
        "text",
        lambda table, model, rows: [
            effects.points_words(model, x.span) for x in table.rows.at(rows)
        ],
        rows=lambda table, model: _meaningful(table, model) & model.design.family.has_points,
        views=["report"],
        is_costly=True,
        is_joint=True,
    ),
    _flag(
        "chosen",
        "Chosen by",
        "The model has it, and neither as a control nor only as a member of a block.",
        lambda table, model: table.rows.holding(model.found) | ~table.rows.has_columns,
    ),
    _flag(
        "block_only",
        "Block only",
        "This method has the variable only as a member of a block, which is no vote.",
        lambda table, model: table.rows.holding(model.block_members),
        "tidy",
    ),
    TermFigure(
        "path_score",
        "Average L0 path",
        "How early it enters the subsamples' paths: 1 is always first, and 0 is never.",
        "share",
        by_column(lambda _, model: model.evidence_of(L0Path).scores),
        rows=_with_evidence(L0Path),
        views=["tidy"],
    ),
    TermFigure(
        "frequency",
        "Selection frequency",
        "The share of the resamples that select it.",
        "percent",
        by_column(lambda _, model: model.evidence_of(Frequencies).shares),
        rows=_with_evidence(Frequencies),
        views=["tidy"],
    ),
    TermFigure(
        "probability",
        "Probability",
        "The probability that it belongs in the model, if few variables matter.",
        "percent",
        _probabilities,
        rows=_once_sampled,
        views=["tidy"],
        is_costly=True,
    ),
    TermFigure(
        "credible_set",
        "Credible set",
        "Terms with the same number overlap, and one of them belongs with a probability of 95%.",
        "number",
        lambda table, model, rows: _set_numbers(table, model)[rows],
        rows=lambda table, model: ~np.isnan(_set_numbers(table, model)),
        views=["tidy"],
        is_costly=True,
    ),
    _test_figure("Naive", "coef", "Refit coefficient", "From a refit on all rows.", "number"),
    *_test_figures("Naive", "From a refit on all rows."),
    *_test_figures("Hold-out", "The average of refits on two random halves of the rows."),
    TermFigure(
        "near_duplicate",
        "Near-duplicate",
        "Another column that is so like it that it could take its place.",
        "text",
        lambda _, model, rows: duplicates.near_duplicates(model.design, rows),
        rows=ranking.most_important,
        views=[],
        is_costly=True,
    ),
    TermFigure(
        "replaced_by",
        "Replaced by",
        "For a variable that enters the path early and is left out, those that took its place.",
        "text",
        stand_ins.replacements,
        rows=stand_ins.passed_over,
        views=[],
        is_costly=True,
    ),
]
FIGURES = {figure.name: figure for figure in _FIGURES}


def figures_in(view: View) -> list[TermFigure]:
    """The figures to which this view gives a default panel or column."""
    return [figure for figure in FIGURES.values() if view in figure.views]
