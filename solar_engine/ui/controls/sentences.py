"""Sentences whose parts are controls, with which the Data page reads the study back."""

from collections.abc import Mapping
from typing import Any, Literal

import streamlit as st

from solar_engine.ui.streamlit_internals import Container
from solar_engine.ui.widgets import plain

_LETTER, _PADDING, _WIDEST = 7, 66, 340  # pixels


def sentence(width: Literal["stretch", "content"] = "stretch") -> Container:
    return st.container(horizontal=True, vertical_alignment="center", gap="xsmall", width=width)


def say(words: str) -> None:
    st.markdown(plain(words), width="content")


def pick(label: str, texts: Mapping[Any, str], shown: Any, key: str, blank: str = "") -> Any:
    """Show a list that starts at `shown`, or says `blank`. Returns the choice without storing it.

    Only a screen reader gives the `label`: the sentence around the list says what it is.
    """
    values = {text: value for value, text in texts.items()}
    chosen = st.selectbox(
        label,
        list(values),
        list(texts).index(shown) if shown in texts else None,
        key=key,
        placeholder=blank,
        label_visibility="collapsed",
        width=width_of(max([blank, *values], key=len)),
    )
    return values.get(chosen or "")


def width_of(words: str) -> int:
    """The width of a list that has room for these words."""
    return min(_PADDING + _LETTER * len(words), _WIDEST)
