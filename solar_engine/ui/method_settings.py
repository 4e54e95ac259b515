"""The controls of the Compare page, built from the registry."""

from typing import Any

import streamlit as st

from solar_engine.analysis.registry import METHODS, Method, Setting


def choose_methods(settings: dict[str, Any]) -> None:
    chosen = st.pills(
        "Methods",
        list(METHODS),
        selection_mode="multi",
        default=settings["methods"],
        format_func=lambda name: METHODS[name].label,
        key="methods",
        help="\n\n".join(f"**{method.label}.** {method.summary}" for method in METHODS.values()),
    )
    settings["methods"] = [name for name in METHODS if name in chosen]


def choose_seed(settings: dict[str, Any]) -> None:
    settings["seed"] = st.number_input(
        "Seed",
        min_value=0,
        max_value=2**32 - 1,
        value=settings["seed"],
        key="seed",
        width=130,
        help="Fixes the random splits. Change it to see how much the answer depends on them.",
    )


def tune_methods(settings: dict[str, Any]) -> None:
    for name in settings["methods"]:
        method = METHODS[name]
        options = settings["options"].setdefault(name, {})
        about, *slots = st.columns(4)
        about.markdown(f"**{method.label}**")
        about.caption(method.summary)
        for index, setting in enumerate(method.settings):
            with slots[index % len(slots)]:
                _tune(method, setting, options)


def _tune(method: Method, setting: Setting, options: dict[str, Any]) -> None:
    """Only what differs from the default is stored, so opening the settings changes nothing."""
    default = method.defaults[setting.name]
    value = options.get(setting.name, default)
    common: dict[str, Any] = {"key": f"{method.name}.{setting.name}", "help": setting.help}
    if setting.choices:
        values = {label: choice for choice, label in setting.choices.items()}
        index = list(setting.choices).index(value)
        value = values[st.selectbox(setting.label, list(values), index, **common)]
    else:
        value = st.number_input(setting.label, *setting.bounds, value=value, **common)
    if value == default:
        options.pop(setting.name, None)
    else:
        options[setting.name] = value
