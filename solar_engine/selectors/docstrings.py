"""Lets a selector's docstring inherit the entries that its base classes wrote."""

import inspect
import re

_INHERITED = ("Parameters", "Attributes")
_HEADING = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)
_ENTRY = re.compile(r"^(\w+).*(?:\n+ .*)*", re.MULTILINE)


def with_inherited_entries(cls: type) -> str | None:
    """The class's docstring, with its bases' parameters and attributes after its own.

    Of two entries for one name, the nearer class's wins.
    """
    if not cls.__doc__:  # as under `python -OO`
        return None
    summary, own = _parsed(cls.__doc__)
    family = [_parsed(base.__doc__ or "")[1] for base in cls.__mro__ if _has_options(base)]
    sections = {}
    for heading in _INHERITED:
        entries: dict[str, str] = {}
        for written in (own, *family):
            for entry in _ENTRY.finditer(written.get(heading, "")):
                entries.setdefault(entry[1], entry[0])
        sections[heading] = "\n".join(entries.values())
    sections |= {heading: text for heading, text in own.items() if heading not in _INHERITED}
    parts = [f"{name}\n{'-' * len(name)}\n{text}" for name, text in sections.items() if text]
    return "\n\n".join([summary, *parts]) + "\n"


def _has_options(cls: type) -> bool:
    """Whether a class is one of our selectors, and not one of scikit-learn's base classes."""
    return "__dataclass_fields__" in vars(cls)


def _parsed(docstring: str) -> tuple[str, dict[str, str]]:
    summary, *rest = (part.rstrip() for part in _HEADING.split(inspect.cleandoc(docstring)))
    return summary, dict(zip(rest[::2], rest[1::2], strict=True))
