"""The work that has been started on a table: the comparison, and the questions' answers."""

from dataclasses import dataclass, field, replace
from typing import Any, Generic, Self

from solar_engine.analysis.questions import QUESTIONS
from solar_engine.analysis.questions.question import Answer, Question, Request
from solar_engine.ui.state.job import Job
from solar_engine.ui.waiting.task import Task


@dataclass
class Inquiry(Generic[Request, Answer]):
    """One question as a visitor asks it: their request, and the last answer."""

    question: Question[Request, Answer]
    request: Request
    task: Task[Answer] | None = None
    basis: object = None  # all that the task's answer depends on
    adjustments: dict[str, Any] = field(default_factory=dict)

    def adjust(self, like: Answer) -> None:
        """Show every answer from now on with the adjustable fields that `like` has."""
        self.adjustments = {name: getattr(like, name) for name in self.question.adjustable}

    def adjusted(self, found: Any) -> Answer:
        """An answer with the user's adjustments."""
        return replace(found, **self.adjustments)


@dataclass
class Runs:
    """The comparison's job and an `Inquiry` for each question, whether current or stale."""

    job: Job | None = None
    inquiries: dict[str, Inquiry[Any, Any]] = field(
        default_factory=lambda: {name: Inquiry(x, x.default) for name, x in QUESTIONS.items()}
    )
    _was_running: bool = False  # when the visitor left

    def of(self, question: Question[Request, Answer]) -> Inquiry[Request, Answer]:
        return self.inquiries[question.name]

    @property
    def tasks(self) -> list[Task[Any]]:
        answers = [x.task for x in self.inquiries.values() if x.task]
        return [*(self.job.tasks if self.job else []), *answers]

    def copy(self) -> Self:
        """A copy for a second tab, without the answers that are still being worked out."""
        job = self.job
        return replace(
            self,
            job=job.copy() if job and (job.main.is_working or job.main.result) else None,
            inquiries={
                name: replace(x, task=None if x.task and x.task.is_working else x.task)
                for name, x in self.inquiries.items()
            },
        )

    def stop(self) -> None:
        for task in self.tasks:
            task.stop()

    def pause(self) -> None:
        """Stop the unfinished work, and note whether `resume` has a comparison to go on with."""
        self._was_running |= self.job is not None and self.job.main.is_working
        for task in self.tasks:
            if task.is_working:
                task.stop()

    def resume(self) -> None:
        if self._was_running and self.job:
            self.job = self.job.copy()
        self._was_running = False
