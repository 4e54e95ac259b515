"""What to say, and what to set, about groups of rows, nested labels and codes."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import TypeVar

from solar_engine.messages import Message, Remedy
from solar_engine.tables import remedies
from solar_engine.tables.design import Design
from solar_engine.tables.diagnostics.grouping.codes import Code, could_number_categories, find_codes
from solar_engine.tables.diagnostics.grouping.groups import WEAK, Group, find_groups
from solar_engine.tables.diagnostics.grouping.labels import Label, Labels
from solar_engine.tables.diagnostics.grouping.nesting import Nesting, find_nesting
from solar_engine.tables.study.choices import Choices
from solar_engine.tables.study.formulas import written
from solar_engine.tables.study.roles import could_be_labels
from solar_engine.tables.study.shrinking import MANY_LEVELS, is_quick_to_shrink
from solar_engine.wording import briefly, named, quoted

Settings = TypeVar("Settings", bound=Choices)
_CODES = "unordered-codes"


def with_clear_groups(settings: Settings, design: Design) -> Settings:
    """The settings, with the rows grouped wherever their design gives clear evidence for it."""
    labels = Labels(design)
    for _, remedy in _with_remedies(find_groups(labels), labels):
        if remedy.is_recommended:
            settings = _applied(remedy, settings)
    return settings


def grouping_warnings(design: Design) -> list[Message]:
    """Warnings of groups of rows, nested labels and codes that the settings do not allow for."""
    labels = Labels(design)
    groups = find_groups(labels)
    nesting = find_nesting(labels, groups)
    warnings = [_nesting_warning(nesting, design)] if nesting else []
    said = {name for warning in warnings for name in warning.columns}
    groups = [group for group in groups if group.label.name not in said]
    warnings += [_group_warning(*pair, design) for pair in _with_remedies(groups, labels)]
    nested = [nesting.inner, nesting.outer] if nesting else []
    codes = find_codes(labels, [*nested, *(group.label for group in groups)])
    return [*warnings, *(_code_warning(code, design) for code in codes)]


def code_warnings(design: Design, names: Collection[str]) -> list[Message]:
    """The warnings that any of these columns of numbers behave as codes for categories."""
    if not any(could_be_labels(design.columns[name]) for name in names):
        return []
    return [x for x in grouping_warnings(design) if x.code == _CODES and x.columns[0] in names]


def code_questions(design: Design, name: str) -> list[Message]:
    """A question whether the variable whose effect is asked for is a quantity, if it may be codes.

    The values cannot show it where the effects happen to rise with the codes.
    """
    if not could_number_categories(design, name):
        return []
    if code_warnings(design, [name]):
        return []
    values = design.columns[name].present
    return [
        Message.warning(
            "number-or-category",
            f"Are the values {values.min():.0f} to {values.max():.0f} of {quoted(name)} amounts, "
            "or codes for categories?",
            "The estimate takes them as amounts, with the same effect for each step. For codes it "
            "means nothing: as a category, each level is compared with a reference.",
            _category_or_number(name, design, is_clear=False),
            columns=[name],
        )
    ]


def many_level_hints(design: Design) -> list[Message]:
    """Hints to shrink a category with dozens of levels, even if they do not seem to differ."""
    choices = design.plan.choices
    if not _can_shrink(design, choices):
        return []
    return [
        Message.hint(
            "many-levels",
            f"{quoted(name)} becomes {len(span)} variables.",
            "Shrinking makes it one term, in which small levels borrow from the mean.",
            [remedies.recommended(remedies.shrink(name))],
            columns=[name],
        )
        for name, span in design.encoding.spans.items()
        if len(span) >= MANY_LEVELS and name not in choices.keep
    ]


def _applied(remedy: Remedy, settings: Settings) -> Settings:
    return replace(settings, **remedy.changed_settings(vars(settings)))


def _can_shrink(design: Design, choices: Choices, *names: str) -> bool:
    """Whether the outcome takes random intercepts, and a predictor would be left beside them."""
    left = set(design.plan.predictors) - {*choices.shrink, *names}
    return design.family.is_least_squares and len(left) > (not names)


def _with_remedies(groups: list[Group], labels: Labels) -> Iterator[tuple[Group, Remedy]]:
    """Each group that needs a change, with one that suits the recommended changes before it."""
    choices = labels.design.plan.choices
    if choices.split_by in (*choices.shrink, *choices.keep):  # as the tests set it by themselves
        choices = replace(choices, split_by=None)
    for group in groups:
        if remedy := _remedy(group, labels, choices):
            yield group, remedy
            choices = _applied(remedy, choices) if remedy.is_recommended else choices


def _remedy(group: Group, labels: Labels, choices: Choices) -> Remedy | None:
    """The change that allows for a group. None if `split_by` does, or no predictor would stay."""
    design, label, name = labels.design, group.label, group.label.name
    if not set(design.plan.predictors) - {name, *choices.grouping, *choices.exclude}:
        return None
    known = {x.name: x.rows for x in labels.all}
    whole = known.get(choices.split_by or "")
    grouped = replace(remedies.group_rows(name, choices), is_recommended=group.is_clear)
    if choices.split_by and whole and whole.lies_within(label.rows):
        label_text = f"{grouped.label}, not by {briefly([choices.split_by])}"
        settings, add = {"split_by": name}, {"exclude": [choices.split_by]}
        return replace(grouped, label=label_text, settings=settings, add=add)
    is_covered = whole is not None and label.rows.lies_within(whole)
    if is_covered and name in design.unused:
        return None
    sizes = [len(known[x].counts) for x in (*choices.shrink, name) if x in known]
    if _can_shrink(design, choices, name) and name not in choices.exclude:
        is_recommended = group.is_clear and is_quick_to_shrink(sizes)
        return replace(grouped, settings={}, add={"shrink": [name]}, is_recommended=is_recommended)
    if is_covered:
        return replace(remedies.leave_out([name]), is_recommended=group.is_clear)
    if choices.split_by:  # the errors are clustered one way only
        add = {"keep": [name], "categories": [name]}
        return Remedy(f"Control for each {briefly([name])}", add=add, remove={"exclude": [name]})
    is_recommended = group.is_clear and choices.validation == "random"
    splitting = remedies.whole_groups(name, choices)
    text = grouped.label if choices.validation == "random" else splitting.label
    return replace(splitting, label=text, is_recommended=is_recommended)


def _group_warning(group: Group, remedy: Remedy, design: Design) -> Message:
    label, evidence = group.label, []
    if group.anova.p_value < WEAK:
        evidence.append(
            "Rows of one group are more alike than the predictors explain (intraclass correlation "
            f"{group.anova.correlation:.2f})."
        )
    if group.attributes:
        evidence.append(f"These are constant within each group: {named(group.attributes, 4)}.")
    return Message.warning(
        "grouped-rows",
        f"The rows {'come' if group.is_clear else 'may come'} in {label.rows.size:,} groups, by "
        f"{quoted(label.name)}.",
        f"{' '.join(evidence)} If the rows are taken as independent, a variable without an effect "
        "can pass its test.",
        [remedy, _as_it_is(label, design)],
        columns=[label.name, *remedy.add.get("exclude", ()), *group.attributes],
    )


def _as_it_is(label: Label, design: Design) -> Remedy:
    """The remedy that changes no result, and records that the user has decided so."""
    stays_out = {"exclude": [label.name]} if label.name in design.unused else {}
    text = f"Do not group the rows by {briefly([label.name])}"
    return Remedy(text, add={"include": [label.name], **stays_out})


def _nesting_warning(nesting: Nesting, design: Design) -> Message:
    inner, outer, choices = nesting.inner.name, nesting.outer.name, design.plan.choices
    text = f"Nest {briefly([inner])} within {briefly([outer])}"
    own = choices.computed.get(inner, written.name(inner))
    computed = {"computed": {inner: f"join({written.name(outer)}, {own})"}}
    if _can_shrink(design, choices, inner, outer):
        both = [inner] if outer in choices.keep else [inner, outer]
        nested = Remedy(text, computed, add={"shrink": both}, remove={"exclude": both})
    else:  # whole outer groups keep the inner ones whole too
        settings = {**computed, **remedies.whole_groups(outer, choices).settings}
        nested = Remedy(text, settings, add={"exclude": [inner]})
    constant = f" These are constant within each: {named(nesting.attributes, 4)}."
    return Message.warning(
        "nested-labels",
        f"The labels of {quoted(inner)} seem to mean something else in each {quoted(outer)}.",
        f"Their {nesting.size:,} combinations differ by more than the two columns explain."
        f"{constant if nesting.attributes else ''} Nesting makes each combination a group.",
        [
            replace(nested, is_recommended=bool(nesting.attributes)),
            replace(_as_it_is(nesting.inner, design), label=f"Do not nest {briefly([inner])}"),
        ],
        columns=[inner, outer, *nesting.attributes],
    )


def _code_warning(code: Code, design: Design) -> Message:
    name = code.label.name
    return Message.warning(
        _CODES,
        f"The numbers in {quoted(name)} behave as codes for categories.",
        f"They are in no order by {named(code.turning)}. A straight line through them misses "
        "their effect, and other variables can take the credit for it.",
        _category_or_number(name, design, is_clear=True),
        columns=[name, *code.turning],
    )


def _category_or_number(name: str, design: Design, is_clear: bool) -> list[Remedy]:
    return [
        Remedy(
            f"Make {briefly([name])} a category",
            add={"categories": [name]},
            remove={"cap": [name]} if name in design.plan.choices.cap else {},
            is_recommended=is_clear,
        ),
        Remedy(f"Keep {briefly([name])} as a number", add={"include": [name]}),
    ]
