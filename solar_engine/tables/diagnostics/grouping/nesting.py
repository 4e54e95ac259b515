"""Finding labels that are reused within another column, as classes A to E are in every school."""

from dataclasses import dataclass

from scipy import special

from solar_engine.tables.diagnostics.grouping.groups import STRONG, Group
from solar_engine.tables.diagnostics.grouping.labels import FEWEST_LEVELS, Label, Labels
from solar_engine.tables.diagnostics.grouping.partition import Partition
from solar_engine.tables.study.structure import FEWEST_GROUPS

_MOST_OUTER, _MOST_INNER = 3, 8
_NOTABLE = 0.1  # an intraclass correlation
_NO_EFFECT = 0.01  # a p-value


@dataclass(frozen=True)
class Nesting:
    """A column whose labels mean something else in each level of an outer one."""

    inner: Label
    outer: Label
    size: int  # the number of their combinations
    attributes: list[str]  # predictors that are constant within each combination


def find_nesting(labels: Labels, groups: list[Group]) -> Nesting | None:
    """The first pair of columns whose combinations, and not the inner labels, are the groups.

    The combinations must differ beyond what the two columns add up to. An inner column that has an
    effect of its own, as a treatment or an item does, is crossed with the outer one.
    """
    choices = labels.design.plan.choices
    known = {*choices.grouping, *(x.label.name for x in groups if x.is_clear)}
    found = {*known, *(x.label.name for x in groups)}
    settled = {*choices.include, *choices.exclude}
    outers = [
        x
        for x in labels.all
        if x.rows.effective_size >= FEWEST_GROUPS - 1
        and (x.name in known or not (x.is_number or x.name in settled))
    ]
    inners = [
        x
        for x in labels.all
        if x.name not in settled
        and x.name not in choices.keep
        and x.rows.effective_size > max(1.5, x.rows.size / 2)
        and (not x.is_number or x.is_serial)
    ]
    outers.sort(key=lambda x: (x.name not in known, -x.rows.size))
    inners.sort(key=lambda x: (x.name not in known, not x.rows.is_balanced, x.is_number))
    for outer in outers[:_MOST_OUTER]:
        for inner in inners[:_MOST_INNER]:
            if inner is not outer and (nesting := _judged(inner, outer, labels, found)):
                return nesting
    return None


def _judged(inner: Label, outer: Label, labels: Labels, known: set[str]) -> Nesting | None:
    sizes = len(inner.rows.counts), len(outer.rows.counts)
    cells = Partition.of(outer.rows.codes * float(sizes[0]) + inner.rows.codes)
    if cells.size < max(FEWEST_LEVELS, 1.5 * max(sizes)) or cells.share_repeated < 0.9:
        return None
    others = [x for x in labels.all if x.name in known and x is not inner]
    if any(x.rows.lies_within(cells) for x in others):
        return None  # another column already names the combinations
    residuals = labels.residuals
    for _ in range(5):  # alternating projections take out both columns' effects
        residuals = inner.rows.centred(outer.rows.centred(residuals))
    anova = cells.anova(residuals, sum(sizes) - 1)
    if anova.p_value >= STRONG / (_MOST_OUTER * _MOST_INNER) or anova.correlation < _NOTABLE:
        return None
    if _has_own_effect(inner, outer, cells, labels):
        return None
    constant = set(labels.constant_within(cells)) - {inner.name, outer.name}
    constant -= {*labels.constant_within(inner.rows), *labels.constant_within(outer.rows)}
    if not constant:  # the combinations then differ as any interaction would make them
        is_group = outer.name in known or _has_own_effect(outer, inner, cells, labels)
        is_described = any(x.rows.lies_within(inner.rows) for x in others)
        is_usual = 3 <= inner.rows.size <= FEWEST_LEVELS <= outer.rows.size
        if not is_group or is_described or not is_usual:
            return None
    return Nesting(inner, outer, len(cells.counts), [x for x in labels.predictors if x in constant])


def _has_own_effect(label: Label, other: Label, cells: Partition, labels: Labels) -> bool:
    """Whether a column's levels differ alike in all the other's, by the F test on cell means."""
    own, others = (Partition.of(x.rows.codes[cells.firsts].astype(float)) for x in (label, other))
    means = others.centred(cells.means(labels.design.plain_response))
    rest = others.centred(own.centred(means))
    freedoms = len(own.counts) - 1, len(means) - len(own.counts) - len(others.counts) + 1
    left = max(float(rest @ rest), 1e-300)
    ratio = (float(means @ means) - left) / freedoms[0] / (left / max(freedoms[1], 1))
    return bool(special.fdtrc(*freedoms, ratio) < _NO_EFFECT)
