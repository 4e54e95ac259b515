"""The versions of the software that results came from."""

import platform
from importlib import metadata

_PACKAGES = ("solar-engine", "numpy", "scipy", "pandas", "scikit-learn", "statsmodels", "numba")


def versions() -> dict[str, str]:
    return {name: _version(name) for name in _PACKAGES} | {"Python": platform.python_version()}


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:  # as when the app runs from a clone
        return "not installed"
