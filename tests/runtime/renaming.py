"""Imports a library as a later release might be: with one of its names changed throughout."""

import re
import sys
from importlib.machinery import PathFinder, SourceFileLoader
from importlib.util import spec_from_file_location


def rename(library, name):
    """Call this before the library is imported. `name` may also be that of a module."""
    word, new_name = re.compile(rf"\b{name}\b".encode()), f"{name}_renamed"

    class Loader(SourceFileLoader):
        def get_code(self, module):
            source, count = word.subn(new_name.encode(), self.get_data(self.path))
            return self.source_to_code(source, self.path) if count else super().get_code(module)

    class Finder:
        def find_spec(self, module, path, target=None):
            if module.split(".")[0] != library:
                return None
            if module.endswith(f".{name}"):
                raise ModuleNotFoundError(f"No module named {module!r}", name=module)
            found = PathFinder.find_spec(module.replace(new_name, name), path)
            if found and isinstance(found.loader, SourceFileLoader):
                loader = Loader(module, found.origin)
                folders = found.submodule_search_locations
                return spec_from_file_location(
                    module, found.origin, loader=loader, submodule_search_locations=folders
                )
            return found

    assert library not in sys.modules
    sys.meta_path.insert(0, Finder())
