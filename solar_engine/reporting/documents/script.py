"""A Python file that repeats an analysis."""

from typing import Any

from solar_engine.analysis.record import AnalysisRecord
from solar_engine.analysis.running.analysis import Analysis

# Users' text enters only through `repr`, and never into a comment.
_SCRIPT = '''\
"""Repeats an analysis made with Solar. Run it with Python, where Solar is installed."""

import sys

from solar_engine import Analysis, read_table

# Give another path as the first argument if the data file has moved.
path = sys.argv[1] if len(sys.argv) > 1 else {path!r}
table = read_table(path{reading})

analysis = Analysis(
{settings})
results = analysis.run(table)

sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack a name's letters
print(results.rows_used, "rows used")
for name, model in results.methods.items():
    print(f"{{name}} ({r2} {{model.r2:.3f}}): {{model.selected}}")
for note in results.notes:
    print("Note:", note)
'''
_TABLE = """
tests = analysis.infer(table, level={level!r}, errors={errors!r}, complete_cases={complete_cases!r})
print(tests.rows_tested, "rows tested")
print(tests.table.to_string())
"""
_EFFECT = """
effect = analysis.effect(table, {request})
print("Effect:", effect.coef, "from", effect.lower, "to", effect.upper, "p =", effect.p_value)
if effect.by is not None:
    print(effect.by.to_string())
    print("The test of whether they differ: p =", effect.p_differ)
for warning in effect.warnings:
    print("Warning:", warning)
"""


def script_text(record: AnalysisRecord, path: str) -> str:
    reading = "".join(f", {name}={value!r}" for name, value in record.reading.items())
    settings = "".join(
        f"    {name}={value!r},\n" for name, value in changed_settings(record.analysis).items()
    )
    r2 = record.results.design.family.words.ascii_r2
    script = _SCRIPT.format(path=path, reading=reading, settings=settings, r2=r2)
    if found := record.answers.get("inference"):
        script += _TABLE.format(**vars(found.options))
    if found := record.answers.get("effect"):
        asked = (f"{name}={value!r}" for name, value in vars(found.request).items() if value)
        script += _EFFECT.format(request=", ".join(asked))
    return script


def changed_settings(analysis: Analysis) -> dict[str, Any]:
    """The analysis's arguments that differ from the defaults, and always its methods and seed."""
    defaults = vars(Analysis(target=""))
    return {
        name: list(value) if isinstance(value, tuple) else value
        for name, value in vars(analysis).items()
        if value != defaults[name] or name in ("methods", "seed")
    }
