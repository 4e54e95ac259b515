"""The models that fit about as well as the best one, in words and tables."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from solar_engine.alternatives.search import MOST_OF_A_SIZE
from solar_engine.alternatives.window import ODDS, WIDTH, stand_ins
from solar_engine.analysis.explaining.table import TermTable
from solar_engine.analysis.knowing.findings import Finding, findings
from solar_engine.analysis.questions.alternatives import Alternatives
from solar_engine.analysis.validating.stability import CLOSE_CORRELATION
from solar_engine.messages import warnings_among
from solar_engine.reporting import formats
from solar_engine.reporting.blocks import Block, Figures, Heading, Text
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.findings import phrase
from solar_engine.reporting.overview import Line, Overview
from solar_engine.reporting.rival_models import (
    MOST_REPEATED,
    differences_between,
    joint_counts,
    left_unsaid,
    membership,
    model_labels,
    shared,
)
from solar_engine.tables.design import Design
from solar_engine.wording import counted, listed

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_MOST_PAIRS, _MOST_NAMED = 3, 3


def beside(found: Alternatives, table: TermTable) -> Alternatives:
    """The rival models with what a comparison knows of the terms, so that the two agree."""
    columns = np.arange(table.rows.n_columns)
    near = [
        Finding(list(line.rows), "unconfirmed", line.probability, np.nan)
        for line in Overview(table).near_sets()
    ]
    return replace(
        found,
        findings=[x for x in findings(table) if x.standing != "shrunk"] + near,
        probabilities=table.values("probability", table.lead, columns),
    )


def with_findings(answers: Mapping[str, Any], table: TermTable) -> dict[str, Any]:
    """The questions' answers, with any rival models set `beside` the comparison."""
    return {k: beside(x, table) if isinstance(x, Alternatives) else x for k, x in answers.items()}


def sets_of(found: Alternatives, design: Design) -> dict[str, list[str]]:
    """The columns of each finding that has several members, by its name on the Compare page."""
    sets = (x for x in found.findings if len(x.members) > 1)
    return {Line(x.members).name: _columns(x, design) for x in sets}


def _columns(finding: Finding, design: Design) -> list[str]:
    return [design.names[column] for row in finding.members for column in row.span]


def model_table(found: Alternatives) -> DisplayTable:
    models = found.models
    table = pd.DataFrame(
        {
            "Model": models.index + 1,
            "Size": models["size"],
            "R²": models["r2"],
            "Mean squared error": models["mse"],
            "Variables": model_labels(models),
        }
    )
    if found.selected and any(
        marks := [x == found.selected.variables for x in models["variables"]]
    ):
        table.insert(1, "Selected by", [found.selected.label if mark else "" for mark in marks])
    return DisplayTable("Rival models", table, {"R²": formats.share})


def short_model_table(found: Alternatives) -> DisplayTable:
    """The table of rival models with fewer columns and ASCII headings, for a terminal."""
    labels = {"R²": "R-squared", "Mean squared error": "MSE"}
    full = model_table(found)
    table = full.table[["Size", *labels, "Variables"]].rename(columns=labels)
    return DisplayTable(full.name, table, {"R-squared": formats.share})


def joint_table(models: pd.DataFrame) -> DisplayTable:
    table = joint_counts(models).reset_index(names="", allow_duplicates=True)
    return DisplayTable("Joint frequencies", table)


def stand_in_pairs(found: Alternatives, design: Design) -> list[tuple[str, str, float]]:
    """The pairs of variables that replace one another among the models, with their correlation.

    Only the good models count, whichever are shown, since poor ones make false pairs.
    """
    places = {name: column for column, name in enumerate(design.names)}
    chosen = found.selected.variables if found.selected else ()
    selected, *good = (
        frozenset(places[name] for name in names)
        for names in [chosen, *found.good_models(design)["variables"]]
    )
    pairs = stand_ins(design.problem, good, selected, CLOSE_CORRELATION)
    return [(design.names[a], design.names[b], correlation) for a, b, correlation in pairs]


def summarize_alternatives(found: Alternatives, design: Design) -> list[str]:
    parts = _on_the_class, _on_the_findings, _on_stand_ins, _on_the_selected
    return [sentence for part in parts for sentence in part(found, design)]


def _on_the_findings(found: Alternatives, design: Design) -> Iterator[str]:
    """Sentences on where these models part from the probabilities, which weigh all models."""
    if found.probabilities is None:
        return
    members = membership(found.models)
    sure = [x for x in found.findings if x.standing != "unconfirmed"]
    if rare := [
        phrase(x)
        for x in sure
        if members.reindex(columns=_columns(x, design), fill_value=0).any(axis=1).mean() <= 0.5
    ]:
        yield (
            f"This search does not rule out what it often leaves out: {listed(rare, _MOST_NAMED)}. "
            "It tries few sizes, and charges heavily for each variable."
        )
    held = {name for x in found.findings for name in _columns(x, design)}
    probabilities = dict(zip(design.names, found.probabilities, strict=True))
    common = members.columns[members.mean() > 0.5]
    if doubtful := [x for x in common if x not in held and probabilities[x] < 0.5]:
        names = listed(
            (f"{x} ({formats.probability(probabilities[x])})" for x in doubtful), _MOST_NAMED
        )
        yield f"Common here, but with a low probability once all models are weighed: {names}."


def _on_stand_ins(found: Alternatives, design: Design) -> Iterator[str]:
    """Sentences on the comparison's sets, and on other pairs that replace one another here."""
    if sets := [x for x in found.findings if len(x.members) > 1]:
        names = "; ".join(listed(x.names, _MOST_NAMED + 1) for x in sets[:_MOST_NAMED])
        more = f"; and {counted(rest, 'more set')}" if (rest := len(sets[_MOST_NAMED:])) else ""
        yield f"The data cannot say which member of a set matters: {names}{more}."
    held = {name for x in found.findings for name in _columns(x, design)}
    every_pair = stand_in_pairs(found, design)
    pairs = [f"{a} and {b} (correlation {r:.2f})" for a, b, r in every_pair if not {a, b} & held]
    if len(pairs) > _MOST_PAIRS + 1:
        pairs[_MOST_PAIRS:] = [f"and {len(pairs) - _MOST_PAIRS} more pairs"]
    if pairs and sets:
        yield f"These also stand in for one another: {'; '.join(pairs)}."
    elif pairs:
        yield (
            "These stand in for one another, so the data cannot say which matters: "
            f"{'; '.join(pairs)}."
        )
    elif len(found.models) > 1 and not (sets or every_pair):
        yield "No two variables are clearly interchangeable."


def _on_the_class(found: Alternatives, design: Design) -> Iterator[str]:
    """Sentences on how many rival models there are, and which variables they share."""
    models, core = found.models, shared(found.models)
    members = membership(models)
    sets = [
        phrase(x)
        for x in found.findings
        if len(models) > 1
        and set(own := _columns(x, design)).isdisjoint(core)
        and members.reindex(columns=own, fill_value=0).any(axis=1).all()
    ]
    names = listed([*design.described(core), *sets], 12)
    if len(models) == 1 and not core:
        yield "No set of variables that was found does better than none, allowing for its size."
        return
    if found.is_by_size:
        yield f"The best of each size: {counted(len(models), 'model')}, not all of them good."
    elif len(models) == 1:
        yield "One model stands alone: no other that was found fits about as well."
    else:
        lead = "At least " if _is_cut_short(found) else ""
        yield f"{lead}{len(models):,} models fit about equally well."
    if len(models) == 1:
        yield f"It has {names}."
    elif len(core) > MOST_REPEATED:
        others = counted(members.shape[1] - len(core), "other")
        yield f"Those found share {len(core)} variables, and differ in {others}."
    elif core or sets:
        yield f"In all of them: {names}."
    else:
        shares = members.mean()
        yield (
            f"No variable is in all of them. The commonest is {shares.index[0]}, "
            f"in {shares.iloc[0]:.0%}."
        )


def _on_the_selected(found: Alternatives, design: Design) -> Iterator[str]:
    """A sentence on how the selection method's own model compares with the rivals."""
    if (selected := found.selected) is None or not selected.variables:
        return
    whose = f"{selected.label}'s model of {counted(len(selected.variables), 'variable')}"
    good, shown = found.good_models(design), set(found.models["variables"])
    if selected.variables not in set(good["variables"]):
        changes = differences_between(
            selected.variables, good["variables"][0], lambda x: listed(design.described(x))
        )
        yield (
            f"{whose} scores less well on these rows (R² {formats.share(selected.r2)}, against "
            f"{formats.share(good['r2'][0])} for the best, which is that model "
            f"{changes}). A search flatters its "
            "winners, so they need not predict new rows better."
        )
    elif selected.variables in shown:
        yield f"That is {whose}." if len(shown) == 1 else f"{whose} is one of them."
    elif shown.isdisjoint(good["variables"]):
        yield f"But {whose}, which your settings leave out, is clearly better."
    else:
        yield f"{whose}, which your settings leave out, does about as well."


def _is_cut_short(found: Alternatives) -> bool:
    """Whether good models may be missing, since the search kept as many of one size as it can."""
    if found.is_by_size or found.criterion is None:
        return bool(found.models["size"].value_counts().max() >= MOST_OF_A_SIZE)
    scores = found.criterion.scores(found.found)
    counts = found.found["size"][scores <= scores.min() + WIDTH].value_counts()
    return bool(counts.max() >= MOST_OF_A_SIZE)


def how_judged(found: Alternatives) -> str:
    sizes, models = found.found["size"], found.models
    sentences = [f"Models of {sizes.min()} to {sizes.max()} variables were compared."]
    if sizes.min() == sizes.max():
        sentences = [f"Models of {counted(sizes.min(), 'variable')} were compared."]
    if found.is_by_size:
        sentences.append("The errors are on the rows that chose the models, and favour large ones.")
    else:
        sentences.append(
            f"“About as well” means odds of at most {ODDS} to 1 against a model beside the best, "
            "by an information criterion that charges for each variable. A model that only adds "
            "variables to a better one is left out."
        )
        if models["size"][0] == sizes.max() > sizes.min():
            sentences.append("The best has the largest of these sizes; a larger may do better.")
        elif models["size"][0] == sizes.min() > 1:
            sentences.append("The best has the smallest of these sizes; a smaller may do better.")
    if _is_cut_short(found):
        sentences.append(f"At most {MOST_OF_A_SIZE} models of a size are kept.")
    return " ".join(sentences)


def fine_print(found: Alternatives) -> str:
    """How the models were judged, followed by the notes that are not warnings."""
    return " ".join([how_judged(found), *(x for x in found.notes if x.severity != "warning")])


def shared_sentences(models: pd.DataFrame) -> list[str]:
    """A sentence listing the shared variables that the models' labels omit, if there are any."""
    core = left_unsaid(models)
    return [f"The {len(core)} shared variables are {listed(core, len(core))}."] if core else []


def section(found: Alternatives, design: Design) -> Iterator[Block]:
    headline, *rest = summarize_alternatives(found, design)
    yield Heading("Alternatives")
    yield from (Text(note, "warning") for note in warnings_among(found.notes))
    yield Text(headline, "answer")
    yield Text(" ".join([*rest, fine_print(found)]))
    yield Figures(lambda: _figures(found, design))
    yield from map(Text, shared_sentences(found.models))
    yield model_table(found)


def methods_sentences(found: Alternatives) -> Iterator[str]:
    yield "Models that fit about as well were sought by simulated annealing (Nevo and Ritov, 2017)."
    if found.criterion and not found.is_by_size:
        yield (
            f"Those within Occam's window, at odds of {ODDS} to 1, were kept, by an information "
            f"criterion with a penalty of {found.criterion.penalty:.1f} for each variable."
        )


def brief(found: Alternatives, design: Design) -> Iterator[Text | DisplayTable]:
    yield Text(" ".join(summarize_alternatives(found, design)))
    yield from map(Text, shared_sentences(found.models))
    yield short_model_table(found)
    yield Text(f"{how_judged(found)} {len(design.y):,} rows used.")


def as_json(found: Alternatives) -> dict[str, Any]:
    selected = asdict(found.selected) if found.selected else None
    return {"models": found.models.to_dict("records"), "selected": selected}


def _figures(found: Alternatives, design: Design) -> list["Figure"]:
    from solar_engine.reporting.figures.alternatives import error_figure, map_figure, share_figure

    drawn = [share_figure, map_figure] if len(found.models) > 1 else []
    return [*(draw(found.models, sets_of(found, design)) for draw in drawn), error_figure(found)]
