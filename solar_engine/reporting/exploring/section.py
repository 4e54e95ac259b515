"""The report's part on what the leading model says. It has no map, since a report is passed on."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import pandas as pd

from solar_engine.analysis.exploring.decomposition import Decomposition
from solar_engine.analysis.exploring.levels import ranked_levels
from solar_engine.analysis.exploring.periods import dates_of, index_over
from solar_engine.analysis.record import AnalysisRecord
from solar_engine.reporting.blocks import Block, Figures, Heading, Text
from solar_engine.reporting.exploring.effects import effect_table, effects_key
from solar_engine.reporting.exploring.levels import level_sentences, level_table
from solar_engine.reporting.exploring.views import index_sentences
from solar_engine.reporting.figures.exploring.effects import effect_figures
from solar_engine.reporting.figures.exploring.periods import index_figure

_IN_WORDS, _DRAWN, _AT_EACH_END = 20, 4, 10


def explored(record: AnalysisRecord) -> Iterator[Block]:
    """The report's blocks on the leading model's effects, ranked levels and index over time."""
    decomposition = Decomposition.of(record.results.lead)
    if not (names := decomposition.ranked(record.unseen)):
        return
    yield Heading(f"What the model of {decomposition.model.label} says")
    if len(names) > _IN_WORDS:
        yield Text(f"These are the {_IN_WORDS} most important of its {len(names):,} columns.")
    yield effect_table(decomposition, names[:_IN_WORDS])
    yield Figures(
        partial(effect_figures, decomposition, names[:_DRAWN]), effects_key(decomposition)
    )
    if shrunk := next((name for name in names if name in decomposition.shared), None):
        levels = ranked_levels(decomposition, shrunk)
        yield Text(" ".join(level_sentences(decomposition, shrunk, levels)))
        foot = []
        if len(levels) > 2 * _AT_EACH_END:
            foot = [f"The {_AT_EACH_END} at each end, of {len(levels):,} levels."]
            levels = pd.concat([levels[:_AT_EACH_END], levels[-_AT_EACH_END:]])
        yield replace(level_table(decomposition, levels), foot=foot)
    if (dates := dates_of(decomposition.design)) and (index := index_over(decomposition, dates[0])):
        yield Text(" ".join(index_sentences(decomposition, index)))
        yield Figures(lambda: [index_figure(decomposition, index)])
