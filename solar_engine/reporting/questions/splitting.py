"""The tests that select on half of the rows and test on the rest, in words and tables."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import pandas as pd

from solar_engine.analysis.questions.splitting import Splitting
from solar_engine.reporting import formats
from solar_engine.reporting.blocks import Block, Figures, Heading, Text
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.journal.foot import ERRORS
from solar_engine.tables.design import Design
from solar_engine.wording import counted, listed

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

TESTS = {
    "multi_split": "Multi-split",
    "screen_and_clean": "Screen and clean",
    "two_round": "Two-round split",
}
CONDITION = (
    "These tests hold only if the selecting half of the rows finds every true variable. Where it "
    "misses some, a correlate of theirs can pass with a tiny p-value."
)
_GUIDE = pd.DataFrame(
    [
        (
            "Multi-split",
            "Most of its 50 selecting halves find every true variable.",
            "The chance that any variable passes falsely is at most the level.",
        ),
        (
            "Screen and clean",
            "Its one selecting half finds every true variable, and the noise has equal variance.",
            "On average, the false share of those that pass is about the level at most.",
        ),
        (
            "Two-round split",
            "Both halves find every true variable, and you named the variable in advance.",
            "That one variable passes falsely with at most the level's chance.",
        ),
    ],
    columns=["Test", "If", "Then"],
)
GUIDE = DisplayTable("What each splitting test needs", _GUIDE)


def summarize_splitting(found: Splitting, design: Design) -> list[str]:
    level, passed = formats.percent(found.options.level), found.passing("multi_split")
    sentences = [f"No variable passes the multi-split test at {level}."]
    if passed:
        sentences = [
            f"{counted(len(passed), 'variable passes', 'variables pass')} the multi-split test at "
            f"{level}: {listed(design.described(passed), 12)}."
        ]
    if more := [name for name in found.passing("screen_and_clean") if name not in passed]:
        sentences.append(f"Screen and clean adds {listed(design.described(more))}.")
    return [*sentences, CONDITION]


def p_value_table(found: Splitting) -> DisplayTable:
    table = found.p_values[list(TESTS)].rename(columns=TESTS).rename_axis("Variable").reset_index()
    shown = dict.fromkeys(TESTS.values(), formats.p_value)
    return DisplayTable("P-values", table, shown, blank_means="not tested")


def interval_table(name: str, statistics: pd.DataFrame, level: float) -> DisplayTable:
    labels = {"coef": "Coefficient", "se": "Standard error", "t": "t", "p_value": "p"}
    labels |= {"lower": f"{formats.percent(1 - level)} interval from", "upper": "to"}
    table = statistics[list(labels)].rename(columns=labels).rename_axis("Variable").reset_index()
    return DisplayTable(
        name, table, {"t": formats.t_value, "p": formats.p_value}, blank_means="no test"
    )


def held_out_caption(found: Splitting) -> str:
    return (
        f"These estimates, with {ERRORS[found.errors]} standard errors, come from one half of the "
        "rows, and their variables from the other. They need the same condition."
    )


def section(found: Splitting, design: Design) -> Iterator[Block]:
    yield Heading("Tests that split the rows")
    yield Text(" ".join([*summarize_splitting(found, design), *found.notes]))
    yield p_value_table(found)
    yield GUIDE
    yield Text(held_out_caption(found))
    yield interval_table("Held-out estimates", found.held_out, found.options.level)
    yield Figures(lambda: _figures(found))


def methods_sentences(found: Splitting) -> Iterator[str]:
    yield (
        "We also tested on 50 random splits into a selecting and a testing half (Meinshausen, "
        f"Meier and Bühlmann, 2009), with {ERRORS[found.errors]} standard errors. That assumes "
        "that the selecting halves find every true variable."
    )
    if found.p_values["screen_and_clean"].notna().any():
        yield (
            "Screening and cleaning (Bécu, Grandvalet, Ambroise and Dalmasso, 2015) controlled "
            "the false discovery rate on the same assumption."
        )


def brief(found: Splitting, design: Design) -> Iterator[Text | DisplayTable]:
    yield Text(" ".join(summarize_splitting(found, design)))
    yield p_value_table(found)
    yield Text(held_out_caption(found))
    yield interval_table("Held-out estimates", found.held_out, found.options.level)


def as_json(found: Splitting) -> dict[str, Any]:
    tables = ("p_values", "held_out", "all_rows")
    return {x: formats.by_row(getattr(found, x)) for x in tables}


def _figures(found: Splitting) -> list["Figure"]:
    from solar_engine.reporting.figures.forest import forest_figure

    return [forest_figure(found.held_out, found.options.level)]
