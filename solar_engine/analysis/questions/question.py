"""What the rest of Solar needs to know about a question."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, Protocol, TypeVar

import pandas as pd

from solar_engine.analysis.running.analysis import Analysis
from solar_engine.messages import Message
from solar_engine.tables.design import Design, prepare
from solar_engine.tables.reading import Table


class Noted(Protocol):
    @property
    def notes(self) -> list[Message]: ...


Request = TypeVar("Request")
Answer = TypeVar("Answer", bound=Noted)


@dataclass(frozen=True, kw_only=True)
class Question(Generic[Request, Answer]):
    """The registry entry of an optional analysis, such as inference or a search for rival models.

    It holds the functions that compute, save and restore the answer. A request (the settings)
    and an answer (the result) are dataclasses.
    """

    name: str  # in `--with-NAME`, the saved file and `reporting.questions`
    label: str  # as in a sentence
    default: Request
    answer: Callable[[Analysis, Design, Request], Answer]
    request_of: Callable[[Answer], Request]
    to_record: Callable[[Answer], dict[str, Any]]  # it may hold arrays and DataFrames
    from_record: Callable[[dict[str, Any]], Answer]  # the same, after a trip through JSON
    # The same answer with other labels, of terms and of the matrix's columns.
    relabelled: Callable[[Answer, Mapping[str, str]], Answer] = lambda found, _: found
    # The methods that a request runs. A change to their options makes the answer stale.
    methods_of: Callable[[Request], Sequence[str]] = lambda _: ()
    subject: str | None = None  # the request's field that `--with-NAME COL` fills, if it needs one
    adjustable: tuple[str, ...] = ()  # the answer's fields that can change without new work

    def asked_of(self, table: Table | pd.DataFrame, analysis: Analysis, request: Request) -> Answer:
        """The answer for a table, with the notes on reading and preparing it before its own."""
        if isinstance(table, pd.DataFrame):
            table = Table(table, [])
        design = prepare(table.frame, analysis)
        found: Any = self.answer(analysis, design, request)
        return replace(found, notes=[*table.notes, *design.notes, *found.notes])
