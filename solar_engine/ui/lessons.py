"""A lesson's controls, and its simulation running live."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import streamlit as st

from solar_engine.analysis.registry import METHODS
from solar_engine.analysis.warm_up import warm_up
from solar_engine.reporting.figures.lessons import graph_figure, lesson_figure
from solar_engine.simulation.study import Control, Settings, Study
from solar_engine.ui.refreshing import refresh_while
from solar_engine.ui.task import Task
from solar_engine.ui.widgets import plain, show_chart
from solar_engine.ui.workspace import workspace
from solar_engine.wording import counted


@dataclass
class Live:
    """A running study. `means` is replaced each time that more repeats are in."""

    study: Study
    settings: Settings
    repeats: int
    seed: int
    means: pd.DataFrame | None = field(default=None, compare=False)
    detail: pd.DataFrame | None = field(default=None, compare=False)

    @property
    def done(self) -> int:
        return 0 if self.means is None else int(self.means["repeats"].iloc[0])

    def start(self) -> None:
        self.task: Task[None] = Task(self._work)

    def _work(self, task: Task[None]) -> None:
        warm_up(self.settings.get("methods", ()))
        settings = self.study.settings(self.settings)
        for means in self.study.run(settings, self.repeats, self.seed):
            self.means = means
            if self.detail is None:
                self.detail = self.study.detail_of(settings, self.seed)


def choose_setting(study: Study, control: Control) -> Any:
    label, options, default = control.label, list(control.options), control.default
    common: dict[str, Any] = {"key": f"{study.name}-{control.name}", "persist_state": "session"}
    if isinstance(default, tuple):
        return tuple(
            st.multiselect(label, options, default, lambda name: METHODS[name].label, **common)
        )
    if isinstance(default, bool):
        return st.toggle(label, default, **common)
    if all(isinstance(option, str) for option in options):
        return st.segmented_control(label, options, default=default, required=True, **common)
    return st.select_slider(label, options, default, width=260, **common)


def live_run(study: Study, settings: Settings, repeats: int, seed: int) -> Live:
    """This visitor's run of these settings; a new one stops the last."""
    simulated = {c.name: settings[c.name] for c in study.controls if not c.is_for_view}
    wanted, running = Live(study, simulated, repeats, seed), st.session_state.get("lesson-run")
    if running != wanted:
        space = workspace()
        if space.lesson:
            space.lesson.stop()
        wanted.start()
        space.lesson = wanted.task
        wanted.task.wait(0.4)
        st.session_state["lesson-run"] = wanted
    return st.session_state["lesson-run"]


def show_live(live: Live, settings: Settings) -> None:
    is_working = refresh_while(
        lambda: live.task.is_working, lambda: (live.done, live.detail is None)
    )
    task, means, done = live.task, live.means, live.done
    if task.error:
        st.error(plain(task.error))
    if means is not None:
        graph = graph_figure(live.study.name)
        slots = st.columns([3, 1] if graph else 1, vertical_alignment="center")
        pictures = [lesson_figure(live.study.name, means, live.detail, settings), graph]
        for index, (slot, picture) in enumerate(zip(slots, pictures, strict=False)):
            with slot:
                show_chart(picture, f"lesson-{index}")
    with st.container(horizontal=True, vertical_alignment="center"):
        if is_working:
            so_far = f"{done} of {counted(live.repeats, 'simulated data set')}"
            st.progress(min(done / live.repeats, 1.0), so_far if done else task.status)
            st.button("Stop", on_click=task.stop)
        elif not task.error:
            lines = " Thin lines are two Monte Carlo errors each way." if done > 1 else ""
            st.caption(f"{counted(done, 'simulated data set')}.{lines}")
            if done < live.repeats:
                st.button("Start again", on_click=lambda: st.session_state.pop("lesson-run"))
