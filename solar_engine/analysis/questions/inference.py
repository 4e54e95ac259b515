"""The question of which variables pass their tests, whose answer is the table to report."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from solar_engine.analysis.explaining.chances import step_points
from solar_engine.analysis.explaining.steps import step_of
from solar_engine.analysis.questions.aliases import aliases, carried_over
from solar_engine.analysis.questions.bends import BENDS, bent_columns
from solar_engine.analysis.questions.caveats import UsedErrors, caveats, errors_used
from solar_engine.analysis.questions.consequences import table_doubts
from solar_engine.analysis.questions.missing import IMPUTED, NOT_TESTED
from solar_engine.analysis.questions.question import Question
from solar_engine.analysis.questions.records import with_keys
from solar_engine.analysis.questions.tested_rows import for_tests
from solar_engine.analysis.questions.unadjusted import UNADJUSTED, with_unadjusted
from solar_engine.analysis.registry import METHODS
from solar_engine.analysis.running.analysis import Analysis
from solar_engine.analysis.running.results import MethodResult, hand_picked
from solar_engine.analysis.running.runner import final_model
from solar_engine.analysis.running.warm_up import warm_up
from solar_engine.errors import InputError
from solar_engine.inference.regression import Errors
from solar_engine.inference.report import COLUMNS, Report, report
from solar_engine.messages import Message, warnings_among
from solar_engine.selectors.options import check_share
from solar_engine.tables.design import Design


@dataclass(frozen=True, kw_only=True)
class InferenceOptions:
    model: str | None = None  # whose selection is listed; by default the comparison's headline
    errors: Errors = "auto"
    level: float = 0.05
    complete_cases: bool = False  # leave out the rows with missing values, and impute none


class Group(NamedTuple):
    """Correlated variables of which at least one has an effect, though none passes alone."""

    variables: list[str]
    p_adjusted: float


@dataclass(frozen=True, eq=False)
class Inference:
    """The estimates and tests of a table's variables. Only the attributes below are public.

    Attributes
    ----------
    table : DataFrame
        `coef`, `se`, `lower`, `upper`, `p_value` and `p_adjusted`, by variable. A category has a
        row for its joint test, and one for each level. What was not tested is NaN.
    groups : list
        Each has `variables` and `p_adjusted`: correlated variables of which at least one has an
        effect, though none passes alone. The level covers these claims and the table's together.
    overall_p_value : float
        The test of the whole model: that no variable at all has an effect.
    unadjusted : DataFrame
        The first five of the table's columns, from a fit of each reported variable by itself.
    rows_tested : int
        How many rows the tests used.
    notes : list of str
        All that was done to the table, and what limits the tests.
    warnings : list of str
        The notes that need a decision.
    """

    options: InferenceOptions
    errors: UsedErrors
    report: Report
    notes: list[Message]
    block_only: list[str]  # what the model has only as members of a block
    rows_tested: int | None = None  # unknown in an answer that an earlier version saved
    shows_unadjusted: bool = False

    @property
    def table(self) -> pd.DataFrame:
        return self.report.table[COLUMNS]

    @property
    def groups(self) -> list[Group]:
        members = self.shown.groupby("group")["p_group"]
        return [Group(own.index.tolist(), float(own.iloc[0])) for _, own in members]

    @property
    def overall_p_value(self) -> float:
        return self.report.overall_p_value

    @property
    def unadjusted(self) -> pd.DataFrame:
        table = self.report.table.reindex(columns=list(UNADJUSTED))
        return table.rename(columns=UNADJUSTED).dropna(how="all")

    @property
    def warnings(self) -> list[Message]:
        return warnings_among(self.notes)

    @property
    def n_terms(self) -> int:
        return int((~self.report.table["is_part"]).sum())

    @property
    def tested(self) -> list[str]:
        table = self.report.table
        return table.index[~table["is_part"] & table["p_value"].notna()].tolist()

    @property
    def curves(self) -> list[str]:
        """The tested terms that could bend, whether the user or the data asked for it."""
        return self.report.table["p_bend"].dropna().index.tolist()

    @property
    def shown(self) -> pd.DataFrame:
        """The terms that pass, then each group that does, then the rest of the model's terms."""
        table = self.report.table.sort_values(["p_adjusted", "p_value"], kind="stable")
        passes, is_member = table["p_adjusted"] <= self.options.level, table["group"].notna()
        rest = ~table["is_part"] & table["is_selected"] & ~passes & ~is_member
        members = table[is_member].sort_values("group", kind="stable")
        return pd.concat([table[passes], members, table[rest]])

    def sources(self, design: Design) -> list[str]:
        """The table's columns from which the `shown` terms are made."""
        sources = {term.name: term.sources for term in design.terms}
        return list(dict.fromkeys(name for term in self.shown["term"] for name in sources[term]))


def infer(analysis: Analysis, design: Design, options: InferenceOptions) -> Inference:
    check_share("level", options.level, may_be_one=False)
    tested, notes = for_tests(design, complete_cases=options.complete_cases, seed=analysis.seed)
    name, used = options.model or analysis.headline, errors_used(options.errors, tested)
    warm_up([name], design.family)
    try:
        model = MethodResult(
            METHODS[name], design, *final_model(analysis, name, design.intercepts), 0.0
        )
    except ValueError as error:
        raise InputError(f"{METHODS[name].label} did not run. {error}") from error
    aliased = {} if tested.plan.predictors == design.plan.predictors else aliases(design)
    found = report(
        tested.problem,
        carried_over(model.fit.columns, design, tested, aliased),
        errors=options.errors,
        alpha=options.level,
        completed=[x.problem for x in tested.completed],
        bent=[tested.encoding.term_of(x).name for x in bent_columns(notes)],
        seed=analysis.seed,
    )
    if design.family.ratio:
        found = replace(found, table=_with_steps(found, tested))
    passing = found.table.index[found.table["p_value"] <= options.level]
    inference = Inference(
        replace(options, model=name),
        used,
        found,
        [*table_doubts(tested, passing), *notes, *caveats(tested, options.errors)],
        model.block_only,
        len(tested.y),
    )
    beside = with_unadjusted(
        found, tested, inference.sources(tested), options.errors, options.level
    )
    return replace(inference, report=beside)


def _with_steps(found: Report, design: Design) -> pd.DataFrame:
    """The report's table, plus each ratio's `step`, that in words (`per`), and its `points`."""
    table, places = found.table, {name: column for column, name in enumerate(design.names)}
    tested = table["coef"].dropna()
    model = hand_picked(design, list(tested.index))
    # No one ratio describes a column that cannot change while its square or product stays fixed.
    joint = {*model.factors}.union(*model.factors.values())
    tested = tested.drop([design.names[column] for column in joint], errors="ignore")
    steps = [
        (*step_of(design, places[str(name)]), step_points(model, places[str(name)], coefficient))
        for name, coefficient in tested.items()
    ]
    added = pd.DataFrame(steps, tested.index, ["step", "per", "points"])
    return table.join(added.astype({"step": float, "points": float})).fillna({"per": ""})


def _to_record(found: Inference) -> dict[str, Any]:
    record = vars(found) | {"options": asdict(found.options), "report": vars(found.report)}
    return with_keys(record, options="tests")


def _from_record(record: dict[str, Any]) -> Inference:
    saved = record["report"]["table"]
    table = pd.DataFrame(saved["columns"], pd.Index(saved["index"], name="variable", dtype=str))
    for name in (
        *COLUMNS,
        "p_bend",
        "group",
        "p_group",
        *{"step", "points", *UNADJUSTED} & set(table),
    ):
        table[name] = np.array(saved["columns"].get(name, np.nan), dtype=float)
    table["separates"] = saved["columns"].get("separates", False)
    table["correlates"] = table["correlates"].map(tuple)
    overall = float(record["report"].get("overall_p_value", np.nan))
    has_tree = record["report"].get("has_tree", False)
    found = Report(record["report"]["method"], table, overall, has_tree)
    return Inference(
        InferenceOptions(**record["tests"]),
        record["errors"],
        found,
        record["notes"],
        record["block_only"],
        record.get("rows_tested"),
        record.get("shows_unadjusted", False),
    )


def _relabelled(found: Inference, labels: Mapping[str, str]) -> Inference:
    table = found.report.table.rename(index=labels)
    table["term"] = [labels[name] for name in table["term"]]
    table["correlates"] = [tuple(labels[name] for name in names) for names in table["correlates"]]
    block_only = [labels[name] for name in found.block_only]
    codes = IMPUTED, NOT_TESTED, BENDS  # the reports read the columns of these notes
    notes = [x.renamed(labels) if x.code in codes else x for x in found.notes]
    return replace(
        found, report=replace(found.report, table=table), block_only=block_only, notes=notes
    )


QUESTION: Question[InferenceOptions, Inference] = Question(
    name="inference",
    label="the inference",
    default=InferenceOptions(),
    answer=infer,
    request_of=lambda found: found.options,
    to_record=_to_record,
    from_record=_from_record,
    relabelled=_relabelled,
    methods_of=lambda options: [options.model] if options.model else [],
    adjustable=("shows_unadjusted",),
)
