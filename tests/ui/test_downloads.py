"""A download's address belongs to one visitor and one content."""

import ast

import pytest
from streamlit.testing.v1 import AppTest

from tests.ui.sources import files_with

# Streamlit shares these between visitors, and knows a large one by samples of it.
SHARED = {"image", "pyplot", "audio", "video", "pdf", "iframe", "cache_data", "cache_resource"}


def page():
    import streamlit as st
    from streamlit import runtime

    from solar_engine.ui.downloads import offer_download

    content = st.session_state.content
    offer_download("Ready", content, "mine.csv")
    offer_download("At the press", lambda: content, "mine.csv")
    files = runtime.get_instance().media_file_mgr
    st.session_state.pressed = files.execute_deferred(list(files._deferred_callables)[-1])


def addresses(app, content):
    app.session_state.content = content
    app.run(timeout=60)
    assert not app.exception
    return app.get("download_button")[0].proto.url, app.session_state.pressed


def test_the_same_file_has_another_address_for_each_visitor():
    one, other = (addresses(AppTest.from_function(page), b"a,b\n1,2\n") for _ in range(2))
    assert len({*one, *other}) == 4


def test_one_changed_byte_of_a_large_file_changes_its_address():
    app, content = AppTest.from_function(page), bytearray(1_500_000)
    before = addresses(app, bytes(content))
    content[300_000] = 1
    assert not {*before} & {*addresses(app, bytes(content))}


def test_a_rerun_keeps_the_buttons_and_the_address_of_a_ready_file():
    app = AppTest.from_function(page)
    before, after = (
        [addresses(app, b"same")[0], *(button.proto.id for button in app.get("download_button"))]
        for _ in range(2)
    )
    assert before == after


@pytest.mark.parametrize(
    ("commands", "files"),
    [({"download_button"}, {"downloads.py"}), ({"logo"}, {"main.py"}), (SHARED, set())],
)
def test_nothing_else_uses_what_streamlit_shares_between_visitors(commands, files):
    assert files_with(lambda x: isinstance(x, ast.Attribute) and x.attr in commands) == files


def test_no_key_is_a_memory_address_or_a_weak_checksum():
    weak = {"id", "hash", "crc32", "adler32"}
    assert not files_with(
        lambda x: isinstance(x, ast.Call) and ast.unparse(x.func).split(".")[-1] in weak
    )
