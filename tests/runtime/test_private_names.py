"""A library may rename what it has not made public. Solar then runs, or says what to install."""

import ast
import json
import re
import subprocess
import sys

import pytest

from solar_engine.locations import PACKAGE
from tests.files import houses

HOMES = {
    "joblib": "runtime/joblib_private.py",
    "numba": "runtime/numba_private.py",
    "sklearn": "selectors/sklearn_private.py",
}
# The modules that each library's reference lists, and that we use. Of any other library, a module
# is private if a part of its name says so.
PUBLIC = {
    "joblib": {"joblib"},
    "numba": {"numba", "numba.extending"},
    "llvmlite": {"llvmlite"},
    "sklearn": {
        *("sklearn", "sklearn.base", "sklearn.feature_selection", "sklearn.metrics"),
        *("sklearn.model_selection", "sklearn.utils", "sklearn.utils.validation"),
    },
}
PRIVATE_PART = re.compile(r"(^|\.)(_[a-z]|(core|internals|compat)\b)")
OF_PYTHON_ITSELF = {"_replace", "_asdict", "_fields", "_make", "_exit"}

COMMANDS = """
from solar_engine.cli import main
words = ["select", "t.csv", "--target", "price", "--method", "solar-cv", "--json"]
sys.exit(main(["inspect", "t.csv"]) or main(words))
"""
CLUSTER = """
sys.modules["distributed"] = sys  # joblib is asked only once Dask is loaded
from solar_engine.runtime.dask_workers import spread_map
assert spread_map(abs, [-1, 2], 2) == [1, 2]
del sys.modules["distributed"]
"""
PRODUCT = """
import numba, numpy as np
from solar_engine.runtime import simd
weights, panels, out = np.arange(35.0).reshape(5, 7), np.ones((1, 7, 8)), np.zeros((5, 8))
numba.njit(lambda a, b, c: simd.multiply_panel(a, 0, b, 0, c, 0))(weights, panels, out)
assert np.array_equal(out, weights @ panels[0])
"""


def run_without(library, name, code, folder):
    start = f"import sys; sys.path.insert(0, {str(PACKAGE.parent)!r})\n"
    start += f"from tests.runtime.renaming import rename; rename({library!r}, {name!r})\n"
    houses().to_csv(folder / "t.csv", index=False)
    command = [sys.executable, "-X", "utf8", "-B", "-c", start + code]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", check=False)


@pytest.mark.parametrize(
    ("library", "name", "code", "says"),
    [
        ("joblib", "get_active_backend", CLUSTER, "joblib==1.6"),
        *(("numba", x, "", "") for x in ("_cache", "load_overload", "save_overload")),
        *(("numba", x, "", "") for x in ("event", "Listener", "install_listener", "on_start")),
    ],
    ids=lambda x: x if x.isidentifier() else "",
)
def test_the_commands_run_without_a_private_name(solar, tmp_path, library, name, code, says):
    houses().to_csv("t.csv", index=False)
    expected = solar("select", "t.csv", "--target", "price", "--method", "solar-cv", "--json")[1]
    done = run_without(library, name, code + COMMANDS, tmp_path)
    assert done.returncode == 0 and says in done.stderr, done.stderr
    found = done.stdout[done.stdout.index("{\n") :]
    assert selections(found) == selections(expected)


def selections(printed):
    return re.findall(r'"selected": \[.+?\]', json.dumps(json.loads(printed))) or pytest.fail()


@pytest.mark.parametrize(
    "name", ["cgutils", "make_array", "unpack_tuple", "alloca_once_value", "for_range"]
)
def test_kernels_compile_without_a_helper_for_vector_code(tmp_path, name):
    done = run_without("numba", name, PRODUCT, tmp_path)
    assert done.returncode == 0 and "Wide tables will be slower" in done.stderr, done.stderr


def test_without_scikit_learns_hook_one_line_says_what_to_install(tmp_path):
    done = run_without("sklearn", "_get_support_mask", COMMANDS, tmp_path)
    assert done.returncode == 2
    assert done.stderr.count("\n") == 1 and 'pip install "scikit-learn==' in done.stderr


def nodes_by_file():
    for path in PACKAGE.rglob("*.py"):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        yield path.relative_to(PACKAGE).as_posix(), list(ast.walk(tree))


def test_private_modules_are_imported_in_one_file_for_each_library():
    for file, nodes in nodes_by_file():
        imports = [(x.module, y.name) for x in nodes if type(x) is ast.ImportFrom for y in x.names]
        imports += [(y.name, "") for x in nodes if type(x) is ast.Import for y in x.names]
        for module, name in imports:
            library = module.split(".")[0]
            if library in ("solar_engine", "streamlit", "starlette") or HOMES.get(library) == file:
                continue
            assert module in PUBLIC.get(library, {module}), (file, module)
            assert not PRIVATE_PART.search(f"{module}.{name}"), (file, module, name)


def test_no_other_file_reads_a_private_attribute_of_a_library():
    ours, read = set(OF_PYTHON_ITSELF), set()
    for file, nodes in nodes_by_file():
        for node in nodes:
            match node:
                case ast.Attribute(attr=name, ctx=ast.Store()) | ast.FunctionDef(name=name):
                    ours.add(name)
                case ast.AnnAssign(target=ast.Name(id=name)):
                    ours.add(name)
                case (
                    ast.Attribute(attr=name)
                    | ast.Call(
                        func=ast.Name(id="getattr" | "hasattr"),
                        args=[_, ast.Constant(value=name), *_],
                    )
                ):
                    read.add((file, name))
    foreign = {(file, x) for file, x in read if re.match("_[a-z]", x) and x not in ours}
    assert {x for x in foreign if not x[0].startswith("ui/")} == {(HOMES["numba"], "_cache")}
