"""A class of rival models in words and tables."""

from collections.abc import Iterator
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from solar_engine.analysis.questions.alternatives import ONLY_NOISE, Alternatives
from solar_engine.analysis.stability import CLOSE_CORRELATION
from solar_engine.reporting import formats
from solar_engine.reporting.blocks import Block, Heading, Text
from solar_engine.reporting.sheet import Sheet
from solar_engine.tables.design import Design
from solar_engine.wording import counted, listed

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_NEARLY_EVERY = 0.8
_WORTH_NAMING = 0.1  # of the models
_RARELY_TOGETHER = 0.15  # of the rarer variable's models


def membership(models: pd.DataFrame) -> pd.DataFrame:
    """Models by variables, the commonest variable first."""
    table = pd.DataFrame([dict.fromkeys(names, 1) for names in models["variables"]]).fillna(0)
    return table[table.sum().sort_values(ascending=False, kind="stable").index].astype(int)


def model_table(models: pd.DataFrame) -> Sheet:
    table = pd.DataFrame(
        {
            "Model": models.index + 1,
            "Variables": models["variables"].map(lambda names: ", ".join(map(str, names))),
            "Size": models["size"],
            "R²": models["r2"],
            "Mean squared error": models["mse"],
        }
    )
    return Sheet("Rival models", table, {"R²": formats.share})


def short_model_table(models: pd.DataFrame) -> Sheet:
    """For lines of text, where the long names had best come last."""
    labels = {"R²": "R-squared", "Mean squared error": "MSE"}
    sheet = model_table(models)
    table = sheet.table[["Size", *labels, "Variables"]].rename(columns=labels)
    return Sheet(sheet.name, table, {"R-squared": formats.share})


def joint_counts(models: pd.DataFrame) -> pd.DataFrame:
    """How many models hold both variables; the diagonal counts each alone."""
    members = membership(models)
    return members.T @ members


def joint_table(models: pd.DataFrame) -> Sheet:
    table = joint_counts(models).reset_index(names="", allow_duplicates=True)
    return Sheet("Joint frequencies", table)


def stand_in_pairs(models: pd.DataFrame, design: Design) -> list[tuple[str, str, float]]:
    """Correlated variables that are each in many models, but hardly ever in the same one."""
    joint = joint_counts(models)
    names = [name for name in joint if joint.at[name, name] >= max(_WORTH_NAMING * len(models), 2)]
    places = {name: column for column, name in enumerate(design.names)}
    correlations = pd.DataFrame(design.X[:, [places[name] for name in names]], columns=names).corr()
    return [
        (a, b, correlations.at[a, b])
        for a, b in combinations(names, 2)
        if abs(correlations.at[a, b]) >= CLOSE_CORRELATION
        and joint.at[a, b] <= _RARELY_TOGETHER * min(joint.at[a, a], joint.at[b, b])
    ]


def summarize_alternatives(models: pd.DataFrame, design: Design) -> list[str]:
    shares, count = membership(models).mean(), counted(len(models), "model")
    if core := shares.index[shares >= _NEARLY_EVERY].tolist():
        sentences = [f"In nearly all of the {count}: {listed(core, 12)}."]
    else:
        sentences = [
            f"No variable is in nearly all of the {count}. The commonest is {shares.index[0]}, "
            f"in {shares.iloc[0]:.0%}."
        ]
    pairs = [
        f"{a} and {b} (correlation {np.round(r, 2):.2f})"
        for a, b, r in stand_in_pairs(models, design)
    ]
    if pairs:
        sentences.append(
            f"These stand in for one another, so the data cannot say which matters: "
            f"{'; '.join(pairs[:5])}"
            + (f"; and {counted(len(pairs) - 5, 'more pair')}." if len(pairs) > 5 else ".")
        )
    else:
        sentences.append("Within these models, no two variables clearly take turns.")
    sentences.append(
        "The errors are on the rows that chose the models, so compare them within a size only."
    )
    return sentences


def section(found: Alternatives, design: Design) -> Iterator[Block]:
    models = found.models
    headline, *rest = summarize_alternatives(models, design)
    yield Heading("Alternatives")
    yield from (Text(note, "warning") for note in found.notes if note == ONLY_NOISE)
    yield Text(headline, "answer")
    yield Text(" ".join([*rest, *(note for note in found.notes if note != ONLY_NOISE)]))
    yield lambda: _figures(models)
    yield model_table(models)


def methods_sentences(found: Alternatives) -> Iterator[str]:
    yield "Models that fit about as well were sought by simulated annealing (Nevo and Ritov, 2017)."


def brief(found: Alternatives, design: Design) -> Iterator[Text | Sheet]:
    yield Text(" ".join(summarize_alternatives(found.models, design)))
    yield short_model_table(found.models)
    yield Text(f"{len(design.y):,} rows used.")


def as_json(found: Alternatives) -> dict[str, Any]:
    return {"models": found.models.to_dict("records")}


def _figures(models: pd.DataFrame) -> list["Figure"]:
    from solar_engine.reporting.figures.alternatives import error_figure, map_figure, share_figure

    return [error_figure(models), share_figure(models), map_figure(models)]
