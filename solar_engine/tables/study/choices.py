"""What the user decides about preparing a table."""

from bisect import bisect_left
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

from solar_engine.columns import level_text
from solar_engine.errors import InputError
from solar_engine.families import family_named
from solar_engine.families.outcome import COMPANION_OPTIONS, Outcome
from solar_engine.tables.study.formulas import written
from solar_engine.tables.study.formulas.formulas import Formulas
from solar_engine.wording import find_column, folded, quoted

EVERY = "*"  # in a list of columns to transform: every predictor that can take it
TRANSFORMS = ("shrink", "cap", "log", "squares", "roots", "straight", "curves", "interactions")
COLUMN_LISTS = ("exclude", "include", "categories", "keep", *TRANSFORMS)
SINGLE_COLUMNS = ("weights", "split_by", "order_by", *COMPANION_OPTIONS)


@dataclass(frozen=True, kw_only=True)
class Choices(Outcome):
    """The arguments of `Analysis`, documented there, that turn a table into a design matrix."""

    exclude: Sequence[str] = ()
    include: Sequence[str] = ()
    categories: Sequence[str] = ()
    missing: Literal["auto", "drop", "median"] = "auto"
    log: Sequence[str] = ()
    squares: Sequence[str] = ()
    roots: Sequence[str] = ()
    interactions: Sequence[str] = ()
    keep: Sequence[str] = ()
    weights: str | None = None
    validation: Literal["random", "latest"] = "random"
    order_by: str | None = None
    split_by: str | None = None
    group_levels: bool = False
    column_groups: Sequence[Sequence[str]] = ()
    shrink: Sequence[str] = ()
    curves: Sequence[str] = ()
    straight: Sequence[str] = ()
    cap: Sequence[str] = ()
    ordered: Mapping[str, Sequence[str]] = field(default_factory=dict, hash=False)
    where: str | None = None
    computed: Mapping[str, str] = field(default_factory=dict, hash=False)
    reference: Mapping[str, str] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        for name in COLUMN_LISTS:
            object.__setattr__(self, name, tuple(sorted(distinct(getattr(self, name)))))
        object.__setattr__(
            self, "column_groups", tuple(map(distinct, filter(len, self.column_groups)))
        )
        if self.validation not in ("random", "latest"):
            raise InputError(f"validation must be random or latest, not {quoted(self.validation)}.")
        if self.order_by is not None and self.validation != "latest":
            raise InputError(
                "A column to order by only matters when validating on the latest rows."
            )
        if self.missing not in ("auto", "drop", "median"):
            raise InputError(f"missing must be auto, drop or median, not {quoted(self.missing)}.")
        if self.positive is not None:  # a level may be given as the number that it is
            object.__setattr__(self, "positive", level_text(self.positive))
        if self.family is not None:
            family_named(self.family)
        if not isinstance(self.ordered, Mapping):
            raise InputError("ordered must map each column to its levels, from the lowest.")
        orders = {str(name): _order(name, levels) for name, levels in self.ordered.items()}
        object.__setattr__(self, "ordered", orders)
        if not isinstance(self.where, str | None):
            raise InputError('where must be a formula in a string, such as "age >= 18".')
        object.__setattr__(self, "where", self.where if (self.where or "").strip() else None)
        object.__setattr__(self, "computed", _computed(self.computed))
        object.__setattr__(self, "reference", _references(self.reference))

    @property
    def formulas(self) -> Formulas:
        return Formulas(self.computed, self.where)

    @property
    def marked(self) -> set[str]:
        """The columns that the choices make categories, even if they hold numbers."""
        on_duty = {self.target, *(getattr(self, x) for x in SINGLE_COLUMNS if x != "split_by")}
        return {*self.categories, *self.ordered, *(self.reference.keys() - on_duty)}

    @property
    def grouping(self) -> tuple[str, ...]:
        """The columns by which the rows are said to be grouped: `split_by`, then those shrunk."""
        return distinct([x for x in (self.split_by, *self.shrink) if x and x != EVERY])

    def lists(self, transform: str, column: str) -> bool:
        """Whether `column` is in the list of columns for a transform, such as "log"."""
        names = getattr(self, transform)
        place = bisect_left(names, column)  # the list is sorted, and may hold thousands
        return bool(place < len(names) and names[place] == column)

    def spelled_as(self, columns: Collection[str]) -> Self:
        """A copy of the choices, with each column's name as the table spells it.

        The table has these `columns`, and those that the choices compute.
        """
        formulas = self.formulas.spelled_as(columns)
        known = dict.fromkeys([*columns, *self.computed]) if self.computed else columns
        spelled = (
            replace(self, computed=formulas.computed, where=formulas.where) if formulas else self
        )
        return spelled.renamed(lambda name: find_column(name, known))

    def renamed(self, rename: Callable[[str], str]) -> Self:
        changed: dict[str, Any] = {"target": rename(self.target)}
        for name in COLUMN_LISTS:
            changed[name] = [
                column if column == EVERY and name in TRANSFORMS else rename(column)
                for column in getattr(self, name)
            ]
        for name in SINGLE_COLUMNS:
            if (column := getattr(self, name)) is not None:
                changed[name] = rename(column)
        groups = [list(map(rename, group)) for group in self.column_groups]
        changed["ordered"] = {rename(name): own for name, own in self.ordered.items()}
        changed["reference"] = {rename(name): level for name, level in self.reference.items()}
        changed["computed"] = {
            rename(name): written.renamed(formula, rename)
            for name, formula in self.computed.items()
        }
        changed["where"] = self.where and written.renamed(self.where, rename)
        return replace(self, **changed, column_groups=groups)


def distinct(names: str | Sequence[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(dict.fromkeys(map(str, names)))


def _computed(given: object) -> dict[str, str]:
    if not isinstance(given, Mapping) or not all(isinstance(x, str) for x in given.values()):
        raise InputError('computed must map each name to a formula, as in {"bmi": "kg / m^2"}.')
    if any(not str(name).strip() or name == EVERY for name in given):
        raise InputError(f"A computed column needs a name, other than {quoted(EVERY)}.")
    return {str(name): formula for name, formula in given.items()}


def _references(given: object) -> dict[str, str]:
    if not isinstance(given, Mapping):
        raise InputError('reference must map each column to a level, as in {"arm": "placebo"}.')
    for name, level in given.items():
        is_several = isinstance(level, Iterable) and not isinstance(level, str)
        if level is None or is_several or not level_text(level):
            raise InputError(f"The reference of {quoted(name)} must be one of its levels.")
    return {str(name): level_text(level) for name, level in given.items()}


def _order(name: str, levels: Sequence[object]) -> tuple[str, ...]:
    if isinstance(levels, str | Set) or not isinstance(levels, Iterable):
        raise InputError(f"The order of {quoted(name)} must be a list of levels, from the lowest.")
    order = tuple(map(level_text, levels))
    if "" in order or len(set(map(folded, order))) < len(order):
        raise InputError(f"The order of {quoted(name)} has a level that is blank, or comes twice.")
    return order
