"""Results for the command line: as text, and as JSON."""

import shlex
import textwrap
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from solar_engine.analysis.explaining.ratios import POINTS_KEY
from solar_engine.analysis.explaining.registry import FIGURES, figures_in
from solar_engine.analysis.explaining.table import TermTable
from solar_engine.analysis.questions.question import Noted
from solar_engine.analysis.running.results import MethodResult, Results
from solar_engine.analysis.validating.verdict import Verdict
from solar_engine.columns import columns_of
from solar_engine.messages import Message, Remedy, warnings_among
from solar_engine.reporting import formats, probabilities
from solar_engine.reporting.data_tables import column_table
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.findings import lead_sentences
from solar_engine.reporting.formats import by_row
from solar_engine.reporting.questions import words_for
from solar_engine.reporting.row_counts import row_sentence
from solar_engine.reporting.summary import summarize
from solar_engine.reporting.tables import (
    VARIABLE,
    comparison,
    error_table,
    figure_table,
    scoreboard,
)
from solar_engine.simulation.study import Study
from solar_engine.tables.design import Design
from solar_engine.tables.reading import Table
from solar_engine.tables.study.choices import COLUMN_LISTS, Choices
from solar_engine.tables.study.formulas import written
from solar_engine.tables.study.roles import reason_to_leave_out
from solar_engine.wording import capital, counted

_ROW_FLAGS = {"skip_rows": "skip-row", "keep_rows": "keep-row"}
_MOST_ROWS = 70


def results_as_json(results: Results, seed: int, errors: pd.DataFrame | None) -> dict[str, Any]:
    extra = {} if errors is None else {"prediction_error": by_row(errors)}
    choices, terms = results.design.plan.choices, TermTable(results)
    return extra | {
        "family": choices.family,
        "positive": choices.positive,
        "rows_used": results.rows_used,
        "seed": seed,
        "notes": results.notes,
        "warnings": results.warnings,
        "failures": results.failures,
        **(probabilities.as_json(terms) if terms.known.is_ready else {}),
        "methods": {
            name: {
                "selected": model.selected,
                "block_only": model.block_only,
                "coefficients": model.coefficients,
                "intercept": model.intercept,
                "r2": model.r2,
                **_ratios_as_json(model),
                **_figures_as_json(terms, model),
            }
            for name, model in results.methods.items()
        },
    }


def _ratios_as_json(model: MethodResult) -> dict[str, Any]:
    """A model's ratios for one unit more, with its AUC or concordance; none for a number."""
    if not model.design.family.ratio:
        return {}
    with np.errstate(over="ignore"):
        ratios = np.exp(pd.DataFrame([model.coefficients], ["ratios"], dtype=float))
    ranking = by_row(pd.DataFrame([model.discrimination], ["seen"]))["seen"]
    return by_row(ratios) | ranking


def _figures_as_json(terms: TermTable, model: MethodResult) -> dict[str, Any]:
    """The terminal's figures that this model has, each by selected variable."""
    names = [x.name for x in figures_in("terminal") if terms.has(x.name, model).any()]
    columns = np.sort(model.fit.columns)
    figures = [terms.values(name, model, columns).tolist() for name in names]
    return by_row(pd.DataFrame(figures, names, [terms.design.names[j] for j in columns]))


def results_as_text(
    results: Results, seed: int, errors: pd.DataFrame | None, verdict: Verdict | None = None
) -> str:
    terms = TermTable(results)
    models, family = terms.models, results.design.family
    coefficients = replace(comparison(terms, with_intercept=True), blank=".")
    cells = coefficients.cells[[VARIABLE, *(model.label for model in models)]]
    scores, starred = scoreboard(models, {}).cells, ""
    for model in models:
        is_member = cells[VARIABLE].isin(model.block_only)
        cells.loc[is_member, model.label] += "*"
        if is_member.any():
            starred = " A star means selected only as a member of a block, and not counted."
    rows = [
        list(cells),
        *cells.to_numpy().tolist(),
        ["", *("" for _ in models)],
        ["Number selected", *scores["Selected"]],
        *_fit_rows(models),
    ]
    table = _aligned(rows, [False, *(True for _ in models)])
    footer = f"{results.rows_used:,} rows used, seed {seed}. A dot means not selected.{starred}"
    if any(len(model.terms) + len(model.block_only) != len(model.selected) for model in models):
        footer += " A category counts once, and controls do not count."
    if family.ratio:
        footer += (
            f" A coefficient is the logarithm of the {family.ratio} for one unit more. The fit "
            "under them is that of the rows used, and flatters"
            f"{'; --error cv gives it on unseen rows' if errors is None else ''}."
        )
    parts = [*_known_as_text(terms), _wrapped(" ".join(summarize(results, verdict)))]
    parts += [_figures_as_text(terms), table]
    parts += [_wrapped(footer), _wrapped(row_sentence(results.design))]
    if errors is not None:
        shown = error_table(errors, family)
        names = [name.removesuffix(" on unseen rows") for name in shown.table.columns[1:]]
        head = ["On unseen rows", *(["RMSE", "R-squared"] if family.is_least_squares else names)]
        parts.append(_aligned([head, *shown.lines], shown.is_numeric))
    return "\n\n".join(filter(None, [*parts, _notes(results.notes, results.design.plan.choices)]))


def _known_as_text(terms: TermTable) -> list[str]:
    """The sentences on what matters, the variables' probabilities, and any sets of several."""
    if not (sentences := lead_sentences(terms)):
        return []
    shown = probabilities.probability_table(terms)
    if not len(shown.table):
        return [_wrapped(" ".join(sentences))]
    parts = [_wrapped(" ".join(sentences)), _table_text(shown, _MOST_ROWS)]
    return [*parts, _wrapped(" ".join([*shown.foot, *probabilities.set_sentences(terms)]))]


def _fit_rows(models: list[MethodResult]) -> list[list[str]]:
    family = models[0].design.family
    words, rows = family.words, []
    if words.ranking:
        rows.append([capital(words.ranking), *(formats.share(x.measure) for x in models)])
    if words.is_r2_usual:
        rows.append([capital(words.ascii_r2), *(formats.share(x.r2) for x in models)])
    return rows


def _figures_as_text(terms: TermTable) -> str:
    """The leading model's ratios and the terminal's other figures, a line to a term or level."""
    lead, family = terms.lead, terms.design.family
    figures = [*(FIGURES[x] for x in ("effect", "points") if family.ratio), *figures_in("terminal")]
    if not figures or not lead.terms:
        return ""
    rows = []
    for term in lead.terms:
        levels = [j for j in term.span if j in lead.slopes] if term.has_levels else []
        rows += terms.rows.at(levels) or [terms.rows.of_term(term)]
    shown = figure_table("Figures", terms, rows, figures)
    keys = [POINTS_KEY] if family.has_points else []
    keys += [f"{x.label}: {x.help}" for x in figures_in("terminal") if terms.source(x.name)]
    parts = [_table_text(shown), _wrapped(" ".join(keys))]
    return "\n\n".join(filter(None, parts)) if len(shown.table.columns) > 1 else ""


def table_as_json(table: Table) -> dict[str, Any]:
    columns = []
    for name, column in columns_of(table.frame).items():
        with np.errstate(all="ignore"):
            mean = column.present.sum() / np.float64(len(column.present))
        columns.append(
            {
                "name": name,
                "type": column.kind,
                "missing": int(column.is_missing.sum()),
                "mean": float(mean) if column.kind == "number" and np.isfinite(mean) else None,
                "left_out": reason_to_leave_out(column),
                **({"label": table.labels[name]} if name in table.labels else {}),
            }
        )
    rows = len(table.frame)
    return {"rows": rows, "columns": columns, "notes": table.notes, "warnings": table.doubts}


def table_as_text(table: Table) -> str:
    described = column_table(columns_of(table.frame), labels=table.labels)
    size = f"{counted(len(table.frame), 'row')} and {counted(len(described.table), 'column')}."
    parts = [size, _table_text(described), _notes(table.notes)]
    return "\n\n".join(filter(None, parts))


def answers_as_json(answers: Mapping[str, Noted], design: Design, table: Table) -> dict[str, Any]:
    notes = _all_notes(answers, design, table)
    record = {"rows_used": len(design.y), "notes": notes, "warnings": warnings_among(notes)}
    for question, found in answers.items():
        record |= words_for(question).as_json(found)
    return record


def answers_as_text(answers: Mapping[str, Noted], design: Design, table: Table) -> str:
    parts = [
        _table_text(block) if isinstance(block, DisplayTable) else _wrapped(block.text)
        for question, found in answers.items()
        for block in words_for(question).brief(found, design)
    ]
    notes = _notes(_all_notes(answers, design, table), design.plan.choices)
    return "\n\n".join(filter(None, [*parts, _wrapped(row_sentence(design, answers)), notes]))


def _all_notes(answers: Mapping[str, Noted], design: Design, table: Table) -> list[Message]:
    return [*table.notes, *design.notes, *(x for found in answers.values() for x in found.notes)]


def study_as_text(study: Study, about: dict[str, Any], tables: list[DisplayTable]) -> str:
    heading = (
        f"{study.title}: {counted(about['repeats'], 'simulated data set')}, {about['settings']}."
    )
    texts = [_table_text(table, _MOST_ROWS) for table in tables]
    legend = "A column ending in _se is the Monte Carlo error. Any second table is of one data set."
    return "\n\n".join([_wrapped(heading), _wrapped(study.explanation), *texts, legend])


def _notes(notes: list[Message], choices: Choices | None = None) -> str:
    """The notes as text, with the warnings last, where the eye rests."""
    lines = []
    for note in sorted(notes, key=lambda note: note.severity == "warning"):
        kind = "WARNING" if note.severity == "warning" else "Note"
        lines.append(_wrapped(f"{kind}: {note}", indent="  "))
        for remedy in note.remedies:
            if flags := _as_flags(remedy, choices):  # never wrapped, so that they can be copied
                lines.append(_printable(f"  {remedy.label}: {flags}"))
    return "\n".join(lines)


def _as_flags(remedy: Remedy, choices: Choices | None) -> str:
    """The flags for a remedy; empty unless adding flags to the command is all that it takes."""
    pairs = _setting_flags(remedy, choices)
    if (
        pairs is None
        or remedy.reading.keys() - {"missing_codes", *_ROW_FLAGS}
        or remedy.request.keys() - {"after"}
    ):
        return ""
    pairs += [("after", name) for name in remedy.request.get("after", ())]
    for name, codes in remedy.reading.get("missing_codes", {}).items():
        pairs += [("missing-code", f"{name}={code}") for code in codes]
    for option, flag in _ROW_FLAGS.items():
        pairs += [(flag, str(row)) for row in remedy.reading.get(option, ())]
    return " ".join(
        f"--{flag}{'=' if value.startswith('-') else ' '}{shlex.quote(value)}"
        for flag, value in pairs
    )


def _setting_flags(remedy: Remedy, choices: Choices | None) -> list[tuple[str, str]] | None:
    """Each flag and its value for a remedy's changes of settings; None if one has no such flag."""
    if not (remedy.settings or remedy.add or remedy.remove):
        return []
    if choices is None:
        return None
    pairs = []
    for setting, new in remedy.changed_settings(vars(choices)).items():
        old = getattr(choices, setting)
        if new == (list(old) if setting in COLUMN_LISTS else old):
            continue
        if setting == "computed" and old.items() <= new.items():
            pairs += [("compute", f"{written.name(x)}={new[x]}") for x in new if x not in old]
        elif setting == "split_by" and new:
            pairs.append(("split-by", new))
        elif setting == "categories" and set(old) <= set(new):
            pairs += [("type", f"{x}=category") for x in new if x not in old]
        elif setting in ("cap", "exclude", "include", "shrink") and set(old) <= set(new):
            # One --shrink turns off those that --suggested made, so all are named.
            pairs += [(setting, x) for x in new if x not in old or setting == "shrink"]
        else:
            return None
    return pairs


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(_printable(text), 100, subsequent_indent=indent)


def _table_text(shown: DisplayTable, most_rows: int | None = None) -> str:
    """A table as aligned text. Beyond `most_rows`, its middle is left out."""
    rows = shown.lines
    if most_rows and len(rows) > most_rows:
        rows[most_rows // 2 : -most_rows // 2] = [["..."] * len(shown.table.columns)]
    return _aligned([list(shown.table), *rows], shown.is_numeric)


def _aligned(rows: list[list[str]], is_numeric: list[bool]) -> str:
    """Rows of cells as lines of text, with numbers to the right and text to the left."""
    cells = pd.DataFrame(rows).map(_printable)
    widths = cells.map(len).max()
    return "\n".join(
        "  ".join(
            cell.rjust(width) if to_right else cell.ljust(width)
            for cell, width, to_right in zip(row, widths, is_numeric, strict=True)
        ).rstrip()
        for row in cells.to_numpy()
    )


def _printable(text: str) -> str:
    """Text with spaces for its control codes, which must not drive the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
