"""The interface of an encoder, which turns one column of a table into one term."""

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
        """The kind of table column that this encoder takes."""

    @property
    @abstractmethod
    def name(self) -> str: ...

    @property
    @abstractmethod
    def labels(self) -> list[str]:
        """The names of the term's columns in the design matrix."""

    @abstractmethod
    def encode(self, column: Column) -> Floats:
        """The term's columns of the design matrix, of shape (rows, labels)."""

    @abstractmethod
    def adopt(self, column: Column) -> tuple[Column, list[Flag]]:
        """Make a column of new rows ready to encode, and flag what the training rows lacked."""

    def depends_on_rows(self, column: Column) -> bool:
        """Whether learning from only some rows of `column` could change how it is encoded."""
        return True
