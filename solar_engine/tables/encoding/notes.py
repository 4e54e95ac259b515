"""What the user should know about how the columns became terms."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from solar_engine.columns import Column, date_text
from solar_engine.families import implied_family
from solar_engine.messages import Message
from solar_engine.runtime.arrays import Floats
from solar_engine.tables import remedies
from solar_engine.tables.encoding.encoders.absorbed import Absorbed
from solar_engine.tables.encoding.encoders.indicators import (
    MISSING,
    OTHER,
    Indicators,
    fewest_rows_for_a_level,
)
from solar_engine.tables.encoding.encoders.quantity import Quantity
from solar_engine.tables.encoding.encoders.shrunk import Shrunk
from solar_engine.tables.encoding.encoding import Encoding
from solar_engine.tables.study import roles
from solar_engine.tables.study.choices import Choices
from solar_engine.tables.study.shrinking import MANY_LEVELS
from solar_engine.wording import counted, figure, listed, named, quoted

_MOST_LISTED, _MOST_CAPS = 3, 20


def encoding_notes(encoding: Encoding, columns: Mapping[str, Column], y: Floats) -> list[Message]:
    notes, fewest = _imputation_notes(encoding), fewest_rows_for_a_level(len(y))
    categories = [e for e in encoding.encoders if isinstance(e, Indicators)]
    if categories:
        references = (f"{quoted(e.column)} with {quoted(e.reference)}" for e in categories)
        notes.append(
            Message.note(
                "reference-levels",
                "Each level of a category is compared with its reference level: "
                f"{listed(references, most=100)}. A level that is not selected joins it.",
                columns=(e.column for e in categories),
            )
        )
    notes += [_intercept_note(x, columns[x.column]) for x in encoding.intercepts]
    if pools := [e for e in categories if e.pooled]:
        sizes = (f"{quoted(e.column)} ({counted(len(e.pooled), 'level')})" for e in pools)
        notes.append(
            Message.note(
                "pooled-levels",
                f"Levels with under {fewest} rows are pooled as {OTHER} in {listed(sizes)}.",
                columns=(e.column for e in pools),
            )
        )
    if incomplete := [e.column for e in categories if None in (*e.levels, *e.pooled)]:
        notes.append(
            Message.note(
                "missing-level",
                f"An empty cell counts as the level {MISSING} in {named(incomplete)}.",
                columns=incomplete,
            )
        )
    for encoder in categories:
        column = columns[encoder.column]
        counts = dict(zip(column.levels, column.level_counts, strict=True))
        rare = [level for level in encoder.levels if level and counts[level] < fewest]
        if len(rare) == 1:
            notes.append(
                Message.note(
                    "rare-level",
                    f"In {quoted(column.name)}, {quoted(rare[0])} has only "
                    f"{counted(counts[rare[0]], 'row')}. Check that it is not a misspelling.",
                    columns=[column.name],
                )
            )
        known = {encoder.reference, *encoder.levels, *encoder.pooled}
        sizes_of = [*counts.items(), (None, column.is_missing.sum())]
        for level in (x for x, n in sizes_of if n == 1 and x not in known):
            notes.append(
                Message.note(
                    "lone-level",
                    f"In {quoted(column.name)}, only one row is "
                    f"{quoted(level) if level else 'empty'}. No variable can rest on one row, so "
                    f"it counts as {quoted(encoder.reference)}.",
                    "Check that it is not a misspelling." if level else "",
                    columns=[column.name],
                )
            )
        if column.merged:
            notes.append(
                Message.note(
                    "merged-spellings",
                    f"In {quoted(column.name)}, spellings that differ only in case, spacing or a "
                    f"final full stop are merged into {named(column.merged)}.",
                    columns=[column.name],
                )
            )
    for dates in encoding.encoders:
        if isinstance(dates, Quantity) and dates.first_date is not None:
            start = date_text(dates.first_date)
            notes.append(
                Message.note(
                    "time-trend",
                    f"{quoted(dates.column)} is a time trend, in years since {start}.",
                    columns=[dates.column],
                )
            )
    return notes


def capped_counts(encoding: Encoding, columns: Mapping[str, Column]) -> dict[str, int]:
    """For each column with a cap, the number of cells that the cap changes."""
    capped = (x for x in encoding.encoders if isinstance(x, Quantity) and x.is_capped)
    pairs = ((x, columns[x.column].present) for x in capped)
    return {x.column: int((x.capped(values) != values).sum()) for x, values in pairs}


def cap_notes(encoding: Encoding, columns: Mapping[str, Column]) -> list[Message]:
    changed, untouched = {}, []
    for name, count in capped_counts(encoding, columns).items():
        if count:
            capped = encoding.term_of(name).learnt.capped(columns[name].present)
            bounds = f"{figure(capped.min())} to {figure(capped.max())}"
            changed[name] = f"{quoted(name)} ({counted(count, 'cell')}; now {bounds})"
        else:
            untouched.append(name)
    notes = []
    if changed:
        notes.append(
            Message.note(
                "capped",
                "Values far out were capped at the nearest ordinary value of their column: "
                f"{listed(changed.values(), _MOST_CAPS)}.",
                columns=changed,
            )
        )
    if untouched:
        notes.append(
            Message.note(
                "nothing-to-cap",
                f"No value is far enough out to be capped in {named(untouched)}. New rows are held "
                "to the fitted range.",
                columns=untouched,
            )
        )
    return notes


def curve_notes(encoding: Encoding, choices: Choices) -> list[Message]:
    curves = dict.fromkeys(term.sources[0] for term in encoding.terms.curves)
    notes = []
    if curves:
        notes.append(
            Message.note(
                "curves",
                f"Curves are allowed in {named(curves)}: natural cubic splines with up to five "
                "knots, which go on straight beyond the outer ones.",
                columns=curves,
            )
        )
    if straight := [name for name in choices.curves if name not in curves]:
        notes.append(
            Message.note(
                "no-curves",
                f"No curves for {named(straight)}: too few rows, or distinct values.",
                columns=straight,
            )
        )
    return notes


def _intercept_note(encoder: Absorbed, column: Column) -> Message:
    start = f"Each of the {len(encoder.levels):,} levels of {quoted(encoder.column)} has"
    empty = "" if column.is_complete else " A row without one counts as from a new level."
    if isinstance(encoder, Shrunk):
        return Message.note(
            "random-intercepts",
            f"{start} a random intercept in every model: the fewer its rows, the more it is pulled "
            f"towards the mean.{empty}",
            columns=[encoder.column],
        )
    return Message.note(
        "fixed-intercepts",
        f"{start} its own intercept. These are not listed, but R² and the predictions include "
        "them. Other effects come only from differences within a level.",
        columns=[encoder.column],
    )


def code_hints(predictors: Iterable[Column], choices: Choices) -> list[Message]:
    """A hint on numeric predictors that are named like codes, such as a postcode."""
    columns = list(predictors)
    if not (codes := {x.name: x for x in columns if roles.looks_like_a_code(x)}):
        return []
    remedy, advice = remedies.as_categories(list(codes), choices), "A code should be a category."
    many = [
        x for x in codes if MANY_LEVELS <= len(set(codes[x].present)) <= len(codes[x].values) / 2
    ]
    is_shrinkable = len({*choices.shrink, *many}) < len(columns)
    if many and is_shrinkable and implied_family(choices).is_least_squares:
        remedy = replace(remedy, add={**remedy.add, "shrink": many})
        advice += f" Having many levels, {named(many)} would also be shrunk."
    verb = "is named like a code" if len(codes) == 1 else "are named like codes"
    gist = f"{named(codes)} {verb}, but used as a quantity."
    return [
        Message.hint("likely-code", gist, advice, [remedies.recommended(remedy)], columns=codes)
    ]


def _imputation_notes(encoding: Encoding) -> list[Message]:
    names = [e.column for e in encoding.encoders if encoding.has_imputer(e.column)]
    helpers = {name: encoding.helpers(name) for name in names}
    n_others = len(encoding.encoders) - 1
    from_all = [name for name in names if 0 < len(helpers[name]) == n_others]
    from_some = [name for name in names if 0 < len(helpers[name]) < n_others]
    ways = [f"{named(from_all)} from all the other predictors"] if from_all else []
    ways += [f"{quoted(name)} from {named(helpers[name], 4)}" for name in from_some[:_MOST_LISTED]]
    if rest := from_some[_MOST_LISTED:]:
        ways.append(f"{counted(len(rest), 'more column')} likewise")
    notes = []
    if shared := [encoding.terms.of_column(x.column).sources[0] for x in encoding.shared]:
        notes.append(
            Message.note(
                "imputed-within-levels",
                f"A missing value of {named(shared)} is first sought in the other rows of its "
                f"{named(dict.fromkeys(x.category for x in encoding.shared))}, within which it "
                "hardly varies.",
                columns=[*shared, *(x.category for x in encoding.shared)],
            )
        )
    if ways:
        notes.append(
            Message.note(
                "imputed-by-regression",
                "Missing values are estimated by linear regression, never from the response: "
                f"{'; '.join(ways)}.",
                columns=[*from_all, *from_some, *(x for name in from_some for x in helpers[name])],
            )
        )
    if alone := [name for name in names if not helpers[name]]:
        notes.append(
            Message.note(
                "imputed-by-mean",
                f"Missing values in {named(alone)} get the column's mean: no other predictor was "
                "found to predict them.",
                columns=alone,
            )
        )
    return notes
