"""A lesson's simulation running live, with its picture and its finding."""

from dataclasses import dataclass, field

import pandas as pd
import streamlit as st

from solar_engine.analysis.running.warm_up import warm_up
from solar_engine.reporting.lessons.findings import lesson_finding
from solar_engine.reporting.lessons.pictures import graph_figure, has_error_bars, lesson_figure
from solar_engine.reporting.lessons.studies import plain_name
from solar_engine.simulation.study import Settings, Study
from solar_engine.ui.learn.links import Step
from solar_engine.ui.state.session import workspace
from solar_engine.ui.waiting.refreshing import refresh_while
from solar_engine.ui.waiting.task import Task
from solar_engine.ui.widgets import lasting, plain, show_chart
from solar_engine.wording import counted

RUN = lasting("lesson-run")  # the key of the `Live` on show


@dataclass
class Live:
    """A running study. `means` is replaced each time that more repeats are in."""

    study: Study
    settings: Settings
    repeats: int
    seed: int
    means: pd.DataFrame | None = field(default=None, compare=False)
    detail: pd.DataFrame | None = field(default=None, compare=False)

    def start(self) -> None:
        self.task: Task[None] = Task(self._work)

    def _work(self, task: Task[None]) -> None:
        warm_up(self.settings.get("methods", ()))
        settings = self.study.settings(self.settings)
        for means in self.study.run(settings, self.repeats, self.seed):
            self.means = means
        self.detail = self.study.detail_of(settings, self.seed)


def live_run(step: Step) -> Live:
    """This visitor's simulation of a step. Starting another stops the last."""
    study = step.study
    simulated = {c.name: step.settings[c.name] for c in study.controls if not c.is_for_view}
    wanted = Live(study, simulated, step.repeats, step.seed)
    if st.session_state.get(RUN) != wanted:
        space = workspace()
        if space.lesson:
            space.lesson.stop()
        wanted.start()
        space.lesson = wanted.task
        wanted.task.wait(0.4)
        st.session_state[RUN] = wanted
    return st.session_state[RUN]


def show_live(live: Live, settings: Settings) -> None:
    is_working = refresh_while(lambda: live.task.is_working, lambda: _done(live.means))
    task, means, name = live.task, live.means, live.study.name  # once: the thread replaces `means`
    done, notes = _done(means), _folded_settings(live.study, settings)
    so_far = f"{done} of {counted(live.repeats, 'simulated data set')}"
    is_exact = live.study.is_exact(settings)
    is_whole = done == live.repeats or (is_exact and done > 0)
    with st.container(key="tour-results"):  # always there, so that what follows keeps its place
        if task.error:
            st.error(plain(task.error))
        if means is not None:
            figure, graph = lesson_figure(name, means, settings), graph_figure(name)
            slots = st.columns([7, 2] if graph else 1, vertical_alignment="center")
            for index, (slot, picture) in enumerate(zip(slots, [figure, graph], strict=False)):
                with slot:
                    show_chart(picture, f"lesson-{index}")
            finding = lesson_finding(name, means, settings)
            with st.container(key="tour-finding"):
                st.markdown(plain(finding if is_whole else f"So far: {finding}"))
            if has_error_bars(figure):
                notes.append("Thin lines: ± 2 standard errors of the simulation.")
    with st.container(horizontal=True, vertical_alignment="center"):
        if is_working:
            st.progress(done / live.repeats, so_far if done else task.status)
            st.button("Stop", on_click=task.stop)
        elif not task.error:
            count = counted(done, "simulated data set") if is_whole else f"Stopped at {so_far}"
            st.caption(plain(" ".join(notes if is_exact else [f"{count}.", *notes])))
            if not is_whole:
                st.button("Start again", on_click=lambda: st.session_state.pop(RUN))


def _done(means: pd.DataFrame | None) -> int:
    return 0 if means is None else int(means["repeats"].iloc[0])


def _folded_settings(study: Study, settings: Settings) -> list[str]:
    """A sentence for each setting that shapes the picture but whose control is folded away."""
    folded = (x for x in study.controls[1:] if not isinstance(x.default, bool))
    return [f"{x.label}: {plain_name(settings[x.name])}." for x in folded]
