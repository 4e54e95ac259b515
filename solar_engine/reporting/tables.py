"""The tables of a comparison."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from solar_engine.analysis.explaining.ranking import Row, places
from solar_engine.analysis.explaining.ratios import ratio_text
from solar_engine.analysis.running.results import BLOCK_ONLY, MethodResult
from solar_engine.analysis.validating.stability import Stability
from solar_engine.families import Family
from solar_engine.inference.coefficients import t_tests
from solar_engine.inference.holdout import STATISTICS
from solar_engine.reporting import formats
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.journal.foot import validation
from solar_engine.runtime.arrays import Floats
from solar_engine.runtime.caching import remembered
from solar_engine.selectors.evidence import Frequencies, TuningCurve
from solar_engine.selectors.solar.l0_path import L0Path
from solar_engine.solvers.penalized.tuning import PenaltyPath
from solar_engine.wording import capital, listed

VARIABLE, VOTES = "Variable", "Selected by"
BLOCK = BLOCK_ONLY.capitalize()
_WITH_LEVELS = "With levels"


def scoreboard(
    models: Sequence[MethodResult],
    out_of_sample: Mapping[str, float],
    rankings: Mapping[str, float] | None = None,
    *,
    is_pending: bool = False,
) -> DisplayTable:
    """A row a model. The user's own cuts cannot be repeated in folds, and took no time."""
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
    """From `prediction_errors`."""
    words = family.words
    shares = {words.ranking.lower(): words.ranking, "r2": words.r2}
    # The .632 estimator has no AUC.
    shares = {key: _on_unseen_rows(measure) for key, measure in shares.items() if key in errors}
    labels = {"label": "Method"} | dict.fromkeys(family.error(0), capital(words.error)) | shares
    table = errors[list(labels)].rename(columns=labels)
    shown = dict.fromkeys(shares.values(), formats.share)
    return DisplayTable("Prediction error", table, shown, blank="cannot run")


def comparison(
    models: Sequence[MethodResult], *, standardized: bool = False, with_intercept: bool = False
) -> DisplayTable:
    """Coefficients by variable and model: the most agreed on first, then the largest effects."""
    design = models[0].design
    columns = np.unique(np.concatenate([model.fit.columns for model in models]))
    coefficients = pd.DataFrame(
        {m.label: pd.Series(m.fit.coefficients, m.fit.columns, dtype=float) for m in models},
        index=columns,
    )
    unit = design.y.std() if design.family.is_least_squares else 1.0
    effects = coefficients.mul(design.scales[columns] / unit, axis=0)
    voters = [m.label for m in models if not m.is_own_choice]
    members = {m.label: np.isin(columns, m.block_members) for m in models if not m.is_own_choice}
    votes = coefficients[voters].count(axis=1) - sum(members.values())
    table = effects.copy() if standardized else coefficients
    table.insert(0, VOTES, votes)
    table.insert(0, VARIABLE, [design.names[column] for column in columns])
    if any(is_member.any() for is_member in members.values()):
        table[BLOCK] = pd.DataFrame(members, columns).apply(lambda x: listed(x.index[x]), axis=1)
    table = table.iloc[np.lexsort([-effects.abs().mean(axis=1), -votes])].reset_index(drop=True)
    if with_intercept and design.family.has_intercept:
        intercepts = {VARIABLE: "(intercept)", VOTES: len(voters), BLOCK: ""}
        table.loc[len(table)] = intercepts | {x.label: x.intercept for x in models}
    return DisplayTable(
        "Coefficients",
        table,
        {VOTES: lambda count: f"{count:.0f} of {len(voters)}"},
        tints={model.label: model.method.colour for model in models},
        help={BLOCK: "This method has the variable only as a member of a block, which is no vote."},
        blank_means="not selected",
    )


def ratio_table(models: Sequence[MethodResult], *, standardized: bool = False) -> DisplayTable:
    """The `comparison`, with the exponential of each coefficient."""
    sheet, labels = comparison(models, standardized=standardized), [x.label for x in models]
    with np.errstate(over="ignore"):
        table = sheet.table.assign(**{label: np.exp(sheet.table[label]) for label in labels})
    step = "standard deviation" if standardized else "unit"
    name = f"{capital(models[0].design.family.ratio)}s per {step}"
    shown = {**sheet.formats, **dict.fromkeys(labels, ratio_text)}
    return replace(sheet, name=name, table=table, formats=shown)


def path_errors(model: MethodResult, path: L0Path) -> tuple[str, Callable[[Floats], Floats]]:
    """What the errors along a path are called, and how to bring them to that scale."""
    family = model.design.family
    if family.is_least_squares:
        return "Root mean squared error", np.sqrt
    if path.is_of_residuals:
        return "Error of a linear approximation", np.sqrt
    return capital(family.words.loss), np.asarray


def path_table(model: MethodResult, path: L0Path) -> DisplayTable:
    """Every variable that entered a subsample's path, in rank order."""
    scores = path.subsample_scores(path.ranking)
    names = [model.design.names[column] for column in path.ranking]
    errors = pd.Series(path_errors(model, path)[1](path.errors), path.sizes)
    ranks = np.arange(1, len(names) + 1)
    table = pd.DataFrame(
        {
            "Rank": ranks,
            VARIABLE: [model.marked_names[column] for column in path.ranking],
            "Coefficient": pd.Series(model.coefficients, dtype=float).reindex(names).to_numpy(),
            "Mean score": path.scores[path.ranking],
            "Lowest score": scores.min(axis=0),
            "Highest score": scores.max(axis=0),
            "Validation error if cut here": errors.reindex(ranks).to_numpy(),
        }
    )
    shares = dict.fromkeys(["Mean score", "Lowest score", "Highest score"], formats.share)
    return DisplayTable("Average L0 path", table, shares)


def frequency_table(models: Sequence[MethodResult], rows: Sequence[Row]) -> DisplayTable:
    """The frequencies of each model that has them, for every variable that was ever selected."""
    table = pd.DataFrame(
        {m.method.label: m.evidence.shares for m in models if isinstance(m.evidence, Frequencies)}
    )
    table = table.iloc[np.argsort(places(rows, len(table)), kind="stable")]  # for ties
    totals = table.sum(axis=1).sort_values(ascending=False, kind="stable")
    table = table.loc[totals.index[totals > 0]]
    table.insert(0, VARIABLE, [models[0].design.names[column] for column in table.index])
    shares = dict.fromkeys(table.columns[1:], formats.percent)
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


@remembered
def _naive_tests(model: MethodResult) -> Floats:
    problem = model.design.problem
    return t_tests(problem, problem.rows, np.sort(model.fit.columns), "classical")[:, :4]


def t_test_table(model: MethodResult, seed: int) -> DisplayTable:
    """Naive and hold-out t-tests of a model's variables; NaN where there are too few rows."""
    design, columns = model.design, np.sort(model.fit.columns)
    problem = design.problem
    naive, held_out = _naive_tests(model), model.hold_out(seed)[columns]
    table = pd.DataFrame(
        np.hstack([naive, held_out[:, 1:]]),
        columns=[
            "Least-squares coefficient" if problem.family.is_least_squares else "Coefficient",
            *(f"{test} {figure}" for test in ("Naive", "Hold-out") for figure in ("SE", "t", "p")),
        ],
    )
    table.insert(0, VARIABLE, [model.marked_names[column] for column in columns])
    return DisplayTable(
        "Descriptive t-tests",
        table.sort_values(["Hold-out p", "Naive p"], ignore_index=True),
        dict.fromkeys(["Naive t", "Hold-out t"], formats.t_value)
        | dict.fromkeys(["Naive p", "Hold-out p"], formats.p_value),
        blank_means="too few rows for a test",
    )


def hold_out_table(models: Sequence[MethodResult], rows: Sequence[Row], seed: int) -> DisplayTable:
    """Every model's hold-out t and p, in the order of `rows`."""
    names = models[0].design.names
    columns = np.unique(np.concatenate([model.fit.columns for model in models]))
    columns = columns[np.argsort(places(rows, len(names))[columns], kind="stable")]
    table, shown, tints = pd.DataFrame({VARIABLE: [names[j] for j in columns]}), {}, {}
    for model in models:
        for statistic, show in (("t", formats.t_value), ("p_value", formats.p_value)):
            label = f"{model.label} {statistic[0]}"
            table[label] = model.hold_out(seed)[columns, STATISTICS.index(statistic)]
            shown[label], tints[label] = show, model.method.colour
    why = "not selected, or too few rows for a test"
    return DisplayTable("Hold-out tests", table, shown, tints=tints, blank_means=why)


def t_test_counts(tests: Mapping[str, DisplayTable]) -> DisplayTable:
    """For each model's `t_test_table`, how many variables reach p <= 0.05."""

    def passing(p_values: pd.Series) -> float:
        untestable = len(p_values) > 0 and p_values.isna().all()
        return np.nan if untestable else (p_values <= 0.05).sum()

    table = pd.DataFrame(
        {
            "Method": label,
            "Coefficients": len(sheet.table),
            "Naive p ≤ 0.05": passing(sheet.table["Naive p"]),
            "Hold-out p ≤ 0.05": passing(sheet.table["Hold-out p"]),
        }
        for label, sheet in tests.items()
    )
    counts = dict.fromkeys(table.columns[1:], formats.count)
    return DisplayTable("Variables that pass", table, counts, blank="too few rows")
