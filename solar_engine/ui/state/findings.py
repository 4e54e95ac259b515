"""What follows from a table and an analysis alone. For a sample, all visitors share it."""

import threading
from collections import deque
from dataclasses import dataclass, field
from functools import cache

from solar_engine.analysis.running.analysis import Analysis
from solar_engine.analysis.running.results import Results
from solar_engine.analysis.validating.cross_validation import CrossValidation, Estimate
from solar_engine.messages import Message
from solar_engine.simulation.samples import Sample
from solar_engine.tables.reading import Table, read_bytes


@dataclass(eq=False)
class Findings:
    """The results of one analysis on one table, without any choice that a visitor made since."""

    analysis: Analysis
    table: Table
    results: Results | None = None  # of the methods finished so far
    is_complete: bool = False
    unseen: dict[Estimate, CrossValidation] = field(default_factory=dict)
    offers: list[Message] | None = None  # once they have been tried
    # Whoever holds one does that work. If they stop, the next in line takes over.
    running: threading.Lock = field(default_factory=threading.Lock)
    sampling: threading.Lock = field(default_factory=threading.Lock)
    validating: threading.Lock = field(default_factory=threading.Lock)


_lock = threading.Lock()
_recent: deque[Findings] = deque(maxlen=8)


def sample_table(sample: Sample) -> Table:
    with _lock:
        return _read(sample)


@cache
def _read(sample: Sample) -> Table:
    return read_bytes(sample.path.read_bytes(), sample.title)


def findings_of(analysis: Analysis, table: Table, sample: Sample | None) -> Findings:
    """Empty findings, or the shared ones if someone has run this analysis on the same sample."""
    findings = Findings(analysis, table)
    if sample is None or table is not sample_table(sample):
        return findings
    with _lock:
        for known in _recent:
            if known.table is table and known.analysis == analysis:
                _recent.remove(findings := known)
                break
        _recent.append(findings)
    return findings
