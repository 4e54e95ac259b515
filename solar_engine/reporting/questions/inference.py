"""The tests of the selected variables, in words, tables and a forest plot."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from solar_engine.analysis.explaining.ratios import explained, lacks_size, ratio_key
from solar_engine.analysis.questions.inference import Inference
from solar_engine.analysis.questions.tested_rows import tested_design
from solar_engine.reporting import formats
from solar_engine.reporting.blocks import Block, Figures, Heading, Text
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.journal.foot import ERRORS, adjustment, cited_errors, whole_model
from solar_engine.reporting.journal.remarks import group_heading, remarks_on
from solar_engine.reporting.questions.estimates import estimates, estimates_table
from solar_engine.tables.design import Design
from solar_engine.tables.encoding.encoders.indicators import Indicators
from solar_engine.wording import counted, listed, uncapitalized

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_MOST_GROUPS = 3  # in the headline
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
    terms, groups = found.shown, found.groups
    passed = terms.index[terms["p_adjusted"] <= found.options.level]
    count = counted(found.n_terms, "variable")
    rows = counted(found.rows_tested or len(design.y), "row")
    at_level = f"At the {formats.percent(found.options.level)} level"
    related = f"related to {explained(design)} with the others held fixed"
    claims = [f"at least one of {listed(x.variables, 2 * most_named // 3)}" for x in groups]
    if len(claims) > _MOST_GROUPS:
        claims[_MOST_GROUPS - 1 :] = [
            f"one in each of {len(claims) - _MOST_GROUPS + 1} more groups"
        ]
    overlap = "Those overlap too much to say which."
    if len(passed):
        verb = "is" if len(passed) == 1 else "are"
        more = f" So is {'; and '.join(claims)}. {overlap}" if claims else ""
        return (
            f"{at_level}, on {rows}, {len(passed):,} of the {count} {verb} {related}: "
            f"{listed(passed, most_named)}.{more}"
        )
    if claims:
        more = "".join(f" So is {claim}." for claim in claims[1:])
        return f"{at_level}, on {rows}, {claims[0]} is {related}.{more} {overlap}"
    table = found.report.table
    n_untestable = int(table.loc[~table["is_part"], "obstacle"].astype(bool).sum())
    untestable = f" {n_untestable:,} of them cannot be tested." if n_untestable else ""
    if found.overall_p_value <= found.options.level:
        return (
            f"Taken together, the {count} are related to {explained(design)} "
            f"({formats.p_statement(found.overall_p_value)}). But {uncapitalized(at_level)}, "
            f"these {rows} cannot say which of them matter.{untestable}"
        )
    return (
        f"{at_level}, these {rows} vouch for none of the {count}, though some may "
        f"matter for {explained(design)}.{untestable}"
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
        f"for all variables by {adjustment(found)}; each interval is for one variable by itself. "
        f"A relation need not be a cause. {whole_model(found)}"
    ).rstrip()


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


def groups_table(found: Inference) -> DisplayTable:
    """The table of the groups that pass, while none of their members does alone."""
    columns = {
        "At least one of": [", ".join(group.variables) for group in found.groups],
        "Adjusted p": [group.p_adjusted for group in found.groups],
    }
    return estimates_table("Groups that pass", columns, {})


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

    table, design = found.report.table, tested_design(design, found.notes)
    places = table["term"].map(dict(zip(found.shown["term"], itertools.count())))
    rows = table.assign(place=places).dropna(
        subset=["place", "step" if design.family.ratio else "se"]
    )
    if design.family.ratio:
        rows = rows[~lacks_size(*(rows[x] * rows["step"] for x in ("coef", "lower", "upper")))]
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
    if found.groups:
        yield groups_table(found)
    if len((levels := levels_table(found, design)).table):
        yield levels


def methods_sentences(found: Inference) -> Iterator[str]:
    how = "one fit of all candidate variables"
    if found.report.method == "double-selection":
        how = "double selection for each selected variable (Belloni, Chernozhukov and Hansen, 2014)"
    adjusted = "(Holm, 1979)"
    if found.report.has_tree:
        adjusted = (
            "by testing down a tree of correlated variables (Meinshausen, 2008) with the "
            "inheritance procedure (Goeman and Finos, 2012),"
        )
    yield (
        f"The reported estimates came from {how}, with {cited_errors(found.errors)}. "
        "Categories and curves were tested jointly, and p-values were adjusted for all candidates "
        f"{adjusted} at a family-wise error rate of {formats.percent(found.options.level)}."
    )


def brief(found: Inference, design: Design) -> Iterator[Text | DisplayTable]:
    yield Text(headline(found, design))
    if len((detail := report_table(found, design)).table):
        yield detail
    if found.groups:
        yield groups_table(found)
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
        "curves": found.curves,
        "report": formats.by_row(found.table),
        "groups": [group._asdict() for group in found.groups],
        "overall_p_value": None if np.isnan(found.overall_p_value) else found.overall_p_value,
        "unadjusted": formats.by_row(found.unadjusted),
    }


def _note(found: Inference, row: pd.Series, n_levels: int) -> str:
    lacks_ratio = "step" in row and np.isnan(row["step"]) and not np.isnan(row["coef"])
    remarks = [remark.beside for remark in remarks_on(found, row, is_joint=lacks_ratio)]
    if n_levels > 1 and not row["obstacle"]:
        remarks.insert(0, f"{n_levels} levels, tested jointly")
    if not np.isnan(row["group"]):
        remarks.insert(0, f"{group_heading(found, row)}: {formats.p_statement(row['p_group'])}")
    return ". ".join(remarks)
