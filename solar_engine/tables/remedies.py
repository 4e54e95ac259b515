"""The changes of preparation that several messages offer."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from solar_engine.families import LEAST_SQUARES, implied_family
from solar_engine.messages import Remedy
from solar_engine.tables.study.choices import TRANSFORMS, Choices
from solar_engine.wording import briefly, quoted

ACTS = {
    "log": "take the logarithm of",
    "squares": "take the square of",
    "roots": "take the square root of",
    "cap": "cap",
    "curves": "fit a curve to",
    "straight": "fit a straight line to",
    "shrink": "shrink",
}

ESTIMATE_MISSING = Remedy("Estimate the missing values", {"missing": "auto"})
DROP_INCOMPLETE = Remedy("Leave the incomplete rows out", {"missing": "drop"})
NO_WEIGHTS = Remedy("Do not weight the rows", {"weights": None})
NO_GROUPS = Remedy("Do not group the rows", {"split_by": None})
NO_ORDER = Remedy("Do not test on the latest rows", {"validation": "random", "order_by": None})


def recommended(remedy: Remedy, is_clear: bool = True) -> Remedy:
    """The remedy, marked as right for nearly every user if the case for it `is_clear`."""
    return replace(remedy, is_recommended=is_clear)


def leave_out(names: Iterable[str]) -> Remedy:
    names = list(dict.fromkeys(names))
    return Remedy(f"Leave out {briefly(names)}", add={"exclude": names}, remove={"keep": names})


def use(names: Iterable[str]) -> Remedy:
    """The remedy that makes columns predictors, whether the user or a rule left them out."""
    names = list(names)
    return Remedy(f"Use {briefly(names)}", add={"include": names}, remove={"exclude": names})


def without(transform: str, name: str) -> Remedy:
    label = f"Do not {ACTS[transform]} {briefly([name])}"
    return Remedy(label, remove={transform: [name]})


def score(names: Sequence[str], order: Sequence[str]) -> Remedy:
    steps = " < ".join(quoted(level, 24)[1:-1] for level in order)
    return Remedy(f"Score as {steps}", {"ordered": {name: list(order) for name in names}})


def score_response(name: str, order: Sequence[str]) -> Remedy:
    scoring = score([name], order)
    return Remedy(scoring.label, {**LEAST_SQUARES.remedy(name).settings, **scoring.settings})


def no_scores(name: str) -> Remedy:
    return Remedy(f"Do not score {briefly([name])}", {"ordered": {name: None}})


def shrink(name: str) -> Remedy:
    return Remedy(
        f"Shrink {briefly([name])}", add={"shrink": [name]}, remove={"interactions": [name]}
    )


def whole_groups(name: str, choices: Choices) -> Remedy:
    label = f"Test on whole groups of {briefly([name])}"
    if choices.validation == "random":
        return Remedy(label, {"split_by": name})
    # Groups that overlap in time cannot be cut into earlier and later ones.
    return Remedy(f"{label}, not the latest rows", {**NO_ORDER.settings, "split_by": name})


def group_rows(name: str, choices: Choices) -> Remedy:
    """The remedy that says that each row is one of several for each `name`, and for nothing else.

    A numeric outcome gets random intercepts. Others have none, so the groups are kept whole in
    validation. Either way the standard errors are clustered, and the column is no quantity.
    """
    label = f"Group the rows by {briefly([name])}"
    roles = ("exclude", "include", "keep", *(x for x in TRANSFORMS if x != "shrink"))
    freed = {role: [name] for role in roles}
    if implied_family(choices).is_least_squares:
        return Remedy(label, {"shrink": [name], "split_by": None}, remove=freed)
    return Remedy(label, {**whole_groups(name, choices).settings, "shrink": []}, remove=freed)


def independent_rows(choices: Choices) -> Remedy:
    """The remedy that takes back every statement that the rows are grouped."""
    label = f"Do not group the rows by {briefly(choices.grouping)}"
    return Remedy(label if choices.grouping else NO_GROUPS.label, {"shrink": [], "split_by": None})


def latest_rows(name: str | None) -> Remedy:
    order = "in the file" if name is None else f"by {briefly([name])}"
    return Remedy(f"Test on the latest rows {order}", {"validation": "latest", "order_by": name})


def control_for_times(name: str, choices: Choices) -> Remedy:
    retyping = as_categories([name], choices)
    return Remedy(
        f"Control for each value of {briefly([name])}",
        NO_ORDER.settings,
        add={"keep": [name], **retyping.add},
        remove={"exclude": [name]},
        reading=retyping.reading,
    )


def read_as(kind: str, names: Iterable[str]) -> Remedy:
    types = dict.fromkeys(names, kind)
    plural = "categories" if kind == "category" else f"{kind}s"
    return Remedy(f"Read {briefly(types)} as {plural}", reading={"types": types})


def as_categories(names: Sequence[str], choices: Choices) -> Remedy:
    """The remedy that makes columns categories. A computed one cannot be read anew as such."""
    reading = read_as("category", names)
    if choices.computed.keys().isdisjoint(names):
        return reading
    return Remedy(reading.label, add={"categories": names})


def as_missing(label: str, values: Mapping[str, Iterable[float]]) -> Remedy:
    """The remedy that reads values as missing. Its codes are text, as typed, with every digit."""
    codes = {
        name: [repr(float(value)).removesuffix(".0") for value in dict.fromkeys(own)]
        for name, own in values.items()
    }
    return Remedy(label, reading={"missing_codes": codes})
