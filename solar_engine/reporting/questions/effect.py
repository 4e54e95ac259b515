"""The effect of one variable, in words."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from solar_engine.analysis.explaining.effects import level_name
from solar_engine.analysis.explaining.ratios import explained, multiplied, points_text
from solar_engine.analysis.explaining.steps import step_of
from solar_engine.analysis.questions.bends import bent_columns
from solar_engine.analysis.questions.effect import QUALIFYING, EffectAnswer
from solar_engine.analysis.questions.tested_rows import tested_design
from solar_engine.inference.double_selection import rows_allow_all_columns
from solar_engine.inference.effect import Estimate
from solar_engine.messages import Message
from solar_engine.reporting import formats
from solar_engine.reporting.blocks import Block, Heading, Text
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.journal import foot
from solar_engine.reporting.journal.foot import ERRORS, cited_errors
from solar_engine.reporting.journal.measures import estimate_cells, headings, stepped_name
from solar_engine.reporting.questions.estimates import estimates, estimates_table
from solar_engine.tables.design import Design
from solar_engine.tables.encoding.encoders.indicators import MISSING, Indicators
from solar_engine.wording import counted, listed, quoted

ASSUMPTIONS = (
    "This is a causal effect only if no confounder is missing from the table, and no control is "
    "itself a consequence of the variable or of the response. The data cannot check either."
)
_FEW_ROWS = "With so few rows for the columns, some faint confounders could go unnoticed."
_FAINT = (
    "Many other columns are each faintly related to the variable, so their joint prediction of it "
    "is held fixed too."
)


def headline(found: EffectAnswer, design: Design) -> str:
    effect, level, design = found.effect, found.request.level, tested_design(design, found.notes)
    column = design.names.index(found.request.of)
    estimate, interval = _cells(effect, design, column)
    test = f"{formats.p_statement(effect.p_value)}; {_rows(found, design)})"
    term = design.terms.of_column(column)
    if term.spline_columns or term.sources[0] in bent_columns(found.notes):  # a U has no slope
        test += ". That is only the best straight line through an effect that may bend."
    else:
        test += ", so the data cannot rule out no effect." if effect.p_value > level else "."
    does = f"multiplies {multiplied(design)}"
    if not design.family.ratio:
        does, unit = (
            f"changes {quoted(design.plan.choices.target)}",
            "%" if design.is_logged else "",
        )
        estimate = f"{'+' if effect.coef > 0 else ''}{estimate}{unit}"
        interval = interval.replace(" to ", f"{unit} to ") + unit
    size, points = f"an estimated {estimate}", _points(found)
    if estimate == formats.DASH:
        size, points = "an amount that these rows cannot estimate", ""
    return (
        f"{_change(design, column)} {does} by {size} "
        f"({formats.percent(1 - level)} interval {interval}; {test}{points}"
        f"{_difference(found)}"
    )


def _rows(found: EffectAnswer, design: Design) -> str:
    return f"{counted(found.rows_tested or len(design.y), 'row')} tested"


def _difference(found: EffectAnswer) -> str:
    """A sentence on whether the effect differs between the levels; blank if it is not split."""
    if found.p_differ is None:
        return ""
    levels = f"between the levels of {quoted(found.request.by)}"
    if np.isnan(found.p_differ):
        return f" Whether it differs {levels} cannot be tested."
    does = "It differs" if found.p_differ <= found.request.level else "It is not shown to differ"
    return f" {does} {levels} ({formats.p_statement(found.p_differ)})."


def _change(design: Design, column: int) -> str:
    """The change in a variable that its effect is for, worded as the subject of a sentence."""
    learnt, per = design.terms.of_column(column).learnt, step_of(design, column)[1]
    if isinstance(learnt, Indicators):
        return f"{quoted(design.names[column])}, against {quoted(learnt.reference or MISSING)},"
    name = quoted(learnt.column)
    if per == "for 1 vs 0":
        return f"{name} being 1, and not 0,"
    return f"One unit more of {name}" if per == "per 1" else f"{name}, {per},"


def _cells(estimate: Estimate, design: Design, column: int) -> list[str]:
    return estimate_cells(design, column, [estimate.coef, estimate.lower, estimate.upper])


def _points(found: EffectAnswer) -> str:
    """A sentence giving the effect in percentage points; blank if the outcome has no such thing."""
    points = points_text(found.points)
    return f" On average, that changes the chance by {points} percentage points." if points else ""


def controls_used(found: EffectAnswer, design: Design) -> str:
    absorbed = [x.name for x in design.terms if not x.span and x not in design.shrunk]
    controls = [*absorbed, *design.described(found.effect.controls)]
    chosen = f"Held fixed: {listed(controls, 30)}." if controls else "No control was needed."
    if found.effect.has_faint_confounders:
        chosen = f"{chosen} {_FAINT}" if controls else _FAINT
    if after := found.request.after:
        chosen += f" Not held fixed, as not measured before it: {listed(after, 30)}."
    if design.shrunk:
        chosen += f" The levels of {listed(x.name for x in design.shrunk)} have random intercepts."
    is_sure = found.effect.has_faint_confounders or rows_allow_all_columns(design.problem)
    doubt = "" if is_sure else f" {_FEW_ROWS}"
    return f"{chosen} The standard errors are {ERRORS[found.errors]}.{doubt}"


def journal_table(found: EffectAnswer, given: Design) -> DisplayTable:
    design = tested_design(given, found.notes)
    column, columns = design.names.index(found.request.of), headings(design, found.request.level)
    term, name = design.terms.of_column(column), stepped_name(design, column)
    if isinstance(term.learnt, Indicators):
        name = f"{term.name}, {level_name(design, column)} vs {term.learnt.reference or MISSING}"

    def lines(estimates: dict[str, Estimate]) -> list[list[str]]:
        return [
            [label, *_cells(x, design, column), formats.p_value(x.p_value) or formats.DASH]
            for label, x in estimates.items()
        ]

    rows = [[name, "", "", ""], *lines(_estimates(found))]
    indented = [1, 2]
    if split := found.subgroups:
        test = formats.p_value(split.p_value) or formats.DASH
        rows.append([f"By {found.request.by}: do they differ?", "", "", test])
        indented += range(len(rows), len(rows) + len(split.estimates))
        rows += lines({f"{x} (n = {split.rows[x]:,})": y for x, y in split.estimates.items()})
    method = "Controls were chosen by double selection."
    notes = [foot.rows_used(given, design, found.notes), foot.measure_key(design), method]
    notes += [
        controls_used(found, given),
        _how_split(found),
        foot.uncertainty(design, found.errors),
        *qualifications(found),
    ]
    return DisplayTable(
        "Effect table",
        pd.DataFrame(rows, columns=["Variable", *columns], dtype=str),
        caption=f"The effect of {term.name} on {explained(design)} ({_rows(found, design)})",
        foot=[" ".join(filter(None, [*notes, "CI: confidence interval."]))],
        indented=indented,
        worded_numbers=columns,
        is_journal=True,
    )


def _how_split(found: EffectAnswer) -> str:
    if found.subgroups is None:
        return ""
    slopes = ", and with slopes of the controls for each level" * found.subgroups.has_own_slopes
    return (
        f"The estimates by {found.request.by} are from one fit with the interaction{slopes}. "
        "The levels' own p-values are not adjusted, and do not say whether they differ."
    )


def qualifications(found: EffectAnswer) -> list[Message]:
    """The notes without which the estimated effect would be misread."""
    return [note for note in found.notes if note.code in QUALIFYING]


def _estimates(found: EffectAnswer) -> dict[str, Estimate]:
    return {"With the controls": found.effect, "Unadjusted": found.effect.unadjusted}


def effect_table(found: EffectAnswer, design: Design) -> DisplayTable:
    rows = _estimates(found)
    if found.subgroups:
        rows |= {f"{found.request.by} = {x}": y for x, y in found.subgroups.estimates.items()}
    if design.family.ratio:
        design = tested_design(design, found.notes)
        step, per = step_of(design, design.names.index(found.request.of))
        both = pd.DataFrame(map(vars, rows.values()), list(rows))
        both = both.assign(step=step, per=per, points=pd.Series(found.points, both.index[:1]))
        columns = estimates(both, found.request.level, design) | {"p": both["p_value"]}
        columns = {"Estimate": columns.pop("Variable"), **columns}
        return estimates_table("Effect of one variable", columns, {})
    table = pd.DataFrame(
        {
            "Estimate": label,
            "Coefficient": estimate.coef,
            "Standard error": estimate.se,
            f"{formats.percent(1 - found.request.level)} interval from": estimate.lower,
            "to": estimate.upper,
            "p": estimate.p_value,
        }
        for label, estimate in rows.items()
    )
    return DisplayTable(
        "Effect of one variable", table, {"p": formats.p_value}, blank_means="no test"
    )


def section(found: EffectAnswer, design: Design) -> Iterator[Block]:
    yield Heading(f"The effect of {found.request.of}")
    yield Text(_units(design))
    yield effect_table(found, design)
    yield from (Text(note, "note") for note in found.notes)


def _units(design: Design) -> str:
    if design.family.ratio:
        return f"The table's figures are {design.family.ratio}s."
    return f"The table's figures are changes in {quoted(design.response_name)} for one unit more."


def methods_sentences(found: EffectAnswer) -> Iterator[str]:
    yield (
        f"The effect of {found.request.of} was estimated with controls chosen by double selection "
        f"(Belloni, Chernozhukov and Hansen, 2014), and {cited_errors(found.errors)}."
    )
    if found.request.after:
        yield f"Not measured before it, and so not controls: {listed(found.request.after, 30)}."
    if found.effect.has_faint_confounders:
        yield (
            "Its best linear prediction from all the possible controls, as one random effect, was "
            "a further control."
        )
    if found.request.by:
        yield f"Its interaction with {found.request.by} was tested in one joint test."


def brief(found: EffectAnswer, design: Design) -> Iterator[Text | DisplayTable]:
    yield Text(headline(found, design))
    yield effect_table(found, design)
    about = [_units(design), controls_used(found, design), _how_split(found), ASSUMPTIONS]
    yield Text(" ".join(filter(None, about)))


def as_json(found: EffectAnswer) -> dict[str, Any]:
    both = pd.DataFrame([vars(found.effect), vars(found.effect.unadjusted)])
    adjusted, unadjusted = formats.by_row(both[list(asdict(found.effect.unadjusted))]).values()
    about = {"of": found.request.of, "errors": found.errors, "controls": found.effect.controls}
    record = about | adjusted | {"unadjusted": unadjusted, "rows_tested": found.rows_tested}
    if (by := found.by) is not None:
        test = None if pd.isna(found.p_differ) else found.p_differ
        record["by"] = {"column": found.request.by, "levels": formats.by_row(by), "p_value": test}
    return record
