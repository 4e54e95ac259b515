"""Renaming a design's columns to the names that the user wants a reader to see."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace

from solar_engine.errors import InputError
from solar_engine.tables.design import Design
from solar_engine.wording import find_column, named, quoted


def checked_names(names: Mapping[str, str], columns: Collection[str]) -> dict[str, str]:
    """The user's new names, keyed by the table's own spelling, and refused if two would clash.

    Names that are blank or change nothing are dropped.
    """
    given = {find_column(old, columns): " ".join(new.split()) for old, new in names.items()}
    given = {old: new for old, new in given.items() if new not in ("", old)}
    shown = {name: given.get(name, name) for name in columns}
    for name, count in Counter(shown.values()).items():
        if count > 1:
            alike = named(old for old, new in shown.items() if new == name)
            raise InputError(f"{alike} would both be shown as {quoted(name)}. Change one name.")
    return given


def usable_labels(labels: Mapping[str, str], columns: Collection[str]) -> dict[str, str]:
    """A file's variable labels, without those that are blank or would not tell columns apart."""
    labels = {name: " ".join(label.split()) for name, label in labels.items() if name in columns}
    counts = Counter([*labels.values(), *columns])
    return {name: label for name, label in labels.items() if label and counts[label] == 1}


def renamed(design: Design, names: Mapping[str, str]) -> Design:
    def rename(name: str) -> str:
        return names.get(name, name)

    plan, encoding = design.plan, design.encoding
    plan = replace(
        plan,
        choices=plan.choices.renamed(rename),
        predictors=list(map(rename, plan.predictors)),
        left_out={rename(name): why for name, why in plan.left_out.items()},
        notes=[note.renamed(names) for note in plan.notes],
        absorbed=plan.absorbed and rename(plan.absorbed),
    )
    encoding = replace(
        encoding,
        encoders=[replace(x, column=rename(x.column)) for x in encoding.encoders],
        shared=[replace(x, category=rename(x.category)) for x in encoding.shared],
    )
    columns = {rename(x.name): replace(x, name=rename(x.name)) for x in design.columns.values()}
    return Design(design.X, design.response, plan, columns, encoding)


def new_labels(before: Design, after: Design) -> dict[str, str]:
    """Map the old name of each term, and of each matrix column, to its name after renaming."""
    terms = {old.name: new.name for old, new in zip(before.terms, after.terms, strict=True)}
    return terms | dict(zip(before.names, after.names, strict=True))
