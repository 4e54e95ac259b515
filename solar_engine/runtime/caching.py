"""Working a figure out once, however many pages, reports and threads ask for it."""

from collections.abc import Callable
from functools import wraps
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar

Owner = TypeVar("Owner")
Rest = ParamSpec("Rest")
Value = TypeVar("Value")


class cached(Generic[Value]):
    """A property that is computed once. `functools`'s has one lock for all objects before 3.12."""

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self._compute = compute

    def __get__(self, instance: object, owner: type | None = None) -> Value:
        if instance is None:
            return self  # type: ignore[return-value]
        return vars(instance).setdefault(self._compute.__name__, self._compute(instance))


def remembered(
    work_out: Callable[Concatenate[Owner, Rest], Value],
) -> Callable[Concatenate[Owner, Rest], Value]:
    """Work a result out once for each set of arguments, which must be hashable.

    The results are kept on the first argument, so they are freed with it, and a copy has none.
    """

    @wraps(work_out)
    def recall(owner: Owner, /, *arguments: Rest.args, **named: Rest.kwargs) -> Value:
        memo, key = vars(owner).setdefault("memo", {}), (recall, arguments, *sorted(named.items()))
        if key not in memo:
            memo.setdefault(key, work_out(owner, *arguments, **named))
        return memo[key]

    return recall
