"""The tables of a comparison."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from solar_engine.analysis.explaining.figure import TermFigure
from solar_engine.analysis.explaining.ranking import places
from solar_engine.analysis.explaining.ratios import estimate_text
from solar_engine.analysis.explaining.registry import FIGURES
from solar_engine.analysis.explaining.rows import Row
from solar_engine.analysis.explaining.table import TermTable
from solar_engine.analysis.running.results import MethodResult
from solar_engine.analysis.validating.stability import Stability
from solar_engine.families import Family
from solar_engine.reporting import formats
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.formats import format_of
from solar_engine.reporting.journal.foot import validation
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.selectors.evidence import TuningCurve
from solar_engine.selectors.solar.l0_path import L0Path
from solar_engine.solvers.penalized.tuning import PenaltyPath
from solar_engine.wording import capital, listed

VARIABLE, VOTES = "Variable", "Selected by"
BLOCK = FIGURES["block_only"].label
_WITH_LEVELS = "With levels"


def scoreboard(
    models: Sequence[MethodResult],
    out_of_sample: Mapping[str, float],
    rankings: Mapping[str, float] | None = None,
    *,
    is_pending: bool = False,
) -> DisplayTable:
    """Each model's size, fit and time. The user's own cuts have no time, and no fit in folds."""
    design = models[0].design
    words = design.family.words
    seen, unseen = capital(words.measure), {}
    fair = f"The fair figure: {validation(design)}, with the whole selection repeated each time."
    meaning = f"The share of the response's {words.spread} that the model fits."
    about = {seen: f"{meaning} It flatters."}
    if words.ranking:
        unseen[label := _on_unseen_rows(words.ranking)] = rankings or {}
        about[seen] = "How often the model puts two rows' outcomes in the right order. It flatters."
        about[label] = f"{fair} Guessing gives 0.5, and 1 is perfect."
    if words.is_r2_usual:
        unseen[label := _on_unseen_rows(words.r2)] = out_of_sample
        about[label] = f"{fair} Below 0 is worse than guessing {words.baseline}."
    table = pd.DataFrame(
        {
            "Method": model.label,
            "Selected": len(model.terms),
            _WITH_LEVELS: model.n_with_levels,
            BLOCK: len(model.block_members),
            seen: model.measure,
            **{label: figures.get(model.key, np.nan) for label, figures in unseen.items()},
            "Time": np.nan if model.is_own_choice else model.seconds,
        }
        for model in models
    )
    says_nothing = {
        BLOCK: not table[BLOCK].any(),
        _WITH_LEVELS: table[_WITH_LEVELS].equals(table["Selected"]),
    }
    return DisplayTable(
        "Methods",
        table.drop(columns=[name for name, is_idle in says_nothing.items() if is_idle]),
        dict.fromkeys(about, formats.share) | {"Time": formats.duration},
        help={
            "Selected": "A category counts once, and controls do not count.",
            _WITH_LEVELS: "The same, counting each selected level of a category.",
            BLOCK: "Also in the model, but only as members of a block of correlated variables.",
            **about,
        },
        blank="pending" if is_pending and not any(x.is_own_choice for x in models) else "",
        blank_means="not measured, as for a model that was chosen by hand or failed on some rows",
    )


def _on_unseen_rows(measure: str) -> str:
    return f"{capital(measure)} on unseen rows"


def error_table(errors: pd.DataFrame, family: Family) -> DisplayTable:
    """Each method's error on unseen rows, from the table that `prediction_errors` returns."""
    words = family.words
    shares = {words.ranking.lower(): words.ranking, "r2": words.r2}
    # The .632 estimator has no AUC.
    shares = {key: _on_unseen_rows(measure) for key, measure in shares.items() if key in errors}
    labels = {"label": "Method"} | dict.fromkeys(family.error(0), capital(words.error)) | shares
    table = errors[list(labels)].rename(columns=labels)
    shown = dict.fromkeys(shares.values(), formats.share)
    return DisplayTable("Prediction error", table, shown, blank="cannot run")


def figure_table(
    name: str, terms: TermTable, rows: Sequence[Row], figures: Iterable[TermFigure]
) -> DisplayTable:
    """A column for each of these figures that some model has, with the figures in words first."""
    table, shown, helps = pd.DataFrame({VARIABLE: [row.name for row in rows]}), {}, {}
    for figure in sorted(figures, key=lambda figure: figure.format != "text"):
        if model := terms.source(figure.name):
            label = figure.label if model is terms.lead else f"{figure.label} in {model.label}"
            label = figure.heading(model) if figure.heading else label
            table[label] = terms.values(figure.name, model, rows)
            shown[label], helps[label] = format_of(figure), figure.help
    return DisplayTable(name, table, shown, helps)


def _by_model(
    terms: TermTable, name: str, models: Iterable[MethodResult], columns: Indices
) -> pd.DataFrame:
    """One figure of these columns of the matrix, with a column for each model's label."""
    return pd.DataFrame({x.label: terms.values(name, x, columns) for x in models}, index=columns)


def _selected_columns(terms: TermTable) -> Indices:
    """The columns of the matrix that any model has."""
    return np.unique(np.concatenate([model.fit.columns for model in terms.models]))


def comparison(
    terms: TermTable, *, standardized: bool = False, with_intercept: bool = False
) -> DisplayTable:
    """Coefficients by variable and model: the most agreed on first, then the largest effects."""
    design, models, columns = terms.design, terms.models, _selected_columns(terms)
    voters = [model for model in models if not model.is_own_choice]
    sizes = _by_model(terms, "standardized", models, columns).abs().mean(axis=1)
    members = _by_model(terms, "block_only", voters, columns)
    votes = _by_model(terms, "selected", voters, columns).sum(axis=1) - members.sum(axis=1)
    table = _by_model(terms, "standardized" if standardized else "coefficient", models, columns)
    table.insert(0, VOTES, votes)
    table.insert(0, VARIABLE, [design.names[column] for column in columns])
    if members.any(axis=None):
        table[BLOCK] = members.apply(lambda x: listed(x.index[x]), axis=1)
    table = table.iloc[np.lexsort([-sizes, -votes])].reset_index(drop=True)
    if with_intercept and design.family.has_intercept:
        intercepts = {VARIABLE: "(intercept)", VOTES: len(voters), BLOCK: ""}
        table.loc[len(table)] = intercepts | {x.label: x.intercept for x in models}
    return DisplayTable(
        "Coefficients",
        table,
        {VOTES: lambda count: f"{count:.0f} of {len(voters)}"},
        tints={model.label: model.method.colour for model in models},
        help={BLOCK: FIGURES["block_only"].help},
        blank_means="not selected",
    )


def ratio_table(terms: TermTable, *, standardized: bool = False) -> DisplayTable:
    """Odds, rate or hazard ratios by variable and model: the coefficients' exponentials."""
    logs, labels = comparison(terms, standardized=standardized), [x.label for x in terms.models]
    with np.errstate(over="ignore"):
        table = logs.table.assign(**{label: np.exp(logs.table[label]) for label in labels})
    step = "standard deviation" if standardized else "unit"
    name = f"{capital(terms.design.family.ratio)}s per {step}"
    shown = {**logs.formats, **dict.fromkeys(labels, estimate_text)}
    return replace(logs, name=name, table=table, formats=shown)


def path_errors(model: MethodResult, path: L0Path) -> tuple[str, Callable[[Floats], Floats]]:
    """What the errors along a path are called, and how to bring them to that scale."""
    family = model.design.family
    if family.is_least_squares:
        return "Root mean squared error", np.sqrt
    if path.is_of_residuals:
        return "Error of a linear approximation", np.sqrt
    return capital(family.words.loss), np.asarray


def path_table(terms: TermTable, model: MethodResult) -> DisplayTable:
    """Every variable that entered a subsample's L0 path, in rank order."""
    path = model.evidence_of(L0Path)
    scores = path.subsample_scores(path.ranking)
    errors = pd.Series(path_errors(model, path)[1](path.errors), path.sizes)
    ranks = np.arange(1, len(path.ranking) + 1)
    table = pd.DataFrame(
        {
            "Rank": ranks,
            VARIABLE: [model.marked_names[column] for column in path.ranking],
            "Coefficient": terms.values("coefficient", model, path.ranking),
            "Mean score": terms.values("path_score", model, path.ranking),
            "Lowest score": scores.min(axis=0),
            "Highest score": scores.max(axis=0),
            "Validation error if cut here": errors.reindex(ranks).to_numpy(),
        }
    )
    shares = dict.fromkeys(["Mean score", "Lowest score", "Highest score"], formats.share)
    return DisplayTable("Average L0 path", table, shares)


def frequency_table(terms: TermTable) -> DisplayTable:
    """Each resampling method's selection frequencies, for every variable that was ever selected."""
    models = [x for x in terms.results.methods.values() if terms.has("frequency", x).any()]
    table = _by_model(
        terms, "frequency", models, np.argsort(places(terms))
    )  # that order breaks ties
    totals = table.sum(axis=1).sort_values(ascending=False, kind="stable")
    table = table.loc[totals.index[totals > 0]]
    table.insert(0, VARIABLE, [terms.design.names[column] for column in table.index])
    shares = dict.fromkeys(table.columns[1:], format_of(FIGURES["frequency"]))
    return DisplayTable("Selection frequencies", table.reset_index(drop=True), shares)


def stability_table(model: MethodResult, stability: Stability) -> DisplayTable:
    """The selected variables, and then all others that some run selected; the steadiest first."""
    names, selected = model.marked_names, set(model.fit.columns)
    seeds, rows = stability.over_seeds.shares, stability.over_rows.shares
    columns = sorted(
        selected.union(np.flatnonzero(seeds + rows)),
        key=lambda column: (column not in selected, -rows[column], -seeds[column], column),
    )
    stand_ins = [stability.stand_ins.get(int(column)) for column in columns]
    table = pd.DataFrame(
        {
            VARIABLE: [names[column] for column in columns],
            "Selected": [column in selected for column in columns],
            "Other seeds": seeds[columns],
            "Resampled rows": rows[columns],
            "Stand-in when absent": [names[x.column] if x else "" for x in stand_ins],
            "Stands in": [f"{x.times} of {x.absences} times" if x else "" for x in stand_ins],
            "Correlation": [x.correlation if x else np.nan for x in stand_ins],
        }
    )
    shares = dict.fromkeys(["Other seeds", "Resampled rows"], formats.percent)
    return DisplayTable("Stability", table, shares | {"Correlation": formats.share})


def penalty_table(path: PenaltyPath, family: Family) -> DisplayTable:
    table = pd.DataFrame(
        {
            "Penalty": path.alphas,
            "Variables": np.count_nonzero(path.coefficients, axis=0),
            capital(family.words.loss): path.errors,
            "Its standard error": path.standard_errors,
        }
    )
    return DisplayTable("Cross-validation", table)


def tuning_table(curve: TuningCurve) -> DisplayTable:
    return DisplayTable(
        "Tuning", pd.DataFrame({curve.tuned: curve.values, curve.criterion: curve.scores})
    )


def t_test_table(terms: TermTable, model: MethodResult) -> DisplayTable:
    """Naive and hold-out t-tests of a model's variables; NaN where there are too few rows."""
    columns = np.sort(model.fit.columns)
    refit = "Least-squares coefficient" if terms.design.family.is_least_squares else "Coefficient"
    tests = [FIGURES[f"{test}_{x}"] for test in ("naive", "hold_out") for x in ("se", "t", "p")]
    table = pd.DataFrame(
        {
            VARIABLE: [model.marked_names[column] for column in columns],
            refit: terms.values("refit_coefficient", model, columns),
            **{figure.label: terms.values(figure.name, model, columns) for figure in tests},
        }
    )
    return DisplayTable(
        "Descriptive t-tests",
        table.sort_values(["Hold-out p", "Naive p"], ignore_index=True),
        {figure.label: format_of(figure) for figure in tests},
        blank_means="too few rows for a test",
    )


def hold_out_table(terms: TermTable) -> DisplayTable:
    """Every model's hold-out t and p, with the most important variables first."""
    names, columns = terms.design.names, _selected_columns(terms)
    columns = columns[np.argsort(places(terms)[columns])]
    table, shown, tints = pd.DataFrame({VARIABLE: [names[j] for j in columns]}), {}, {}
    for model in terms.models:
        for statistic in ("t", "p"):
            label, figure = f"{model.label} {statistic}", FIGURES[f"hold_out_{statistic}"]
            table[label] = terms.values(figure.name, model, columns)
            shown[label], tints[label] = format_of(figure), model.method.colour
    why = "not selected, or too few rows for a test"
    return DisplayTable("Hold-out tests", table, shown, tints=tints, blank_means=why)


def t_test_counts(tests: Mapping[str, DisplayTable]) -> DisplayTable:
    """How many of each model's variables reach p <= 0.05, given its `t_test_table`."""

    def passing(p_values: pd.Series) -> float:
        untestable = len(p_values) > 0 and p_values.isna().all()
        return np.nan if untestable else (p_values <= 0.05).sum()

    table = pd.DataFrame(
        {
            "Method": label,
            "Coefficients": len(test.table),
            "Naive p ≤ 0.05": passing(test.table["Naive p"]),
            "Hold-out p ≤ 0.05": passing(test.table["Hold-out p"]),
        }
        for label, test in tests.items()
    )
    counts = dict.fromkeys(table.columns[1:], formats.count)
    return DisplayTable("Variables that pass", table, counts, blank="too few rows")
