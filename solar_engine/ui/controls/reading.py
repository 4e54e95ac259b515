"""The controls for how a file is read: the data, or the Predict page's new rows."""

from collections.abc import Callable, Mapping
from dataclasses import fields
from typing import Any

import streamlit as st

from solar_engine.errors import InputError
from solar_engine.tables.reading.files import NOT_FOR
from solar_engine.tables.reading.options import Options
from solar_engine.tables.reading.values.missing_codes import codes_from
from solar_engine.tables.study.choices import EVERY
from solar_engine.ui.state.workspace import Workspace
from solar_engine.ui.widgets import plain
from solar_engine.wording import find_column

READING = [option.name for option in fields(Options)]
_ENCODINGS = [
    *("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256"),
    *("mac-roman", "cp932", "gbk", "cp950", "cp949"),
]
_SEPARATORS = {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar", " ": "Spaces"}
_DECIMALS = {".": "Point (1.5)", ",": "Comma (1,5)"}
_DATE_ORDERS = {True: "Day first", False: "Month first"}
_LISTED: list[tuple[str, str, Mapping[Any, str]]] = [
    ("decimal", "Decimal mark", _DECIMALS),
    ("day_first", "Date order", _DATE_ORDERS),
]
_TYPES = {"number": "Read as numbers", "category": "Read as categories", "date": "Read as dates"}


def tune_reading(space: Workspace) -> None:
    """Each control is blank while its value is detected, and shows what was found."""
    dialect = space.table.dialect if space.table else None

    def control(option: str, labels: Mapping[Any, str]) -> dict[str, Any]:
        key = f"{option}-{space.file_version}"

        def reread() -> None:
            space.reading = _changed(space, option, st.session_state[key])
            space.read()

        st.session_state.setdefault(key, space.reading.get(option))
        found = getattr(dialect, option, None)
        hint = "Detect" if found is None else f"Found: {labels.get(found, found)}"
        return {"key": key, "on_change": reread, "placeholder": hint, "persist_state": "session"}

    def choose(option: str, label: str, labels: Mapping[Any, str]) -> None:
        given = space.reading.get(option)
        values = list(labels) if given is None or given in labels else [*labels, given]
        st.selectbox(label, values, None, lambda x: labels.get(x, x), **control(option, labels))

    with st.container(horizontal=True):
        if len(space.sheets) > 1:
            choose("sheet", "Sheet", {name: name for name in space.sheets})
        if dialect is None or dialect.encoding:
            choose("encoding", "Encoding", {name: name for name in _ENCODINGS})
            choose("separator", "Separator", _SEPARATORS)
        for option, label, labels in _LISTED:
            choose(option, label, labels)
        about = "The row that holds the names, counted from 1; or 0 if there is none."
        st.number_input("Header row", 0, value=None, help=about, **control("header_row", {}))
    _choose_types(space)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _choose_missing_codes(space)
        if dialect is None or "skip_rows" not in NOT_FOR.get(dialect.format or "", ()):
            _choose_rows(space, "skip_rows", "Rows to leave out")
            _choose_rows(space, "keep_rows", "Rows to put back")
        _choose_transposing(space)


def tune_new_rows(space: Workspace) -> dict[str, Any]:
    """The options with which the Predict page reads its upload."""
    changes = space.changes
    reading = changes.new_reading

    def control(widget: Callable[..., Any], option: str, label: str, **more: Any) -> None:
        key = f"new-{option}-{changes.version}"
        st.session_state.setdefault(key, reading.get(option))
        value = widget(label, key=key, placeholder="Detect", **more)
        reading[option] = None if value == "" else value

    is_changed = any(value is not None for value in reading.values())
    with st.expander("Reading the new rows", is_changed), st.container(horizontal=True):
        for option, label, labels in _LISTED:
            control(st.selectbox, option, label, options=labels, index=None, format_func=labels.get)
        control(st.number_input, "header_row", "Header row", min_value=0, value=None)
        control(st.text_input, "encoding", "Encoding", value=None)
        control(st.text_input, "sheet", "Sheet", value=None)
    return dict(reading)


def _choose_types(space: Workspace) -> None:
    types: dict[str, str] = space.reading.get("types", {})
    columns = list(space.table.frame.columns) if space.table else list(types)
    types = {find_column(name, columns): kind for name, kind in types.items()}

    def retype(kind: str, key: str) -> None:
        others = {name: other for name, other in types.items() if other != kind}
        space.reading["types"] = others | dict.fromkeys(st.session_state[key], kind)
        space.read()

    for slot, (kind, label) in zip(st.columns(3), _TYPES.items(), strict=True):
        key = f"type-{kind}-{space.version}"
        chosen = [name for name in columns if types.get(name) == kind]
        slot.multiselect(
            label,
            columns,
            chosen,
            key=key,
            on_change=retype,
            args=(kind, key),
            placeholder="Detect",
        )


def _choose_missing_codes(space: Workspace) -> None:
    codes, key = space.reading.get("missing_codes", {}), f"missing-codes-{space.version}"
    chosen = list(dict.fromkeys(f"{name}={code}" for name, own in codes.items() for code in own))

    def recode() -> None:
        typed = [x if "=" in x else f"{EVERY}={x}" for x in st.session_state[key]]
        try:
            space.reading["missing_codes"] = codes_from(typed, _columns(space))
        except InputError as error:
            st.toast(plain(str(error)))
        space.read()

    st.multiselect(
        "Values that mean missing",
        chosen,
        chosen,
        key=key,
        on_change=recode,
        accept_new_options=True,
        placeholder="Type age=999 for one column, or -99 for all",
    )


def _choose_rows(space: Workspace, option: str, label: str) -> None:
    chosen, key = list(map(str, space.reading.get(option) or ())), f"{option}-{space.version}"

    def reread() -> None:
        rows = [int(x) for x in st.session_state[key] if x.strip().isdecimal() and int(x)]
        if len(rows) < len(st.session_state[key]):
            st.toast("Give each row by its number in the file, from 1.")
        space.reading[option] = rows or None
        space.version += 1
        space.read()

    st.multiselect(
        label,
        chosen,
        chosen,
        key=key,
        on_change=reread,
        accept_new_options=True,
        placeholder="Type a row's number",
    )


def _choose_transposing(space: Workspace) -> None:
    key = f"transpose-{space.version}"

    def reread() -> None:
        space.reading = _changed(space, "transpose", st.session_state[key] or None)
        space.version += 1
        space.read()

    about = "For a table with a column for each sample. Its first column then gives the names."
    st.checkbox("Transpose", bool(space.reading.get("transpose")), key, about, reread)


def _changed(space: Workspace, option: str, value: Any) -> dict[str, Any]:
    """The columns may then be others, and on another sheet so are the rows."""
    stale = {"types", "skip_rows", "keep_rows"} if option == "sheet" else {"types"}
    return {x: own for x, own in space.reading.items() if x not in stale} | {option: value}


def _columns(space: Workspace) -> list[str]:
    return list(space.table.frame.columns) if space.table else []
