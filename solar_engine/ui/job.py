"""One run of an analysis, on its own thread, so that it outlives a page switch."""

import itertools
import logging
import threading

from solar_engine.analysis.analysis import Analysis
from solar_engine.analysis.out_of_sample import out_of_sample_r2
from solar_engine.analysis.results import MethodResult, Results
from solar_engine.core.progress import listening
from solar_engine.errors import InputError
from solar_engine.tables.reading import Table

_serials = itertools.count()


class _Stopped(Exception):
    pass


class Job:
    """The results come first; the costlier out-of-sample figures follow one by one."""

    def __init__(self, analysis: Analysis, table: Table) -> None:
        self.serial = next(_serials)  # keeps one job's widgets apart from the next one's
        self.analysis = analysis
        self.table = table
        self.fraction, self.activity = 0.0, "Getting ready"
        self.results: Results | None = None
        self.out_of_sample: dict[str, float] = {}
        self.own_choices: dict[str, MethodResult] = {}
        self.error: str | None = None
        self._stopping = threading.Event()
        self._answered = threading.Event()
        self._thread = threading.Thread(target=self._work, daemon=True)
        self._thread.start()

    @property
    def is_working(self) -> bool:
        return self._thread.is_alive() and not self._stopping.is_set()

    @property
    def models(self) -> list[MethodResult]:
        """Each method's model, followed by the user's variation of it, if any."""
        methods = self.results.methods if self.results else {}
        pairs = [(model, self.own_choices.get(name)) for name, model in methods.items()]
        return [model for pair in pairs for model in pair if model]

    def wait_for_results(self, seconds: float) -> None:
        self._answered.wait(seconds)

    def stop(self) -> None:
        self._stopping.set()

    def _work(self) -> None:
        try:
            self.results = self.analysis.run(self.table, progress=self._report)
            self._answered.set()
            with listening(lambda _: self._report(1.0, "")):
                for name in self.results.methods:
                    r2 = out_of_sample_r2(self.analysis, name, self.results.design)
                    self.out_of_sample[name] = r2
        except _Stopped:
            pass
        except InputError as error:
            self.error = str(error)
        except Exception as error:  # a thread's fault would otherwise leave the page waiting
            logging.getLogger(__name__).exception("The analysis failed")
            self.error = f"The analysis failed unexpectedly: {error!r}"
        finally:
            self._answered.set()

    def _report(self, fraction: float, activity: str) -> None:
        if self._stopping.is_set():
            raise _Stopped
        self.fraction, self.activity = fraction, activity
