"""The controls of the Compare page, built from the registry."""

from typing import Any

import streamlit as st

from solar_engine.analysis.registry import DEFAULT_METHODS, METHODS, MORE_METHODS
from solar_engine.analysis.registry.entry import Method, Setting
from solar_engine.ui.state.workspace import Workspace
from solar_engine.ui.widgets import choose

_PANEL_WIDTH = 650


def choose_methods(space: Workspace) -> None:
    chosen = st.pills(
        "Methods",
        DEFAULT_METHODS,
        selection_mode="multi",
        default=[name for name in space.draft.methods if name in DEFAULT_METHODS],
        format_func=lambda name: METHODS[name].label,
        key="methods",
        label_visibility="collapsed",
    )
    _set_methods(space, {*chosen, *(x for x in space.draft.methods if x not in DEFAULT_METHODS)})


def choose_more_methods(space: Workspace) -> None:
    chosen = {name for name in space.draft.methods if name in DEFAULT_METHODS}
    for family, methods in MORE_METHODS.items():
        group = st.container(gap="xxsmall", width=_PANEL_WIDTH)
        group.markdown(f"**{family}**")
        with group.container(horizontal=True):
            for method in methods:
                is_on, key = method.name in space.draft.methods, f"method-{method.name}"
                if st.checkbox(method.label, is_on, key=key, help=method.summary):
                    chosen.add(method.name)
    _set_methods(space, chosen)


def _set_methods(space: Workspace, chosen: set[str]) -> None:
    """Store the chosen methods if they differ, so that a saved order, and its leader, stays."""
    if chosen != set(space.draft.methods):
        space.edit(methods=[name for name in METHODS if name in chosen])


def choose_seed(space: Workspace) -> None:
    seed = st.number_input(
        "Seed",
        min_value=0,
        max_value=max(2**32 - 1, space.draft.seed),
        value=space.draft.seed,
        key="seed",
        width=130,
        help="Fixes the random splits. Change it to see how much the answer depends on them.",
    )
    space.edit(seed=seed)


def tune_methods(space: Workspace) -> None:
    for name in space.draft.methods:
        method = METHODS[name]
        options = dict(space.draft.options.get(name, {}))
        group = st.container(gap="xxsmall", width=_PANEL_WIDTH)
        group.markdown(f"**{method.label}.** {method.summary}")
        slots = group.columns(3)
        for index, setting in enumerate(method.settings):
            with slots[index % len(slots)]:
                _tune(method, setting, options)
        if options != space.draft.options.get(name, {}):
            space.edit(options={**space.draft.options, name: options})


def _tune(method: Method, setting: Setting, options: dict[str, Any]) -> None:
    """Show one option of a method, and keep it in `options` only if it is not the default."""
    default = method.defaults[setting.name]
    value = options.get(setting.name, default)
    key = f"{method.name}.{setting.name}"
    if setting.choices:
        value = choose(setting.label, setting.choices, value, setting.help, key=key)
    else:
        value = st.number_input(
            setting.label,
            min(setting.bounds[0], value),
            max(setting.bounds[1], value),
            value=value,
            key=key,
            help=setting.help,
        )
    if value == default:
        options.pop(setting.name, None)
    else:
        options[setting.name] = value
