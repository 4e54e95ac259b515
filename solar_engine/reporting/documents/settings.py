"""Tables of the settings, versions and variable names that it takes to repeat an analysis."""

from collections.abc import Iterator, Mapping, Sequence

import pandas as pd

from solar_engine.analysis.record import AnalysisRecord
from solar_engine.analysis.registry import METHODS
from solar_engine.analysis.versions import versions
from solar_engine.families import companions
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.documents.script import changed_settings
from solar_engine.tables.study.choices import EVERY
from solar_engine.wording import capital, listed

# The other settings' names say enough.
_LABELS = {
    "target": "response",
    "exclude": "left out",
    "include": "used despite a doubt",
    "categories": "read as categories",
    "missing": "missing values",
    "log": "logarithms",
    "roots": "square roots",
    "keep": "controls",
    "validation": "rows to test on",
    "order_by": "rows ordered by",
    "split_by": "rows grouped by",
    "group_levels": "levels selected together",
    "column_groups": "columns selected together",
    "shrink": "shrunk",
    "straight": "always straight",
    "cap": "capped",
    "family": "model",
    "positive": "the event",
    **{option: companion.noun for option, (companion, _) in companions().items()},
    "ordered": "scored in order",
    "where": "rows kept",
    "reference": "reference levels",
    "seed": "random seed",
}
_WORDS = {EVERY: "every column that suits", "\t": "tab", " ": "space", "": "empty"}


def settings_tables(record: AnalysisRecord) -> Iterator[DisplayTable]:
    analysis, settings = record.analysis, changed_settings(record.analysis)
    settings["methods"] = [METHODS[name].label for name in analysis.methods]
    if analysis.options:
        settings["options"] = {METHODS[x].label: own for x, own in analysis.options.items()}
    if analysis.family:
        settings["family"] = record.results.design.family.words.regression
    settings |= {f"formula for {name}": x for name, x in settings.pop("computed", {}).items()}
    facts = {
        "File": record.file_name,
        **{capital(_LABELS.get(name, name)): value for name, value in settings.items()},
        **{f"Reading: {name.replace('_', ' ')}": value for name, value in record.reading.items()},
        "Software": listed((f"{name} {number}" for name, number in versions().items()), 99),
    }
    rows = [(name, _in_words(value)) for name, value in facts.items()]
    yield DisplayTable("Settings and versions", pd.DataFrame(rows, columns=["Name", "Value"]))
    if record.names:
        names = pd.DataFrame(
            {"In this report": record.names.values(), "In the file": list(record.names)}
        )
        yield DisplayTable("Names of the variables", names)


def _in_words(value: object) -> str:
    if isinstance(value, str):
        return _WORDS.get(value, value)
    if isinstance(value, Mapping):
        return "; ".join(f"{name}: {_in_words(own)}" for name, own in value.items())
    if isinstance(value, Sequence):
        is_nested = any(isinstance(item, list | tuple) for item in value)
        return ("; " if is_nested else ", ").join(map(_in_words, value)) or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "automatic" if value is None else str(value)
