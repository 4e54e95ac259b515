"""One run of an analysis, and all that is later worked out from it."""

import itertools
import time
from functools import partial
from statistics import median
from typing import Any

from solar_engine.analysis.knowing.knowledge import Knowledge, knowledge_of, work_out
from solar_engine.analysis.predicting.models import ModelStore
from solar_engine.analysis.running.results import MethodResult, Results
from solar_engine.analysis.running.runner import growing_results
from solar_engine.analysis.validating.cross_validation import CrossValidation, Estimate
from solar_engine.analysis.validating.offers import curve_offers
from solar_engine.runtime.progress import listening
from solar_engine.ui.state.findings import Findings
from solar_engine.ui.state.prepared import Prepared
from solar_engine.ui.waiting.task import Stopped, Task

_PATIENCE = 20.0  # seconds that the out-of-sample figures go on without a page asking for them
_serials = itertools.count()


class Job:
    """One visitor's run of the comparison. The probabilities and cross-validation follow it."""

    def __init__(self, findings: Findings, prepared: Prepared | None = None) -> None:
        self.serial = next(_serials)  # keeps one job's widgets apart from the next one's
        self.findings, self.analysis, self.table = findings, findings.analysis, findings.table
        self._unseen = findings.unseen
        self._store: ModelStore | None = None
        self.own_choices: dict[str, MethodResult] = {}
        self.adopted: MethodResult | None = None  # from the Alternatives page
        self.extras: dict[str, Task[Any]] = {}  # what views have asked for
        self.sampling: Task[Knowledge] | None = None
        self.validation: Task[None] | None = None
        self.main: Task[Results] = (
            Task.finished(findings.results)
            if findings.results and findings.is_complete
            else Task(partial(self._run, prepared), "Getting ready", lock=findings.running)
        )

    def copy(self) -> "Job":
        """A job for another tab, which shares the work but is stopped on its own."""
        job = Job(self.findings)
        job.own_choices, job.adopted, job._store = dict(self.own_choices), self.adopted, self._store
        return job

    def _run(self, prepared: Prepared | None, task: Task[Results]) -> Results:
        findings = self.findings
        if not findings.is_complete:
            order = sorted(self.analysis.methods, key=lambda name: name != self.analysis.headline)
            known = (prepared.design, prepared.warnings) if prepared else None
            for results in growing_results(self.analysis, self.table, order, task.report, known):
                if len(results.methods) >= len(self.methods):  # a stopped run may have got further
                    findings.results = results
            findings.results, findings.is_complete = results, True
        assert findings.results
        return findings.results

    @property
    def results(self) -> Results | None:
        """The results of the methods that have finished so far; `main.result` has them all."""
        return self.findings.results

    @property
    def pending(self) -> list[str]:
        """The methods still to come. There are none once the run has stopped or failed."""
        is_working, results = self.main.is_working, self.results
        done = {*results.methods, *results.failures} if results else set()
        return [name for name in self.analysis.methods if is_working and name not in done]

    @property
    def methods(self) -> dict[str, MethodResult]:
        return self.results.methods if self.results else {}

    @property
    def models(self) -> list[MethodResult]:
        """Each method's model, followed by the user's variation of it, if any."""
        pairs = [(model, self.own_choices.get(name)) for name, model in self.methods.items()]
        return [model for pair in [*pairs, [self.adopted]] for model in pair if model]

    def unseen(self, results: Results, estimate: Estimate = "cv") -> CrossValidation:
        """The cross-validation of the results, which is made once and shared by every view."""
        if estimate not in self._unseen:
            self._unseen.setdefault(
                estimate, CrossValidation(self.analysis, results.design, estimate)
            )
        return self._unseen[estimate]

    def store(self, results: Results) -> ModelStore:
        self._store = self._store or ModelStore(self.unseen(results))
        return self._store

    @property
    def out_of_sample(self) -> dict[str, float]:
        known = self._unseen["cv"].r2 if "cv" in self._unseen else {}
        return {name: known[name] for name in self.methods if name in known}

    @property
    def tasks(self) -> list[Task]:
        return [self.main, *filter(None, [self.sampling, self.validation]), *self.extras.values()]

    def stop(self) -> None:
        for task in self.tasks:
            task.stop()

    def sample(self) -> None:
        """Start on the probabilities and their tests, unless they are known or under way."""
        results = self.main.result
        if results is None or knowledge_of(results).is_ready:
            return
        if not (self.sampling and self.sampling.is_working):
            self.sampling = Task(
                lambda _: work_out(results),
                "Working out how sure this is",
                is_urgent=False,
                lock=self.findings.sampling,
            )

    def continue_out_of_sample(self) -> bool:
        """Cross-validate the methods that still lack it, and return whether that goes on."""
        self._last_asked = time.monotonic()
        earlier = self.validation
        if len(self.out_of_sample) == len(self.methods) or (earlier and earlier.error):
            return False
        if self.main.result and not (earlier and earlier.is_working):
            self.validation = Task(
                partial(self._validate, self.unseen(self.main.result)),
                is_urgent=False,
                lock=self.findings.validating,
            )
        return True

    def continue_offers(self, results: Results) -> bool:
        """Test whether curves would predict better, and return whether that goes on."""
        findings, task = self.findings, self.extras.get("offers")

        def try_curves(_: Task[None]) -> None:
            if findings.offers is None:
                unseen = self.unseen(results)
                findings.offers = curve_offers(self.analysis, self.table.frame, results, unseen)

        if findings.offers is not None or (task and task.error):
            return False
        if not (task and task.is_working):
            self.extras["offers"] = Task(try_curves, is_urgent=False, lock=findings.validating)
        return True

    def _validate(self, unseen: CrossValidation, task: Task[None]) -> None:
        def check(fraction: float) -> None:
            task.report(fraction)
            if time.monotonic() - self._last_asked > _PATIENCE:
                raise Stopped

        # The methods share their folds, but a far slower one must not hold the others up.
        seconds = {name: model.seconds for name, model in self.methods.items()}
        longest = max(1.0, 5 * median(seconds.values()))
        with listening(check):
            unseen.work_out([name for name in seconds if seconds[name] <= longest])
            for name in sorted(seconds, key=seconds.__getitem__):
                unseen.work_out([name])
