"""The effect of one variable, in words."""

import math
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from solar_engine.analysis.questions.effect import OneEffect
from solar_engine.analysis.steps import step_of
from solar_engine.inference.double_selection import rows_allow_all_columns
from solar_engine.reporting import formats
from solar_engine.reporting.blocks import Block, Heading, Text
from solar_engine.reporting.questions.estimates import estimates, estimates_sheet
from solar_engine.reporting.questions.inference import ERRORS
from solar_engine.reporting.ratios import multiplied, points_text, ratio_of, ratio_text
from solar_engine.reporting.sheet import Sheet
from solar_engine.tables.design import Design
from solar_engine.tables.encoders.indicators import MISSING, Indicators
from solar_engine.wording import listed, quoted

ASSUMPTIONS = (
    "This is a causal effect only if no confounder is missing from the table, and no control is "
    "itself a consequence of the variable or of the response. The data cannot check either."
)
_FEW_ROWS = "With so few rows for the columns, many faint confounders could go unnoticed."


def headline(found: OneEffect, design: Design) -> str:
    effect, level = found.effect, found.cause.level
    column = design.names.index(found.cause.of)
    learnt = design.terms.of_column(column).learnt
    per = step_of(design, column)[1] if design.family.ratio else "per 1"
    change = f"One unit more of {quoted(found.cause.of)}"
    if per != "per 1":
        change = f"{quoted(found.cause.of)}, {per},"
    if isinstance(learnt, Indicators):
        change = f"{quoted(found.cause.of)}, against {quoted(learnt.reference or MISSING)},"
    elif np.isin(design.X[:, column], (0, 1)).all():
        change = f"{quoted(found.cause.of)} being 1, and not 0,"
    p_value = formats.p_value(effect.p_value)
    test = f"p {p_value if p_value[0] == '<' else '= ' + p_value})"
    test += ", so the data cannot rule out no effect." if effect.p_value > level else "."
    if design.family.ratio:
        return f"{change} {_multiplies(found, design)}; {test}{_points(found)}"
    target = design.plan.choices.target
    is_logged = design.is_logged and max(abs(effect.lower), abs(effect.upper)) < 5

    def amount(value: float) -> str:
        text = formats.percent(math.expm1(value)) if is_logged else formats.number(value)
        return f"+{text}" if value > 0 else text

    return (
        f"{change} changes {quoted(target if is_logged else design.response)} by an estimated "
        f"{amount(effect.coef)} ({formats.percent(1 - level)} interval {amount(effect.lower)} to "
        f"{amount(effect.upper)}; {test}"
    )


def _multiplies(found: OneEffect, design: Design) -> str:
    effect, step = found.effect, step_of(design, design.names.index(found.cause.of))[0]
    logs = step * np.array([effect.coef, effect.lower, effect.upper])
    ratio, lower, upper = map(ratio_text, ratio_of(logs))
    return (
        f"multiplies {multiplied(design)} by an estimated {ratio} "
        f"({formats.percent(1 - found.cause.level)} interval {lower} to {upper}"
    )


def _points(found: OneEffect) -> str:
    points = points_text(found.points)
    return f" On average, that changes the chance by {points} percentage points." if points else ""


def controls_used(found: OneEffect, design: Design) -> str:
    absorbed = [term.name for term in design.terms if not term.span]
    controls = [*absorbed, *design.described(found.effect.controls)]
    chosen = f"Held fixed: {listed(controls, 30)}." if controls else "No control was needed."
    units = f"The table's figures are changes in {quoted(design.response)}"
    if design.family.ratio:
        units = f"The table's figures are {design.family.ratio}s"
    doubt = "" if rows_allow_all_columns(design.problem) else f" {_FEW_ROWS}"
    return f"{chosen} {units}, with {ERRORS[found.errors]} standard errors.{doubt}"


def effect_table(found: OneEffect, design: Design) -> Sheet:
    effect = found.effect
    rows = {
        "With the controls": effect,
        "Unadjusted": effect.unadjusted,
    }
    if design.family.ratio:
        step, per = step_of(design, design.names.index(found.cause.of))
        both = pd.DataFrame(map(vars, rows.values()), list(rows))
        both = both.assign(step=step, per=per, points=[found.points, np.nan])
        columns = estimates(both, found.cause.level, design) | {"p": both["p_value"]}
        columns = {"Estimate": columns.pop("Variable"), **columns}
        return estimates_sheet("Effect of one variable", columns, {})
    table = pd.DataFrame(
        {
            "Estimate": label,
            "Coefficient": estimate.coef,
            "Standard error": estimate.se,
            f"{formats.percent(1 - found.cause.level)} interval from": estimate.lower,
            "to": estimate.upper,
            "p": estimate.p_value,
        }
        for label, estimate in rows.items()
    )
    return Sheet("Effect of one variable", table, {"p": formats.p_value})


def section(found: OneEffect, design: Design) -> Iterator[Block]:
    yield Heading(f"The effect of {found.cause.of}")
    yield Text(headline(found, design), "answer")
    yield from (Text(note, "warning") for note in found.notes)
    yield effect_table(found, design)
    yield Text(f"{controls_used(found, design)} {ASSUMPTIONS}")


def methods_sentences(found: OneEffect) -> Iterator[str]:
    yield (
        f"The effect of {found.cause.of} was estimated with controls chosen by double selection "
        f"(Belloni, Chernozhukov and Hansen, 2014), and {ERRORS[found.errors]} standard errors."
    )


def brief(found: OneEffect, design: Design) -> Iterator[Text | Sheet]:
    yield Text(headline(found, design))
    yield effect_table(found, design)
    yield Text(f"{controls_used(found, design)} {ASSUMPTIONS} {len(design.y):,} rows used.")


def as_json(found: OneEffect) -> dict[str, Any]:
    both = pd.DataFrame([vars(found.effect), vars(found.effect.unadjusted)])
    adjusted, unadjusted = formats.by_row(both[list(asdict(found.effect.unadjusted))]).values()
    about = {"of": found.cause.of, "errors": found.errors, "controls": found.effect.controls}
    return about | adjusted | {"unadjusted": unadjusted}
