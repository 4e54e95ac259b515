"""Valid p-values in words and tables."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import pandas as pd

from solar_engine.analysis.questions.inference import Inference
from solar_engine.reporting import formats
from solar_engine.reporting.blocks import Block, Heading, Text
from solar_engine.reporting.sheet import Sheet
from solar_engine.tables.design import Design
from solar_engine.wording import counted, listed

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

TESTS = {
    "multi_split": "Multi-split",
    "screen_and_clean": "Screen and clean",
    "two_round": "Two-round split",
    "hold_out": "Hold-out average",
    "naive": "Naive",
}
ERRORS = {"classical": "classical", "hc3": "robust (HC3)", "cluster": "clustered"}
_GUIDE = pd.DataFrame(
    [
        (
            "Multi-split",
            "Yes: the first choice",
            "The chance that any variable passes falsely is at most the level. It averages over "
            "50 splits, so the seed matters little.",
            "A linear model, and that the selecting half usually finds the true variables.",
        ),
        (
            "Screen and clean",
            "Yes, as a false discovery rate",
            "On average, the false share of those that pass is at most the level. It uses one "
            "split, so the answer depends on the seed.",
            "The same, and noise of equal variance. It is approximate if variables correlate.",
        ),
        (
            "Two-round split",
            "Only for a variable named in advance",
            "Valid for one variable at a time, with no allowance for looking at many. It uses one "
            "split, so the answer depends on the seed.",
            "As multi-split.",
        ),
        ("Hold-out average", "No", "Nothing: it tests on rows that the selection has seen.", ""),
        ("Naive", "No", "Nothing: it treats the selected variables as if named in advance.", ""),
    ],
    columns=["Test", "Report it?", "What it guarantees", "What it assumes"],
)
GUIDE = Sheet("Which p-value to report", _GUIDE)


def summarize_inference(inference: Inference, design: Design) -> list[str]:
    controls = [design.names[column] for column in design.problem.controls]

    def passing(test: str) -> list[str]:
        return [name for name in inference.passing(test) if name not in controls]

    level, passed = formats.percent(inference.tests.level), passing("multi_split")
    if passed:
        sentences = [
            f"{counted(len(passed), 'variable passes', 'variables pass')} the multi-split test at "
            f"{level}: {listed(design.described(passed), 12)}.",
            "Report their multi-split p-values. Those already allow for the selection, and for "
            "looking at many variables.",
        ]
    else:
        sentences = [
            f"No variable passes the multi-split test at {level}.",
            "That is a finding: these rows cannot vouch for any variable, though some may matter.",
        ]
    if more := [name for name in passing("screen_and_clean") if name not in passed]:
        sentences.append(
            "Screen and clean, which risks a few false ones, adds "
            f"{listed(design.described(more))}."
        )
    if doubtful := [name for name in passing("naive") if name not in (*passed, *more)]:
        sentences.append(
            f"The naive test also passes {listed(design.described(doubtful))}, which you should "
            "not rely on."
        )
    if controls:
        sentences.insert(
            1, f"That is apart from the controls: {listed(design.described(controls))}."
        )
    return sentences


def p_value_table(inference: Inference) -> Sheet:
    table = inference.p_values.rename(columns=TESTS).rename_axis("Variable").reset_index()
    return Sheet("P-values", table, dict.fromkeys(TESTS.values(), formats.p_value))


def interval_table(name: str, statistics: pd.DataFrame, level: float) -> Sheet:
    labels = {"coef": "Coefficient", "se": "Standard error", "t": "t", "p_value": "p"}
    labels |= {"lower": f"{formats.percent(1 - level)} interval from", "upper": "to"}
    table = statistics[list(labels)].rename(columns=labels).rename_axis("Variable").reset_index()
    return Sheet(name, table, {"t": formats.t_value, "p": formats.p_value})


def section(found: Inference, design: Design) -> Iterator[Block]:
    headline, *rest = summarize_inference(found, design)
    yield Heading("Inference")
    yield Text(headline, "answer")
    yield Text(" ".join([*rest, *found.notes]))
    yield p_value_table(found)
    yield GUIDE
    yield Text(
        f"These estimates, with {ERRORS[found.errors]} standard errors, come from one "
        "half of the rows, and their variables from the other. Each interval is valid by itself."
    )
    yield interval_table("Held-out estimates", found.held_out, found.tests.level)
    yield lambda: _figures(found)


def methods_sentences(found: Inference) -> Iterator[str]:
    yield (
        "P-values came from 50 random splits into a selecting and a testing half (Meinshausen, "
        f"Meier and Bühlmann, 2009), with {ERRORS[found.errors]} standard errors, at a "
        f"family-wise error rate of {formats.percent(found.tests.level)}."
    )
    if found.p_values["screen_and_clean"].notna().any():
        yield (
            "The false discovery rate was controlled by screening and cleaning (Bécu, "
            "Grandvalet, Ambroise and Dalmasso, 2015)."
        )


def brief(found: Inference, design: Design) -> Iterator[Text | Sheet]:
    yield Text(" ".join(summarize_inference(found, design)))
    yield p_value_table(found)
    yield Text(f"The last two columns are too small to report. {len(design.y):,} rows used.")
    yield Text(
        f"On one half of the rows, as selected on the other, with {ERRORS[found.errors]} errors:"
    )
    yield interval_table("Held-out estimates", found.held_out, found.tests.level)


def as_json(found: Inference) -> dict[str, Any]:
    tables = ("p_values", "held_out", "all_rows")
    return {"errors": found.errors} | {x: formats.by_row(getattr(found, x)) for x in tables}


def _figures(found: Inference) -> list["Figure"]:
    from solar_engine.reporting.figures.forest import forest_figure

    return [forest_figure(found.held_out, found.tests.level)]
