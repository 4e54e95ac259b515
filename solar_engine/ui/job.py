"""One run of an analysis, on its own thread, so that it outlives a page switch."""

import itertools
import logging
import threading
import time
from collections.abc import Callable

from solar_engine.analysis.analysis import Analysis
from solar_engine.analysis.out_of_sample import out_of_sample_r2
from solar_engine.analysis.results import MethodResult, Results
from solar_engine.core.progress import listening
from solar_engine.errors import InputError
from solar_engine.tables.reading import Table

_PATIENCE = 5.0  # seconds that the out-of-sample figures go on without a page asking for them
_serials = itertools.count()


class _Stopped(Exception):
    pass


class Job:
    """The results come first. The costlier out-of-sample figures follow while someone watches."""

    def __init__(self, analysis: Analysis, table: Table) -> None:
        self.serial = next(_serials)  # keeps one job's widgets apart from the next one's
        self.analysis = analysis
        self.table = table
        self.fraction, self.activity = 0.0, "Getting ready"
        self.results: Results | None = None
        self.out_of_sample: dict[str, float] = {}
        self.own_choices: dict[str, MethodResult] = {}
        self.error: str | None = None
        self._is_stopped = False
        self._start(self._run_methods)

    @property
    def is_working(self) -> bool:
        return self._thread.is_alive() and not self._is_stopped

    @property
    def models(self) -> list[MethodResult]:
        """Each method's model, followed by the user's variation of it, if any."""
        methods = self.results.methods if self.results else {}
        pairs = [(model, self.own_choices.get(name)) for name, model in methods.items()]
        return [model for pair in pairs for model in pair if model]

    def wait(self, seconds: float) -> None:
        self._thread.join(seconds)

    def stop(self) -> None:
        self._is_stopped = True

    def continue_out_of_sample(self) -> None:
        self._last_asked = time.monotonic()
        is_due = self.results and len(self.out_of_sample) < len(self.results.methods)
        if is_due and not (self._thread.is_alive() or self._is_stopped or self.error):
            self._start(self._validate)

    def _start(self, work: Callable[[], None]) -> None:
        def guarded() -> None:
            try:
                work()
            except _Stopped:
                pass
            except InputError as error:
                self.error = str(error)
            except Exception as error:  # a thread's fault would otherwise go unseen
                logging.getLogger(__name__).exception("The analysis failed")
                self.error = f"The analysis failed unexpectedly: {error!r}"

        self._thread = threading.Thread(target=guarded, daemon=True)
        self._thread.start()

    def _run_methods(self) -> None:
        def report(fraction: float, activity: str) -> None:
            if self._is_stopped:
                raise _Stopped
            self.fraction, self.activity = fraction, activity

        self.results = self.analysis.run(self.table, progress=report)

    def _validate(self) -> None:
        def check(_: float) -> None:
            if self._is_stopped or time.monotonic() - self._last_asked > _PATIENCE:
                raise _Stopped

        assert self.results
        with listening(check):
            for name in self.results.methods:
                if name not in self.out_of_sample:
                    r2 = out_of_sample_r2(self.analysis, name, self.results.design)
                    self.out_of_sample[name] = r2
