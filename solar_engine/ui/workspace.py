"""One visitor's data, settings and results. Nothing here is cached, so nothing is shared."""

from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from solar_engine.analysis.analysis import Analysis
from solar_engine.analysis.registry import DEFAULT_METHODS
from solar_engine.errors import InputError
from solar_engine.simulation.samples import SAMPLES, Sample
from solar_engine.tables.reading import Table, read_bytes
from solar_engine.ui.job import Job


@dataclass(frozen=True)
class Source:
    title: str
    content: bytes
    sample: Sample | None = None


@dataclass
class Workspace:
    source: Source
    table: Table
    # `Analysis` arguments. They may not be valid yet, as while no response is chosen.
    settings: dict[str, Any]
    refusal: str | None = None  # why the last file could not be read
    version: int = 0  # of the table; widgets that list its columns start afresh with it
    job: Job | None = field(default=None)

    @classmethod
    def with_sample(cls, sample: Sample) -> "Workspace":
        source = sample_source(sample)
        settings = {"target": sample.response, "exclude": [], "seed": 0, "options": {}}
        return cls(source, read_bytes(source.content), settings | {"methods": DEFAULT_METHODS})

    def open(self, source: Source) -> None:
        """Switch to another table, keeping every setting that still applies."""
        try:
            self.table = read_bytes(source.content)
        except InputError as error:
            self.refusal = f"{source.title} could not be read. {error}"
            return
        self.source, self.refusal = source, None
        self.version += 1
        if self.job:
            self.job.stop()
        columns = self.table.frame.columns
        if source.sample:
            self.settings["target"] = source.sample.response
        elif self.settings["target"] not in columns:
            self.settings["target"] = None
        self.settings["exclude"] = [name for name in self.settings["exclude"] if name in columns]

    def analysis(self) -> Analysis:
        if self.settings["target"] is None:
            raise InputError("Choose the response on the Data page first.")
        options = {name: dict(values) for name, values in self.settings["options"].items()}
        chosen = {name: options[name] for name in self.settings["methods"] if options.get(name)}
        return replace(Analysis(**self.settings), options=chosen)

    def run(self) -> None:
        if self.job:
            self.job.stop()
        self.job = Job(self.analysis(), self.table)

    def is_current(self, job: Job) -> bool:
        return job.table is self.table and job.analysis == self.analysis()


def sample_source(sample: Sample) -> Source:
    return Source(sample.title, sample.path.read_bytes(), sample)


def workspace() -> Workspace:
    if "workspace" not in st.session_state:
        st.session_state.workspace = Workspace.with_sample(SAMPLES[0])
    return st.session_state.workspace
