"""The report's part on what the leading model says. It has no map, since a report is passed on."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import pandas as pd

from solar_engine.analysis.exploring.decomposition import Parts
from solar_engine.analysis.exploring.levels import ranked_levels
from solar_engine.analysis.exploring.periods import dates_of, index_over
from solar_engine.analysis.record import Work
from solar_engine.reporting.blocks import Block, Figures, Heading, Text
from solar_engine.reporting.exploring.effects import effect_table, effects_key
from solar_engine.reporting.exploring.levels import level_sentences, level_table
from solar_engine.reporting.exploring.views import index_sentences
from solar_engine.reporting.figures.exploring.effects import effect_figures
from solar_engine.reporting.figures.exploring.periods import index_figure

_IN_WORDS, _DRAWN, _AT_EACH_END = 20, 4, 10


def explored(work: Work) -> Iterator[Block]:
    parts = Parts.of(work.results.lead)
    if not (names := parts.ranked(work.unseen)):
        return
    yield Heading(f"What the model of {parts.model.label} says")
    if len(names) > _IN_WORDS:
        yield Text(f"These are the {_IN_WORDS} most important of its {len(names):,} columns.")
    yield effect_table(parts, names[:_IN_WORDS])
    yield Figures(partial(effect_figures, parts, names[:_DRAWN]), effects_key(parts))
    if shrunk := next((name for name in names if name in parts.shared), None):
        levels = ranked_levels(parts, shrunk)
        yield Text(" ".join(level_sentences(parts, shrunk, levels)))
        foot = []
        if len(levels) > 2 * _AT_EACH_END:
            foot = [f"The {_AT_EACH_END} at each end, of {len(levels):,} levels."]
            levels = pd.concat([levels[:_AT_EACH_END], levels[-_AT_EACH_END:]])
        yield replace(level_table(parts, levels), foot=foot)
    if (dates := dates_of(parts.design)) and (index := index_over(parts, dates[0])):
        yield Text(" ".join(index_sentences(parts, index)))
        yield Figures(lambda: [index_figure(parts, index)])
