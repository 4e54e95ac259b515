"""The one description of an analysis, which the pages edit and the command line builds."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from numbers import Integral
from typing import TYPE_CHECKING, Any, Self, TypeVar

import pandas as pd

from solar_engine.analysis.registry import DEFAULT_METHODS, METHODS, leading
from solar_engine.analysis.running.results import Results
from solar_engine.analysis.running.runner import Progress, growing_results
from solar_engine.columns import names_of
from solar_engine.errors import InputError
from solar_engine.families import LEAST_SQUARES, implied_family, likely_family
from solar_engine.inference.regression import Errors
from solar_engine.tables.design import prepare
from solar_engine.tables.diagnostics.grouping.advice import with_clear_groups
from solar_engine.tables.encoding.encoders.scored import scored
from solar_engine.tables.reading import Table
from solar_engine.tables.study.choices import EVERY, Choices, distinct
from solar_engine.tables.study.outcome import with_outcome
from solar_engine.tables.study.roles import could_be_labels
from solar_engine.tables.study.shrinking import worth_shrinking
from solar_engine.tables.study.studied import studied
from solar_engine.wording import listed, quoted

if TYPE_CHECKING:
    from solar_engine.analysis.questions.effect import EffectAnswer
    from solar_engine.analysis.questions.inference import Inference

Settings = TypeVar("Settings", bound=Choices)


@dataclass(frozen=True, kw_only=True)
class Analysis(Choices):
    """Which column to explain, from which others, by which methods.

    This is what the app and the command line run. It holds the choices only, and cannot be
    changed; `run` applies them to a table. Columns are given by name.

    Parameters
    ----------
    target : str
        The response column.
    exclude : sequence of str, default=()
        Columns that are not predictors.
    include : sequence of str, default=()
        Columns to use although they look like row numbers, identifiers or free text, or
        have outliers.
    categories : sequence of str, default=()
        Columns of numbers that are codes for categories.
    missing : {"auto", "drop", "median"}, default="auto"
        For missing numbers: "drop" leaves the rows out. So does "auto" if that costs under 10% of
        the rows; otherwise it estimates the numbers from the other predictors. "median" fills
        with the column's median, which biases the results, and warns of that.
    log : sequence of str, default=()
        Columns, the response among them if wished, to replace by their natural logarithms.
    squares, roots : sequence of str, default=()
        Predictors whose squares, or square roots, are added.
    interactions : sequence of str, default=()
        Predictors whose products, pair by pair, are added. In the last four lists, "*" stands for
        every predictor that suits.
    keep : sequence of str, default=()
        Controls, which stay in every model.
    weights : str or None, default=None
        The column of observation weights.
    validation : {"random", "latest"}, default="random"
        Whether models are tested on random rows, or on later rows than they learnt from.
    order_by : str or None, default=None
        The column that says which rows are latest; by default, the table's order does.
    split_by : str or None, default=None
        Rows with the same value here are never on both sides of a split.
    group_levels : bool, default=False
        Whether the levels of each category enter and leave together.
    column_groups : sequence of sequences of str, default=()
        Other sets of columns that enter and leave together.
    shrink : sequence of str, default=()
        Categories, such as suburbs, whose levels get random intercepts in place of indicators.
    curves : sequence of str, default=()
        Predictors that may bend. Each method decides whether one is out, straight or curved.
    straight : sequence of str, default=()
        Predictors that never bend. The tests let any other bend if the data speak for it.
    cap : sequence of str, default=()
        Predictors whose outliers are pulled in. These four lists also take "*".
    family : {"gaussian", "binomial", "poisson", "cox"} or None, default=None
        The kind of outcome: a number, yes or no, a count, or a survival time. By default a column
        of numbers is "gaussian", even if it is 0 or 1, and one of text is "binomial"; naming
        `positive`, `exposure` or `event` implies that option's family.
    positive : str or None, default=None
        The value that is the event, in a yes-or-no response or in the `event` column. All others
        count as no event. Of two values, it is by default the one that says yes. Where the table
        does not settle it, a warning asks, and the analysis goes on with a guess.
    event : str or None, default=None
        For a survival time: the column that tells an event from a censored time.
    exposure : str or None, default=None
        For a count: the column of the time, or the population, in which it arose.
    ordered : mapping, default={}
        A category's name to its levels from the lowest, as in `{"pain": ["none", "mild", "bad"]}`.
        They are scored 1, 2, 3 and so on, in the response or a predictor. Any other is missing.
    where : str or None, default=None
        A formula that says which rows to use, as in `"age >= 18 and city == 'Perth'"`.
    computed : mapping, default={}
        A new column's name to its formula, as in `{"per_metre": "price / area"}`.
    reference : mapping, default={}
        A category's name to the level that the others are compared with; by default its commonest.
    methods : sequence of str, default=("solar-cv", "solar", "bsolar", "lasso", "elastic-net")
        The methods to run, by the names that the command line uses.
    options : mapping, default={}
        A method's name to its selector's options, as in `{"lasso": {"rule": "1se"}}`.
    seed : int, default=0
        Seeds every method. It must not be negative.

    Raises
    ------
    InputError
        If a method, an option's name or a choice is unknown.

    Examples
    --------
    >>> from sklearn.datasets import load_diabetes
    >>> from solar_engine import Analysis
    >>> table = load_diabetes(as_frame=True, scaled=False).frame
    >>> analysis = Analysis(target="target", methods=["lasso"], options={"lasso": {"rule": "1se"}})
    >>> lasso = analysis.run(table).methods["lasso"]
    >>> {"bmi", "bp", "s5"} <= set(lasso.selected)
    True
    """

    methods: Sequence[str] = DEFAULT_METHODS
    options: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    seed: int = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "methods", distinct(self.methods))
        if not self.methods:
            raise InputError("Choose at least one method.")
        for name in (*self.methods, *self.options):
            if name not in METHODS:
                known = listed(METHODS, most=len(METHODS))
                raise InputError(f"There is no method {quoted(name)}. The methods are {known}.")
        for name, options in self.options.items():
            defaults = METHODS[name].defaults
            for option in options.keys() - defaults.keys():
                raise InputError(f"{name} has no option {quoted(option)}, only {listed(defaults)}.")
        if not isinstance(self.seed, Integral) or self.seed < 0:
            raise InputError(f"The seed must be a whole number, 0 or more, not {self.seed!r}.")

    @classmethod
    def suggested(cls, table: Table | pd.DataFrame, target: str) -> Self:
        """The settings that the app starts from, all explicit but an event that is in doubt.

        A response with two values is a yes-or-no outcome, and one of small, skewed whole numbers
        from 0 is a count. A column whose values clearly label groups of rows is shrunk for a
        numeric outcome, as is any category with 30 or more levels that repeat, and is `split_by`
        for the others. Nothing else that changes the table's values or the model's shape is
        suggested: the notes and warnings offer that.

        Parameters
        ----------
        table : Table or DataFrame
            What `read_table` returns, or the data itself.
        target : str
            The response column.

        Returns
        -------
        Analysis
            `dataclasses.replace` gives a copy with other settings.

        Examples
        --------
        >>> import pandas as pd
        >>> from solar_engine import Analysis
        >>> rows = range(200)
        >>> table = pd.DataFrame({"town": [f"t{i % 50}" for i in rows], "price": rows})
        >>> Analysis.suggested(table.assign(rooms=[i % 7 for i in rows]), "price").shrink
        ('town',)
        """
        frame = table if isinstance(table, pd.DataFrame) else table.frame
        return with_suggestions(cls(target=target), frame)

    @property
    def headline(self) -> str:
        """The method that a summary leads with."""
        return leading(self.methods)

    def run(self, table: Table | pd.DataFrame, *, progress: Progress | None = None) -> Results:
        """Prepare the table and run each method.

        A method that cannot run leaves its reason in `failures`, and the others go on.

        Parameters
        ----------
        table : Table or DataFrame
            What `read_table` returns, or the data itself.
        progress : callable or None, default=None
            It is called with the fraction done and the running method's label.

        Returns
        -------
        Results
            It has `rows_used`, `notes`, `warnings`, `failures`, `methods` and `tidy()`. A method's
            result has `selected`, `coefficients`, `intercept`, `r2` and `seconds`.

        Raises
        ------
        InputError
            If the table or an option cannot be used, or no method can run.

        Examples
        --------
        >>> from sklearn.datasets import load_diabetes
        >>> from solar_engine import Analysis
        >>> table = load_diabetes(as_frame=True, scaled=False).frame
        >>> results = Analysis(target="target", methods=["forward"]).run(table)
        >>> results.rows_used, results.failures
        (442, {})
        >>> results.methods["forward"].selected
        ['sex', 'bmi', 'bp', 's1', 's2', 's5']
        >>> print(round(results.methods["forward"].r2, 2))
        0.51
        """
        if isinstance(table, pd.DataFrame):
            table = Table(table, [])
        *_, results = growing_results(self, table, self.methods, progress)
        return results

    def infer(
        self,
        table: Table | pd.DataFrame,
        *,
        level: float = 0.05,
        errors: Errors = "auto",
        complete_cases: bool = False,
        straight: bool = False,
    ) -> "Inference":
        """Test the variables, with p-values that allow for looking at them all.

        This is the table to report, as `solar infer` and the Inference page give it.

        Parameters
        ----------
        table : Table or DataFrame
            What `read_table` returns, or the data itself.
        level : float, default=0.05
            The accepted chance of any false claim. The intervals cover 1 - `level`.
        errors : {"auto", "classical", "hc3", "cluster"}, default="auto"
            The standard errors. "auto" allows for unequal noise, groups and time order.
        complete_cases : bool, default=False
            Whether to test only the rows without missing values, in place of multiple imputation.
        straight : bool, default=False
            Whether to add no curves, as with `straight=["*"]` in the analysis.

        Returns
        -------
        Inference
            It has `table`, `groups`, `overall_p_value`, `rows_tested`, `notes` and `warnings`.

        Raises
        ------
        InputError
            If the table or an option cannot be used.

        Examples
        --------
        >>> from sklearn.datasets import load_diabetes
        >>> from solar_engine import Analysis
        >>> table = load_diabetes(as_frame=True, scaled=False).frame
        >>> found = Analysis(target="target").infer(table)
        >>> found.rows_tested, bool(found.table.loc["bmi", "p_adjusted"] < 0.05)
        (442, True)
        """
        from solar_engine.analysis.questions.inference import QUESTION, InferenceOptions

        options = InferenceOptions(level=level, errors=errors, complete_cases=complete_cases)
        return QUESTION.asked_of(
            table, replace(self, straight=[EVERY]) if straight else self, options
        )

    def effect(
        self,
        table: Table | pd.DataFrame,
        *,
        of: str,
        by: str | None = None,
        after: Sequence[str] = (),
        level: float = 0.05,
        errors: Errors = "auto",
        complete_cases: bool = False,
        straight: bool = False,
    ) -> "EffectAnswer":
        """Estimate the effect of one variable, with controls chosen from the other columns.

        This is what `solar effect` and the Inference page's second tab give.

        Parameters
        ----------
        table : Table or DataFrame
            What `read_table` returns, or the data itself.
        of : str
            The variable, or one level of a category, such as "type = Villa".
        by : str, default=None
            A predictor with few values. Each gets an estimate, and one test says if they differ.
        after : sequence of str, default=()
            The columns that were not measured before the variable. They may be its consequences,
            so they are never controls. All others are taken to have come before.
        level : float, default=0.05
            The intervals cover 1 - `level`.
        errors : {"auto", "classical", "hc3", "cluster"}, default="auto"
            The standard errors. "auto" allows for unequal noise, groups and time order.
        complete_cases : bool, default=False
            Whether to use only the rows without missing values, in place of multiple imputation.
        straight : bool, default=False
            Whether to add no curves, as with `straight=["*"]` in the analysis.

        Returns
        -------
        EffectAnswer
            It has `coef`, `se`, `lower`, `upper`, `p_value`, `controls`, `unadjusted`, `by`,
            `p_differ`, `rows_tested`, `notes` and `warnings`.

        Raises
        ------
        InputError
            If the table or an option cannot be used, or the variable can have no estimate.

        Examples
        --------
        >>> from sklearn.datasets import load_diabetes
        >>> from solar_engine import Analysis
        >>> table = load_diabetes(as_frame=True, scaled=False).frame
        >>> found = Analysis(target="target").effect(table, of="bmi", by="sex")
        >>> round(found.coef), found.by["rows"].to_dict()
        (6, {'1': 235, '2': 207})
        """
        from solar_engine.analysis.questions.effect import QUESTION, EffectRequest

        later = (after,) if isinstance(after, str) else tuple(after)
        request = EffectRequest(
            of=of, by=by, after=later, level=level, errors=errors, complete_cases=complete_cases
        )
        return QUESTION.asked_of(
            table, replace(self, straight=[EVERY]) if straight else self, request
        )


def with_suggestions(analysis: Settings, frame: pd.DataFrame) -> Settings:
    """The settings plus a likely family and the groups of rows, where the user chose none."""
    analysis = analysis.spelled_as(dict.fromkeys(names_of(frame)))
    columns = studied(frame, analysis).columns(analysis.marked)
    columns |= {name: scored(columns[name], order) for name, order in analysis.ordered.items()}
    asks_for_a_number = analysis.shrink or analysis.target in analysis.log
    if analysis.family is None and not (analysis.companions or analysis.positive):
        family = LEAST_SQUARES if asks_for_a_number else likely_family(columns[analysis.target])
        analysis = replace(analysis, family=family.name)
    with suppress(InputError):  # preparing will say what is still to be decided
        settled = with_outcome(analysis, columns)
        is_sure = implied_family(settled).is_event_sure(analysis, columns)
        positive = settled.positive if is_sure else None  # naming a guess would hide its warning
        analysis = replace(analysis, family=settled.family, positive=positive)
    is_stated = bool(analysis.grouping)
    if not analysis.shrink and implied_family(analysis, columns[analysis.target]).is_least_squares:
        analysis = replace(analysis, shrink=worth_shrinking(columns, analysis))
    if not is_stated and any(map(could_be_labels, columns.values())):
        # Estimating missing values can take seconds, and the search does not need it.
        quick = replace(analysis, missing="median") if analysis.missing == "auto" else analysis
        with suppress(InputError):
            return with_clear_groups(analysis, prepare(frame, quick))
    return analysis
