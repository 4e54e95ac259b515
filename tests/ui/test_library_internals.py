"""Streamlit or Starlette may rename a private name: the app then runs, or says what to install."""

import ast
import asyncio
import re
import runpy
import sys
from pkgutil import resolve_name
from tempfile import SpooledTemporaryFile
from types import ModuleType, SimpleNamespace
from unittest.mock import create_autospec

import pytest
import streamlit as st
from packaging.requirements import Requirement
from starlette import formparsers
from streamlit import runtime
from streamlit.proto import BackMsg_pb2
from streamlit.runtime import scriptrunner

from solar_engine.locations import APP_ROOT
from solar_engine.ui import streamlit_internals
from solar_engine.ui.navigation import LEARN_PAGE
from solar_engine.ui.server import housekeeping
from tests.ui.sources import files_with

ESSENTIAL = [
    "starlette.formparsers:",
    "starlette.formparsers:MultiPartParser",
    "starlette.formparsers:MultiPartParser.spool_max_size",
    "streamlit.runtime:",
    "streamlit.runtime:get_instance",
    "streamlit.runtime:Runtime",
    "streamlit.runtime:Runtime.is_active_session",
    "streamlit.runtime:Runtime.close_session",
    "streamlit.runtime:Runtime.media_file_mgr",
    "streamlit.runtime.media_file_manager:",
    "streamlit.runtime.media_file_manager:MediaFileManager",
    "streamlit.runtime.media_file_manager:MediaFileManager.remove_orphaned_files",
    "streamlit.runtime.scriptrunner:",
    "streamlit.runtime.scriptrunner:get_script_run_ctx",
    "streamlit.runtime.scriptrunner:ScriptRunContext",
    "streamlit.runtime.scriptrunner:ScriptRunContext.session_id",
]
OF_THE_STAND_IN = [
    "streamlit.runtime:SessionClient",
    "streamlit.runtime:Runtime.connect_session",
    "streamlit.runtime:Runtime.handle_backmsg",
    "streamlit.proto.BackMsg_pb2:",
    "streamlit.proto.BackMsg_pb2:BackMsg",
    "streamlit.proto.BackMsg_pb2:BackMsg.app_heartbeat",
]
PUBLIC_MODULES = {
    "streamlit",
    *(f"streamlit.{x}" for x in ("column_config", "components", "typing")),
    "starlette",
    *(f"starlette.{x}" for x in ("datastructures", "middleware", "requests", "types")),
}


@pytest.fixture
def remove(monkeypatch):
    """Removes `module:name` for one test, or the whole module if no name follows the colon."""
    parser = formparsers.MultiPartParser
    monkeypatch.setattr(parser, "spool_max_size", 2**20)  # starting the app raises it
    monkeypatch.setattr(runpy, "run_module", lambda *_, **__: pytest.fail("a server started"))

    def remove(path):
        module, _, attributes = path.partition(":")
        parent, _, name = attributes.rpartition(".")
        owner = resolve_name(f"{module}:{parent}")
        if not name:
            monkeypatch.setitem(sys.modules, module, None)
        elif name in getattr(owner, "__dataclass_fields__", ()):
            monkeypatch.delitem(owner.__dataclass_fields__, name)
        elif owner is BackMsg_pb2.BackMsg:  # a message's fields are fixed, so take another kind
            monkeypatch.setattr(
                BackMsg_pb2, "BackMsg", resolve_name("streamlit.proto.Empty_pb2:Empty")
            )
        else:
            monkeypatch.delattr(owner, name)

    return remove


def start_app():
    return runpy.run_path(str(APP_ROOT / "app.py"))["app"]


def assert_names_an_allowed_version(message, library):
    (line,) = message.splitlines()
    version = re.search(rf'pip install "{library}==([\d.]+)\.\*"', line)[1]
    lines = (APP_ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines()
    allowed = Requirement(next(x for x in lines if x.startswith(library))).specifier
    major, minor = version.split(".")
    assert version in allowed and f"{major}.{int(minor) + 1}" not in allowed


@pytest.mark.parametrize("path", ESSENTIAL)
def test_without_an_essential_name_one_line_says_what_to_install(path, remove, solar):
    remove(path)
    status, output, message = solar("app", "--no-browser")
    assert status and not output
    assert_names_an_allowed_version(message, path.partition(".")[0])
    with pytest.raises(SystemExit) as refusal:  # as `streamlit run` starts it
        start_app()
    assert refusal.value.code in message


@pytest.mark.parametrize("path", [None, *OF_THE_STAND_IN])
def test_without_the_stand_in_a_departed_visitor_is_still_freed(path, remove, monkeypatch, caplog):
    if path:
        remove(path)
    assert start_app()
    server = create_autospec(runtime.Runtime, instance=True)
    server.media_file_mgr = create_autospec(runtime.media_file_manager.MediaFileManager)(None)
    monkeypatch.setattr(runtime, "get_instance", lambda: server)
    monkeypatch.setattr(housekeeping.VISITORS, "sweep", lambda _: ["departed"])
    monkeypatch.setattr(housekeeping, "_PERIOD", 0)
    streamlit_internals._warn_once.cache_clear()
    for _ in range(2):
        asyncio.run(housekeeping._free(0))
    server.close_session.assert_any_call("departed")
    server.media_file_mgr.remove_orphaned_files.assert_called()
    assert len(caplog.messages) == bool(path)
    for message in caplog.messages:
        assert_names_an_allowed_version(message, "streamlit")


def test_the_tour_runs_without_the_sign_of_back_and_forward(visitor, monkeypatch):
    monkeypatch.setattr(scriptrunner, "get_script_run_ctx", lambda: SimpleNamespace(session_id="a"))
    visitor.go(LEARN_PAGE)
    visitor.widget("button", "Next").click().run()
    assert not visitor.app.exception and visitor.app.header[0].value.startswith("2")


def test_the_type_of_a_container_is_needed_only_to_check_types(remove):
    remove("streamlit.delta_generator:")
    assert runpy.run_path(streamlit_internals.__file__)["Container"]


def test_a_limit_that_starlette_no_longer_heeds_is_noticed(remove, monkeypatch):
    def with_another_limit(max_size):
        return SpooledTemporaryFile(2**20)

    monkeypatch.setattr(formparsers, "SpooledTemporaryFile", with_another_limit)
    with pytest.raises(SystemExit, match="would write uploads to disk"):
        start_app()


def reaches_inside(node):
    match node:
        case ast.Import(names):
            modules = [alias.name for alias in names]
        case ast.ImportFrom("streamlit" | "starlette" as library, names):
            modules = [f"{library}.{alias.name}" for alias in names]
        case ast.ImportFrom(module, names):
            modules = [f"{module}.{x.name}" if x.name[0] == "_" else module for x in names]
        case ast.Constant(str(text)):
            modules = [text] if re.fullmatch(r"\w+\.[\w.:]+", text) else []
        case ast.Attribute(ast.Name("st"), name) if isinstance(getattr(st, name), ModuleType):
            modules = [f"streamlit.{name}"]
        case ast.Attribute(owner, name):
            return ast.unparse(owner).split(".")[0] == "st" and re.match("_[^_]", name)
        case _:
            return False
    return any(x.startswith(("streamlit", "starlette")) for x in {*modules} - PUBLIC_MODULES)


def test_no_other_file_reaches_inside_the_two_libraries():
    assert files_with(reaches_inside) == {"streamlit_internals.py", "starlette_internals.py"}


@pytest.mark.parametrize(
    "code",
    [
        "import streamlit.web.cli",
        "from streamlit import runtime",
        "from starlette.formparsers import MultiPartParser",
        "from starlette.requests import _private",
        "import_module('streamlit.runtime')",
        "st.runtime.exists()",
        "st.empty()._cursor",
    ],
)
def test_each_way_of_reaching_inside_is_recognised(code):
    assert any(map(reaches_inside, ast.walk(ast.parse(code))))
