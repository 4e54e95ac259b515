"""A step of the tour with its settings, and the link that stands for it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from solar_engine.analysis.playground import LESSONS
from solar_engine.errors import InputError
from solar_engine.simulation.study import Control, Settings, Study
from solar_engine.wording import quoted

REPEATS = (5, 20, 50, 100, 200, 500)
LAST_SEED = 2**32 - 1
FIRST = next(iter(LESSONS))
_STARTS_UNASKED = 10  # times the cost of the defaults
_TRACKERS = ("utm_", "fbclid", "gclid")  # what mail and course sites add to any link


@dataclass(frozen=True)
class Step:
    study: Study
    settings: Settings
    repeats: int
    seed: int

    @classmethod
    def of(cls, study: Study, given: Settings) -> Self:
        """A step with the `given` settings, repeats and seed, and defaults for the others."""
        settings = dict(given)
        repeats, seed = settings.pop("repeats", study.repeats), settings.pop("seed", 0)
        return cls(study, study.settings(settings), repeats, seed)

    @property
    def choices(self) -> dict[str, Any]:
        return {**self.settings, "repeats": self.repeats, "seed": self.seed}

    @property
    def link(self) -> dict[str, str]:
        """The query of the step's link, without defaults, so that it is short enough to type."""
        usual = Step.of(self.study, {}).choices
        changed = {name: _text(x) for name, x in self.choices.items() if x != usual[name]}
        return {"lesson": self.study.name, **changed}

    @property
    def is_long(self) -> bool:
        return self.study.cost(self.settings, self.repeats) > _STARTS_UNASKED


def read_link(link: Mapping[str, str]) -> tuple[Step, str]:
    """The step that a link asks for, and its fault, such as a value that the page lacks."""
    texts = {name: text for name, text in link.items() if not name.startswith(_TRACKERS)}
    lesson = texts.pop("lesson", FIRST)
    if lesson not in LESSONS:
        fault = f"The tour has no lesson {quoted(lesson)}, so this is its first step."
        return Step.of(LESSONS[FIRST], {}), fault
    study = LESSONS[lesson]
    try:
        return Step.of(study, {name: _value(study, name, texts[name]) for name in texts}), ""
    except InputError as error:
        return Step.of(study, {}), f"{error} You see the usual settings instead."


def _text(value: object) -> str:
    if isinstance(value, tuple):
        return ",".join(value)
    return f"{value:g}" if isinstance(value, float) else str(value)


def _value(study: Study, name: str, text: str) -> Any:
    repeats = Control("repeats", "", REPEATS if study.repeats > 1 else (1,), study.repeats)
    control = {x.name: x for x in (*study.controls, repeats)}.get(name)
    if name == "seed" and text.isdecimal() and len(text) < 20 and int(text) <= LAST_SEED:
        return int(text)
    if control and isinstance(control.default, tuple):
        return tuple(dict.fromkeys(_option(name, x, control.options) for x in text.split(",")))
    return _option(name, text, control.options if control else ())


def _option(name: str, text: str, options: Sequence[Any]) -> Any:
    for option in options:
        if text in (_text(option), str(option)):
            return option
    raise InputError(
        f"The link asks for {quoted(f'{name}={text}')}, which this step does not offer."
    )
