"""The loaded table after the user's formulas and filter, as the Data page shows it."""

from dataclasses import dataclass, field, replace
from typing import Self

import pandas as pd

from solar_engine.columns import Column, columns_of
from solar_engine.errors import InputError
from solar_engine.messages import Message, message_of
from solar_engine.reporting.data_tables import Summary
from solar_engine.tables.study.studied import Studied, studied
from solar_engine.ui.state.draft import Draft


@dataclass(frozen=True)
class StudiedTable:
    """A table's columns under some settings, which need not name a response yet."""

    basis: object  # the settings that it depends on
    studied: Studied
    columns: dict[str, Column]
    filter_fault: Message | None  # all rows are then kept, so that the filter can be mended
    _summaries: dict[str, Summary] = field(default_factory=dict)

    @classmethod
    def of(cls, frame: pd.DataFrame, draft: Draft, earlier: Self | None) -> Self:
        """Apply the settings, unless `earlier` has done so. A bad formula is refused."""
        basis = draft.computed, draft.where, draft.marked
        if earlier and earlier.basis == basis:
            return earlier
        try:
            found, fault = studied(frame, draft), None
        except InputError as error:
            found, fault = studied(frame, replace(draft, where=None)), message_of(error)
        return cls(basis, found, found.columns(draft.marked), fault)

    def unfiltered(self, name: str) -> Column:
        """One column in all the file's rows, of the kind that its cells have."""
        return columns_of(self.studied.whole[[name]])[name]

    def summary(self, name: str) -> Summary:
        if name not in self._summaries:
            self._summaries[name] = Summary.of(self.columns[name])
        return self._summaries[name]
