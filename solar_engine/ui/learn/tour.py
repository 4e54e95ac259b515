"""Where a visitor is in the tour: the way on, a step's settings, and the address bar."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import streamlit as st

from solar_engine.analysis.playground import LESSONS, PARTS
from solar_engine.analysis.registry import METHODS
from solar_engine.reporting.lessons.studies import plain_name
from solar_engine.simulation.studies import SHORT_ROUTE
from solar_engine.simulation.study import Control, Study
from solar_engine.ui.learn.links import LAST_SEED, REPEATS, Step, read_link
from solar_engine.ui.navigation import DATA_PAGE
from solar_engine.ui.streamlit_internals import is_history_navigation
from solar_engine.ui.widgets import lasting, plain
from solar_engine.wording import capital

_PLACE = lasting("tour")
_NUMBERS = {name: number for number, name in enumerate(LESSONS, 1)}


@dataclass
class Place:
    lesson: str
    linked: Step  # as the last link gave it
    fault: str  # of that link
    is_held: bool  # its simulation waits to be asked for


def arrive() -> Place:
    """The visitor's place in the tour, read from the URL on arrival and on Back or Forward."""
    # At other times it can be out of date: a tick may leave the browser before our change arrives.
    if _PLACE not in st.session_state or is_history_navigation():
        step, fault = read_link(st.query_params.to_dict())
        st.session_state[_PLACE] = Place(step.study.name, step, fault, step.is_long)
        st.session_state.update({_key(step.study, name): x for name, x in step.choices.items()})
    return st.session_state[_PLACE]


def keep_in_address(step: Step) -> None:
    if st.query_params.to_dict() != step.link:
        st.query_params.from_dict(step.link)


def show_heading(place: Place) -> None:
    study, number, names = LESSONS[place.lesson], _NUMBERS[place.lesson], list(LESSONS)
    part = next(part for part, studies in PARTS.items() if study in studies)
    st.html(Path(__file__).with_name("tour.css"))
    with st.container(horizontal=True, vertical_alignment="center", key="tour-bar"):
        st.subheader("A tour of variable selection", anchor=False, width="content")
        if part == SHORT_ROUTE:
            st.badge(
                f"{part}: {number} of {len(PARTS[part])}", icon=":material/timer:", color="green"
            )
        else:
            st.badge(part, color="gray")
        st.space("stretch")
        # A key for each step, so that the list closes after a choice.
        with st.popover(f"Step {number} of {len(names)}", key=f"tour-steps-{number}"):
            _list_steps(place)
        st.button(
            "Back",
            icon=":material/arrow_back:",
            disabled=number == 1,
            **_leading_to(place, max(number - 1, 1), "back"),
        )
        onward: dict[str, Any] = {
            "type": "primary",
            "icon": ":material/arrow_forward:",
            "icon_position": "right",
        }
        if number < len(names):
            label = "Next: go further" if study is PARTS[SHORT_ROUTE][-1] else "Next"
            st.button(label, **_leading_to(place, number + 1, "next"), **onward)
        elif st.button("Try your own data", **onward):
            st.switch_page(DATA_PAGE)
    st.header(plain(f"{number}. {study.question}"), anchor=False)
    with st.container(key="tour-text"):
        st.markdown(plain(study.explanation))


def _leading_to(place: Place, number: int, name: str) -> dict[str, Any]:
    """The arguments of a button that opens the step with this number.

    A tick can deliver a click a second time. With a key for each step, that does not move on again.
    """
    lesson = list(LESSONS)[number - 1]
    return {"key": f"tour-{name}-{number}", "on_click": setattr, "args": (place, "lesson", lesson)}


def _list_steps(place: Place) -> None:
    with st.container(gap=None, key="tour-list"):
        for part, studies in PARTS.items():
            st.markdown(f"**:green[{part}]**" if part == SHORT_ROUTE else f"**{part}**")
            for study in studies:
                label = plain(f"{_NUMBERS[study.name]}. {study.question}")
                st.button(
                    f"**{label}**" if study.name == place.lesson else label,
                    key=f"tour-to-{study.name}",
                    type="tertiary",
                    on_click=setattr,
                    args=(place, "lesson", study.name),
                )


def choose_settings(study: Study) -> Step:
    """Show a study's controls, all but the first folded away, and return the chosen step."""
    for name, default in Step.of(study, {}).choices.items():
        st.session_state.setdefault(_key(study, name), default)
    first, *others = study.controls
    with st.container(
        horizontal=True, vertical_alignment="bottom", gap="large", key="tour-controls"
    ):
        settings = {first.name: _choose(study, first)}
        with st.popover("More settings", icon=":material/tune:", type="tertiary"):
            settings |= {control.name: _choose(study, control) for control in others}
            repeats = study.repeats
            if repeats > 1:
                repeats = _choose(
                    study, Control("repeats", "Simulated data sets", REPEATS, repeats)
                )
            seed = st.number_input(
                "Seed",
                0,
                LAST_SEED,
                help="Another seed draws other data.",
                key=_key(study, "seed"),
                persist_state="session",
            )
    return Step(study, settings, repeats, seed)


def _key(study: Study, setting: str) -> str:
    return lasting(f"{study.name}-{setting}")


def _choose(study: Study, control: Control) -> Any:
    label, options = control.label, list(control.options)
    common: dict[str, Any] = {"key": _key(study, control.name), "persist_state": "session"}
    if isinstance(control.default, tuple):
        labels = {name: method.label for name, method in METHODS.items()}
        return tuple(st.multiselect(label, options, format_func=labels.__getitem__, **common))
    if isinstance(control.default, bool):
        return st.toggle(label, **common)
    common["format_func"] = lambda option: capital(plain_name(option))
    if all(isinstance(option, str) for option in options):
        return st.segmented_control(label, options, required=True, **common)
    return st.select_slider(label, options, width=460, **common)
