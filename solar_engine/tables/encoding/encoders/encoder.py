"""What a kind of term must do."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Self

from solar_engine.columns import Column, Kind
from solar_engine.runtime.arrays import Floats, Mask
from solar_engine.tables.study.choices import Choices

Flag = tuple[Mask, str]  # some new rows, and what to tell the user about them


@dataclass(frozen=True)
class Encoder(ABC):
    """Makes one term of one column. Its fields are what it learnt from the training rows."""

    column: str

    @classmethod
    @abstractmethod
    def learn(cls, column: Column, choices: Choices) -> Self: ...

    @property
    @abstractmethod
    def kind(self) -> Kind:
        """Of the columns that it takes."""

    @property
    @abstractmethod
    def name(self) -> str: ...

    @property
    @abstractmethod
    def labels(self) -> list[str]:
        """The names of its columns in the matrix."""

    @abstractmethod
    def encode(self, column: Column) -> Floats:
        """Of shape (rows, labels)."""

    @abstractmethod
    def adopt(self, column: Column) -> tuple[Column, list[Flag]]:
        """A column of new rows, ready to encode; and flags on what the training rows lacked."""

    def depends_on_rows(self, column: Column) -> bool:
        """Whether learning from only some rows of `column` could change how it is encoded."""
        return True
