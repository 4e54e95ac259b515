"""A design, with what the pages say of it. Each list is worked out when first asked for."""

from dataclasses import dataclass

from solar_engine.messages import Message
from solar_engine.runtime.caching import cached
from solar_engine.tables.design import Design
from solar_engine.tables.diagnostics.advice import (
    design_hints,
    design_warnings,
    duplicate_notes,
)
from solar_engine.tables.diagnostics.outlier_notes import accepted_notes
from solar_engine.tables.study.choices import Choices


@dataclass(frozen=True)
class Prepared:
    choices: Choices
    design: Design

    @cached
    def notes(self) -> list[Message]:
        return [*self.design.notes, *duplicate_notes(self.design), *accepted_notes(self.design)]

    @cached
    def warnings(self) -> list[Message]:
        return design_warnings(self.design)

    @cached
    def hints(self) -> list[Message]:
        return design_hints(self.design)
