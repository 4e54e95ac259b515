"""The tests of the selected variables, in words, tables and a forest plot."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from solar_engine.analysis.explaining.ratios import explained, ratio_key
from solar_engine.analysis.questions.inference import Inference
from solar_engine.reporting import formats
from solar_engine.reporting.blocks import Block, Figures, Heading, Text
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.journal.foot import ERRORS, cited_errors
from solar_engine.reporting.journal.remarks import remarks_on
from solar_engine.reporting.questions.estimates import estimates, estimates_table
from solar_engine.tables.design import Design
from solar_engine.tables.encoding.encoders.indicators import Indicators
from solar_engine.wording import counted, listed

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_MOST_LEVELS = 6  # of one category, in the forest plot
FOREST_KEY = (
    "A filled dot passes after the adjustment. A level is compared with its category's reference, "
    f"and a category shows its {_MOST_LEVELS} clearest at most."
)
_HELP = {
    "Coefficient": "The change in the response for one unit more, with the other variables fixed.",
    "SE": "The standard error. The next two columns are the interval.",
    "Adjusted p": "The p-value to report. It allows for the selection, and for looking at all the "
    "variables. The interval is for one variable by itself.",
}


def headline(found: Inference, design: Design, most_named: int = 12) -> str:
    terms, level = found.shown, formats.percent(found.options.level)
    passed = terms.index[terms["p_adjusted"] <= found.options.level]
    count = counted(found.n_terms, "variable")
    rows = counted(found.rows_tested or len(design.y), "row")
    verb = "is" if len(passed) == 1 else "are"
    if passed.empty:
        table = found.report.table
        n_untestable = int(table.loc[~table["is_part"], "obstacle"].astype(bool).sum())
        untestable = f" {n_untestable:,} of them cannot be tested." if n_untestable else ""
        return (
            f"At the {level} level, these {rows} vouch for none of the {count}, though some may "
            f"matter for {explained(design)}.{untestable}"
        )
    return (
        f"At the {level} level, on {rows}, {len(passed):,} of the {count} {verb} related to "
        f"{explained(design)} with the others held fixed: {listed(passed, most_named)}."
    )


def how_it_was_tested(found: Inference, design: Design) -> str:
    key, units = (f"{ratio_key(design)} ", "events") if design.family.ratio else ("", "rows")
    how = "All variables were fitted together, so nothing rests on a selection"
    if found.report.method == "double-selection":
        how = (
            f"There are too few {units} to fit all variables, so each selected one was tested with "
            "controls chosen by double selection. That is approximate: many faint confounders "
            "can defeat it"
        )
    return (
        f"{key}{how}. The standard errors are {ERRORS[found.errors]}. The p-values are adjusted "
        "by Holm's method for all variables; each interval is for one variable by itself. A "
        "relation need not be a cause."
    )


def report_table(found: Inference, design: Design) -> DisplayTable:
    terms, table = found.shown, found.report.table
    sizes = table.loc[table["is_part"], "term"].value_counts()
    sizes += sizes.index.isin(design.plan.predictors)  # a category has a reference level too
    notes = [_note(found, row, sizes.get(name, 1)) for name, row in terms.iterrows()]
    columns = estimates(terms, found.options.level, design) | {
        "Adjusted p": terms["p_adjusted"],
        "Note": notes,
    }
    detail = estimates_table("Table to report", columns, _HELP)
    return replace(detail, caption="Each estimate in detail")


def levels_table(found: Inference, design: Design) -> DisplayTable:
    """The table of estimates for each level of the terms that were tested jointly."""
    table = found.report.table
    parts = table[table["is_part"] & table["term"].isin(found.shown.index)]
    columns = estimates(parts, found.options.level, design) | {
        "Own p": parts["p_value"],
        "Selected": np.where(parts["is_selected"], "yes", "no"),
    }
    return estimates_table("Levels of the categories", columns, {})


def unadjusted_table(found: Inference, design: Design) -> DisplayTable:
    """The table of estimates for each reported variable by itself, and for each of its levels."""
    rows = found.unadjusted.join(found.report.table.filter(["step", "per"])).assign(points=np.nan)
    columns = estimates(rows, found.options.level, design) | {"Own p": rows["p_value"]}
    return estimates_table("Unadjusted estimates", columns, {}).without_empty_columns()


def forest(found: Inference, design: Design) -> "Figure | None":
    from solar_engine.reporting.figures.forest import forest_figure

    table = found.report.table
    places = table["term"].map(dict(zip(found.shown["term"], itertools.count())))
    rows = table.assign(place=places).dropna(
        subset=["place", "step" if design.family.ratio else "se"]
    )
    # A level is filled if its category passes, and it differs from the reference.
    of_terms = rows["term"].map(found.shown.set_index("term")["p_adjusted"])
    rows["p_adjusted"] = np.maximum(of_terms, rows["p_value"].where(rows["is_part"], 0))
    clearest = rows["p_value"].where(rows["is_part"], 0).groupby(rows["term"]).rank(method="first")
    rows = rows[clearest <= _MOST_LEVELS].sort_values("place", kind="stable")
    if rows.empty:
        return None
    if design.family.ratio:
        return forest_figure(rows.assign(scale=rows["step"]), found.options.level, design.family)
    is_level = [
        isinstance(design.terms.of_column(j).learnt, Indicators) for j in range(len(design.names))
    ]
    scales = pd.Series(np.where(is_level, 1.0, design.scales) / design.y.std(), design.names)
    return forest_figure(rows.assign(scale=scales), found.options.level)


def section(found: Inference, design: Design) -> Iterator[Block]:
    yield Heading("Inference")
    yield Text(how_it_was_tested(found, design))
    yield from (Text(note, "note") for note in found.notes)
    yield Figures(
        lambda: list(filter(None, [forest(found, design)])),
        FOREST_KEY,
    )
    if len((detail := report_table(found, design)).table):
        yield replace(detail, unprinted=["Note"])  # the table in front has those remarks
    if len((levels := levels_table(found, design)).table):
        yield levels


def methods_sentences(found: Inference) -> Iterator[str]:
    how = "one fit of all candidate variables"
    if found.report.method == "double-selection":
        how = "double selection for each selected variable (Belloni, Chernozhukov and Hansen, 2014)"
    yield (
        f"The reported estimates came from {how}, with {cited_errors(found.errors)}. "
        "Categories and curves were tested jointly, and p-values were adjusted for all candidates "
        f"(Holm, 1979) at a family-wise error rate of {formats.percent(found.options.level)}."
    )


def brief(found: Inference, design: Design) -> Iterator[Text | DisplayTable]:
    yield Text(headline(found, design))
    if len((detail := report_table(found, design)).table):
        yield detail
    if len((levels := levels_table(found, design)).table):
        yield levels
    if found.shows_unadjusted:
        yield Text("Unadjusted, each from a fit of that variable alone:")
        yield unadjusted_table(found, design)
    yield Text(how_it_was_tested(found, design))


def as_json(found: Inference) -> dict[str, Any]:
    return {
        "errors": found.errors,
        "rows_tested": found.rows_tested,
        "report": formats.by_row(found.table),
        "unadjusted": formats.by_row(found.unadjusted),
    }


def _note(found: Inference, row: pd.Series, n_levels: int) -> str:
    lacks_ratio = "step" in row and np.isnan(row["step"]) and not np.isnan(row["coef"])
    remarks = [remark.beside for remark in remarks_on(found, row, is_joint=lacks_ratio)]
    if n_levels > 1 and not row["obstacle"]:
        remarks.insert(0, f"{n_levels} levels, tested jointly")
    return ". ".join(remarks)
