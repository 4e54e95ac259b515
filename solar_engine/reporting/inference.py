"""Valid p-values in words and tables."""

import pandas as pd

from solar_engine.analysis.inference import Inference
from solar_engine.reporting import formats
from solar_engine.reporting.sheet import Sheet
from solar_engine.tables.design import Design
from solar_engine.wording import counted, listed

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
