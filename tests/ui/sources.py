"""The source files that make up the app, for tests of what they may use."""

import ast

from solar_engine.locations import APP_ROOT, PACKAGE


def files_with(is_found):
    """The names of the files with a node of their syntax tree that `is_found` accepts."""
    paths = [APP_ROOT / "app.py", *APP_ROOT.glob("pages/*.py"), *PACKAGE.glob("ui/**/*.py")]
    trees = {path: ast.parse(path.read_text(encoding="utf-8")) for path in paths}
    return {path.name for path, tree in trees.items() if any(map(is_found, ast.walk(tree)))}
