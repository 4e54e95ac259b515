"""A file, how it is read, and the table that this gives."""

import itertools
from dataclasses import dataclass, field, replace
from typing import Any, Self

from solar_engine.analysis.predicting.predictor import Predictor
from solar_engine.errors import OUT_OF_MEMORY, InputError
from solar_engine.messages import message_of
from solar_engine.simulation.samples import Sample, Truth
from solar_engine.tables.design import prepare
from solar_engine.tables.reading import Table, read_bytes
from solar_engine.tables.reading.options import Options
from solar_engine.tables.study.choices import Choices
from solar_engine.ui.state.findings import sample_table
from solar_engine.ui.state.prepared import Prepared
from solar_engine.ui.state.studied_table import StudiedTable

_serials = itertools.count()


@dataclass(frozen=True)
class Source:
    """The file behind a table: an upload, a sample, or simulated data."""

    title: str
    file_name: str
    content: bytes
    sample: Sample | None = None
    truth: Truth | None = None
    is_simulated: bool = False  # its response is then its first column

    @classmethod
    def of(cls, sample: Sample) -> Self:
        return cls(sample.title, sample.file_name, sample.path.read_bytes(), sample, sample.truth)


@dataclass(frozen=True)
class NewRows:
    """The file that was uploaded on the Predict page, and how it is read."""

    title: str
    content: bytes
    reading: Options = field(default_factory=Options)


@dataclass
class LoadedTable:
    """One reading of a file: its table, or the reason why there is none."""

    source: Source
    reading: Options = field(default_factory=Options)
    table: Table | None = None
    refusal: str = ""
    predictor: Predictor | None = None  # of an analysis that was saved without its data
    sheets: tuple[str, ...] = ()  # remembered, in case one cannot be read
    detected: tuple[str, ...] = ()  # the columns before any reading option was changed
    serial: int = field(default_factory=lambda: next(_serials))
    last_prepared: Prepared | None = None
    last_studied: StudiedTable | None = None

    @classmethod
    def read(cls, source: Source) -> "LoadedTable":
        """Read a file with every option detected."""
        loaded = cls(source).read_with(Options())
        return replace(loaded, detected=tuple(loaded.columns))

    def read_with(self, reading: Options) -> "LoadedTable":
        """Read the same file with other options."""
        source, options = self.source, given(reading)
        loaded = LoadedTable(source, reading, sheets=self.sheets, detected=self.detected)
        try:
            if source.sample and not options:
                table = sample_table(source.sample)
            else:
                table = read_bytes(source.content, source.title, **options)
        except (InputError, MemoryError) as error:
            refusal = message_of(error).after(f"{source.title} could not be read.")
            return replace(loaded, refusal=refusal)
        return replace(loaded, table=table, sheets=tuple(table.dialect.sheets))

    @property
    def columns(self) -> list[str]:
        return list(self.table.frame.columns) if self.table else []

    def require(self) -> Table:
        """Return the table, or raise the reason why there is none."""
        if self.table is None:
            raise InputError(self.refusal)
        return self.table

    def labelled(self, name: str) -> str:
        """A column's name, followed by the label that the file gives it, if any."""
        label = self.table.labels.get(name) if self.table else None
        return f"{name} · {label}" if label else name

    def prepared(self, choices: Choices) -> Prepared:
        """The design that `choices` make of the table. The latest one is remembered."""
        prepared = self.last_prepared
        if prepared is None or prepared.choices != choices:
            try:
                prepared = Prepared(choices, prepare(self.require().frame, choices))
            except MemoryError:
                raise InputError(OUT_OF_MEMORY) from None
            self.last_prepared = prepared
        return prepared


def given(reading: Options) -> dict[str, Any]:
    """The reading options that are not left to be detected, as arguments of `read_table`."""
    return {name: value for name, value in vars(reading).items() if value not in (None, {})}
