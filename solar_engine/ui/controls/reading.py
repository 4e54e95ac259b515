"""The controls for how a file is read: the data, or the Predict page's new rows."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from solar_engine.errors import InputError
from solar_engine.tables.reading import Dialect
from solar_engine.tables.reading.files import NOT_FOR
from solar_engine.tables.reading.options import Options
from solar_engine.tables.reading.values.missing_codes import codes_from
from solar_engine.tables.study.choices import EVERY
from solar_engine.ui.state.loaded import NewRows
from solar_engine.ui.state.workspace import Workspace
from solar_engine.ui.widgets import plain, with_value

_ENCODINGS = [
    *("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256"),
    *("mac-roman", "cp932", "gbk", "cp950", "cp949"),
]
_SEPARATORS = {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar", " ": "Spaces"}
_DECIMALS = {".": "Point (1.5)", ",": "Comma (1,5)"}
_DATE_ORDERS = {True: "Day first", False: "Month first"}
_Setter = Callable[[Any], None]


def tune_reading(space: Workspace) -> None:
    """Show the reading options. Each is blank while it is detected, and says what was found."""
    loaded = space.loaded
    own, found = loaded.reading, loaded.table.dialect if loaded.table else Dialect()
    # Each option may give other columns, so it forgets their types; a sheet, the rows too.
    reread = space.reread

    def control(label: str, value: object, hint: object, change: _Setter) -> dict[str, Any]:
        key = f"{label}-{space.serial}"  # it outlasts a rereading, so the widget keeps the focus
        if key not in st.session_state or st.session_state[key] != value:
            st.session_state[key] = value
        return {
            "key": key,
            "on_change": with_value(key, change),
            "placeholder": "Detect" if hint is None else f"Found: {hint}",
            "persist_state": "session",
        }

    def choose(
        label: str, labels: Mapping[Any, str], value: object, hint: object, change: _Setter
    ) -> None:
        values = list(labels) if value is None or value in labels else [*labels, value]
        more = control(label, value, labels.get(hint, hint), change)
        st.selectbox(label, values, None, lambda x: labels.get(x, x), **more)

    with st.container(horizontal=True):
        if len(loaded.sheets) > 1:
            choose(
                "Sheet",
                {name: name for name in loaded.sheets},
                own.sheet,
                found.sheet,
                lambda x: reread(sheet=x, types=None, skip_rows=None, keep_rows=None),
            )
        if loaded.table is None or found.encoding:
            choose(
                "Encoding",
                {name: name for name in _ENCODINGS},
                own.encoding,
                found.encoding,
                lambda x: reread(encoding=x, types=None),
            )
            choose(
                "Separator",
                _SEPARATORS,
                own.separator,
                found.separator,
                lambda x: reread(separator=x, types=None),
            )
        choose(
            "Decimal mark",
            _DECIMALS,
            own.decimal,
            found.decimal,
            lambda x: reread(decimal=x, types=None),
        )
        choose(
            "Date order",
            _DATE_ORDERS,
            own.day_first,
            found.day_first,
            lambda x: reread(day_first=x, types=None),
        )
        about = "The row that holds the names, counted from 1; or 0 if there is none."
        more = control(
            "Header row",
            own.header_row,
            found.header_row,
            lambda x: reread(header_row=x, types=None),
        )
        st.number_input("Header row", 0, value=None, help=about, **more)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _choose_missing_codes(space)
        if "skip_rows" not in NOT_FOR.get(found.format or "", ()):
            _choose_rows(space, "Rows to leave out", own.skip_rows, lambda x: reread(skip_rows=x))
            _choose_rows(space, "Rows to put back", own.keep_rows, lambda x: reread(keep_rows=x))
        _choose_transposing(space)


def tune_new_rows(space: Workspace, rows: NewRows) -> Options:
    """Show the options with which the Predict page reads its upload, and return them."""
    own = rows.reading

    def control(widget: Callable[..., Any], label: str, value: object, **more: Any) -> Any:
        st.session_state.setdefault(key := space.key(f"new-{label}"), value)
        value = widget(label, key=key, placeholder="Detect", **more)
        return None if value == "" else value

    def choose(label: str, labels: Mapping[Any, str], value: object) -> Any:
        return control(
            st.selectbox, label, value, options=labels, index=None, format_func=labels.get
        )

    with st.expander("Reading the new rows", own != Options()), st.container(horizontal=True):
        reading = replace(
            own,
            decimal=choose("Decimal mark", _DECIMALS, own.decimal),
            day_first=choose("Date order", _DATE_ORDERS, own.day_first),
            header_row=control(
                partial(st.number_input, value=None, min_value=0), "Header row", own.header_row
            ),
            encoding=control(partial(st.text_input, value=None), "Encoding", own.encoding),
            sheet=control(partial(st.text_input, value=None), "Sheet", own.sheet),
        )
    space.new_rows = replace(rows, reading=reading)
    return reading


def _choose_missing_codes(space: Workspace) -> None:
    codes, key = space.loaded.reading.missing_codes or {}, space.key("missing-codes")
    listed = {
        name: [own] if isinstance(own, str | int | float) else own for name, own in codes.items()
    }
    chosen = list(dict.fromkeys(f"{name}={code}" for name, own in listed.items() for code in own))

    def recode(entries: list[str]) -> None:
        typed = [x if "=" in x else f"{EVERY}={x}" for x in entries]
        try:
            space.reread(missing_codes=codes_from(typed, space.loaded.columns))
        except InputError as error:
            st.toast(plain(str(error)))
            space.renew_widgets()

    st.multiselect(
        "Values that mean missing",
        chosen,
        chosen,
        key=key,
        on_change=with_value(key, recode),
        accept_new_options=True,
        placeholder="Type age=999 for one column, or -99 for all",
    )


def _choose_rows(
    space: Workspace, label: str, own: Collection[int] | None, change: _Setter
) -> None:
    chosen, key = list(map(str, own or ())), space.key(label)

    def reread(entries: list[str]) -> None:
        rows = [int(x) for x in entries if x.strip().isdecimal() and int(x)]
        if len(rows) < len(entries):
            st.toast("Give each row by its number in the file, from 1.")
        change(rows or None)

    st.multiselect(
        label,
        chosen,
        chosen,
        key=key,
        on_change=with_value(key, reread),
        accept_new_options=True,
        placeholder="Type a row's number",
    )


def _choose_transposing(space: Workspace) -> None:
    key = space.key("transpose")

    reread = with_value(key, lambda is_on: space.reread(transpose=is_on or None, types=None))
    about = "For a table with a column for each sample. Its first column then gives the names."
    st.checkbox("Transpose", bool(space.loaded.reading.transpose), key, about, reread)
