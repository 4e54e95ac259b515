"""The last analysis, kept on the user's own machine so that it survives a restart."""

import io
import logging
import os
import threading
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from weakref import WeakSet, ref

import platformdirs

from solar_engine.analysis.knowing.knowledge import knowledge_of
from solar_engine.analysis.predicting.models import Model, ModelStore
from solar_engine.analysis.record import AnalysisRecord
from solar_engine.analysis.running.results import MethodResult
from solar_engine.analysis.saved import saved_bytes, write_atomically
from solar_engine.errors import InputError
from solar_engine.ui.state.findings import Findings
from solar_engine.ui.state.job import Job
from solar_engine.ui.state.restoring import current_record, restore
from solar_engine.ui.state.workspace import Workspace


def data_folder() -> Path:
    default = platformdirs.user_data_dir("solar", appauthor=False)
    return Path(os.environ.get("SOLAR_DATA_DIR") or default)


class Keeper:
    """Keeps the last analysis on disk. Without a folder, as in a hosted app, it does nothing."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder
        self.failure = ""  # why the latest analysis is not on disk
        self._state: object = None  # of the last one that we tried to write
        self._kept: WeakSet[Findings] = WeakSet()  # at most one
        self._erased: WeakSet[Findings] = WeakSet()
        self._lock = threading.Lock()

    @property
    def path(self) -> Path | None:
        return self.folder and self.folder / "last-analysis" / "analysis.solar"

    @property
    def title(self) -> str | None:
        """The name of the kept analysis's table, if there is one."""
        if (path := self.path) is None or not path.exists():
            return None
        with suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
            return archive.comment.decode(errors="replace")
        return path.name  # a damaged one can still be erased

    def holds(self, space: Workspace) -> bool:
        job = space.runs.job
        return job is not None and job.findings in self._kept and job.table is space.loaded.table

    def keep(self, space: Workspace) -> None:
        """Write the workspace's finished analysis, if that has changed. This can take seconds."""
        job, path = space.runs.job, self.path
        if path is None or job is None or job.findings in self._erased or space.is_plain_sample:
            return
        try:
            record = current_record(space)
        except InputError:
            return
        state = _state_of(job, space, record)
        if state == self._state or job is not space.runs.job or job.main.is_stopped:
            return  # nothing is new, or the user is changing the table just now
        self._state = state
        try:
            content = _packed(record)
            with self._lock:
                if job.findings not in self._erased:
                    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
                    write_atomically(path, content)
                    path.chmod(0o600)
                    self._kept, self.failure = WeakSet([job.findings]), ""
        except Exception as error:  # the user is told, and the app goes on
            if not isinstance(error, InputError | OSError):
                logging.getLogger(__name__).exception("The analysis could not be kept")
            self.failure = str(error)

    def open(self, space: Workspace) -> None:
        if (path := self.path) and path.exists():
            restore(space, "The last analysis", path.read_bytes(), may_lack_intervals=True)
            if space.runs.job and not space.mishap:
                self._kept = WeakSet([space.runs.job.findings])

    def erase(self, space: Workspace) -> None:
        """Delete the kept analysis, and never write it or the open one again."""
        with self._lock:
            self._erased.update(
                [*self._kept, *([space.runs.job.findings] if space.runs.job else [])]
            )
            self._kept, self.failure = WeakSet(), ""
            if path := self.path:
                for file in [path, *path.parent.glob(".*.part")]:  # a crash can leave a draft
                    file.unlink(missing_ok=True)


KEEPER = Keeper()


def _state_of(job: Job, space: Workspace, record: AnalysisRecord) -> object:
    own = [(model.key, model.selected) for model in record.own_choices]
    inquiries = [space.runs.inquiries[name] for name in record.answers]
    answers = [(x.task and x.task.serial, repr(x.adjustments)) for x in inquiries]
    is_tested = len(record.out_of_sample) == len(job.methods)
    known = knowledge_of(record.results)
    progress = is_tested, known.is_ready, list(known.reselections)
    return ref(job.findings), progress, own, answers, record.report_title, record.names


class _AsItStands(ModelStore):
    """A store that saves models without learning the intervals that they still lack."""

    def __init__(self, store: ModelStore) -> None:
        super().__init__(store.unseen)
        self._store = store

    def models(self, results: Sequence[MethodResult]) -> dict[str, Model]:
        ready = self._store.models([x for x in results if not self._store.lacks([x])])
        return {x.key: ready.get(x.key) or Model.of(x) for x in results}


def _packed(record: AnalysisRecord) -> bytes:
    """The bytes of a saved analysis, with its title in the zip comment for quick reading."""
    buffer = io.BytesIO(
        saved_bytes(replace(record, store=_AsItStands(record.store)), with_data=True)
    )
    with zipfile.ZipFile(buffer, "a") as archive:
        archive.comment = record.title.encode()
    return buffer.getvalue()
