"""Numbers that only their whole column explains: “(7) very calm”, “2.4M”, “1h 30m”, “2:15:07”."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from itertools import pairwise, zip_longest
from statistics import median
from typing import NamedTuple

from solar_engine.tables.reading.cells.dates import date_parts
from solar_engine.tables.reading.cells.spelling import CURRENCY, NOT_UNITS, Number, number_in
from solar_engine.tables.reading.cells.unit_sizes import TIMES, in_longhand, size_of, times_of
from solar_engine.tables.reading.grid import STORED

MOST_LEVELS = 10  # more different numbers than this are measurements, not codes
MOST_CHARACTERS = 60
SHARED = 0.8  # the share of the cells that makes a pattern the column's
WIDEST_STEP = 30  # times a number, up to the next, for one size to go on from another
CARRIES = (12, 24, 60)  # how many of a lesser unit may make one of a greater
DIGITS = re.compile(r"([0-9]+(?:[.,][0-9]+|[ '][0-9]{3}(?![0-9]))*)")
CLOCK = re.compile(r"([0-9]+):([0-5][0-9])(?::([0-5][0-9]))?([.,][0-9]+)?")
RATING = re.compile(r"[(\[]?-?[0-9]{1,2}[)\]]?(?:[ .:=]\D*[^\W\d_]\D*)?|\D+ \([0-9]{1,2}\)")
WORDS = re.compile(r"[^\W\d_][^<>+]*")


class Phrases(NamedTuple):
    """The numbers that one pattern finds in a column's different cells, and how sure it is."""

    numbers: dict[str, Number]  # by cell, without the cells that do not fit
    manner: str  # completes “Read the column as”
    is_certain: bool
    unit: str | None = None  # empty for sizes that were multiplied out
    is_likely: bool = True  # enough to ask about


class _Split(NamedTuple):
    """A cell as its numbers, the words after each, and the words before the first."""

    text: str
    before: str
    numbers: list[Number]
    words: list[str]


def phrases_in(counts: Mapping[str, int]) -> Phrases | None:
    """Read cells by the first pattern that most share. `counts` has the rows of each cell."""
    texts = {x: unicodedata.normalize("NFKC", x) for x in counts if len(x) <= MOST_CHARACTERS}
    splits = {cell: split for cell, text in texts.items() if (split := _split(text))}
    if not splits:
        return None
    for read in (_clocks, _durations, _magnitudes, _carried, _framed, _ratings):
        found = read(splits)
        if found and sum(counts[x] for x in found.numbers) >= SHARED * sum(counts.values()):
            return found
    return None


def _split(text: str) -> _Split | None:
    if text.endswith(STORED) and (stored := number_in(text)):
        return _Split(text, "", [stored], [""])
    before, *rest = (x.strip(" ,") for x in DIGITS.split(text))
    numbers = [number for digits in rest[::2] if (number := number_in(digits))]
    if not numbers or len(numbers) < len(rest) / 2 or (rest[2:] and date_parts(text)):
        return None
    if re.search(r"(?<!\w)[-−]$", before) or re.fullmatch(f"[-−]{CURRENCY}", before):
        before = re.sub("^[-−]|[-−]$", "", before).strip()
        numbers = [number._replace(value=-number.value) for number in numbers]
    return _Split(text, before, numbers, rest[1::2])


def _ratings(splits: Mapping[str, _Split]) -> Phrases | None:
    """Read a scale's steps, in brackets or with words at its ends. Words on all make labels."""
    found = {cell: x for cell, x in splits.items() if RATING.fullmatch(x.text)}
    steps = {cell: x.numbers[0].value for cell, x in found.items()}
    if not 0 < len(steps) == len({*steps.values()}):
        return None
    low, high = min(steps.values()), max(steps.values())
    words = {steps[cell]: x for cell in steps if (x := "".join(filter(str.isalpha, cell)))}
    is_bracketed = all(x.before.endswith(("(", "[")) for x in found.values())
    has_ends = {low, high} <= words.keys() and len({*words.values()}) == len(words)
    if high > MOST_LEVELS or not (is_bracketed or has_ends):
        return None
    numbers = {cell: Number(step) for cell, step in steps.items()}
    if len(words) == len(steps):
        has_units = all(map(number_in, steps))
        return None if has_units else Phrases(numbers, "ratings", False, is_likely=False)
    return Phrases(numbers, "ratings", words.keys() <= {low, (low + high) / 2, high})


def _clocks(splits: Mapping[str, _Split]) -> Phrases | None:
    """Read times such as 1:02:07. Beside those, 58:30 gets the unit that puts it nearest."""
    found = {cell: x for cell, split in splits.items() if (x := CLOCK.fullmatch(split.text))}
    values = {cell: 60.0 * int(x[1]) + int(x[2]) for cell, x in found.items()}
    long = {cell: 60 * values[cell] + int(x[3]) for cell, x in found.items() if x[3]}
    short = [value for cell, value in values.items() if cell not in long]
    step = 60 if long and short and median(long.values()) > 60**0.5 * median(short) else 1
    numbers = {
        cell: Number(long.get(cell, step * values[cell]) + float((x[4] or "0").replace(",", ".")))
        for cell, x in found.items()
    }
    unit = "second" if long else "minutes or second"
    is_certain = len(found) > MOST_LEVELS or any(seconds % 60 for seconds in long.values())
    return Phrases(numbers, f"times in {unit}s", is_certain, unit, is_likely=False)


def _durations(splits: Mapping[str, _Split]) -> Phrases | None:
    """Read durations in several units, such as “1h 30m”, as numbers of the least unit."""
    texts = {cell: in_longhand(x.text) for cell, x in splits.items()}
    splits = {
        cell: x if x.text == texts[cell] else _split(texts[cell]) or x for cell, x in splits.items()
    }
    splits = {cell: x for cell, x in splits.items() if not x.before}
    units = times_of({word for x in splits.values() for word in x.words})
    if len(units) < 2:
        return None
    unit = min(units.values(), key=TIMES.__getitem__)
    sizes = {word: TIMES[own][0] / TIMES[unit][0] for word, own in units.items()}
    numbers = _added_up(splits, sizes) | ({"0": Number(0)} if "0" in splits else {})
    is_compound = any(len(splits[cell].words) > 1 for cell in numbers)
    is_certain = is_compound or len(numbers) > MOST_LEVELS or len({*units.values()}) == 1
    return Phrases(numbers, f"durations in {unit}s", is_certain, unit)


def _magnitudes(splits: Mapping[str, _Split]) -> Phrases | None:
    """Multiply out sizes that go on from one another, as 950 and 1.2K do, and 14 and 12B do not."""
    sized = {word: size_of(word) for word in {y for x in splits.values() for y in x.words}}
    if len({size for size, _ in sized.values()}) < 2:
        return None
    frames = {cell: (x.before, sized[x.words[-1]][1]) for cell, x in splits.items()}
    before, after = frame = Counter(frames.values()).most_common(1)[0][0]
    sizes = {word: size for word, (size, rest) in sized.items() if rest in ("", after)}
    numbers = _added_up({x: splits[x] for x in splits if frames[x] == frame}, sizes)
    by_size: dict[float, list[float]] = {}
    for cell, number in numbers.items():
        grouped = 1000 if number.open_mark else 1
        by_size.setdefault(sizes[splits[cell].words[0]], []).append(abs(number.value) * grouped)
    gaps = [
        x for x, y in pairwise(sorted(by_size)) if min(by_size[y]) > WIDEST_STEP * max(by_size[x])
    ]
    is_amount = bool(re.fullmatch(CURRENCY, before or after))
    if len(by_size) < 2 or (not is_amount and (before or 1 in gaps)):
        return None
    unit = f"{before} {after}".strip()
    return Phrases(numbers, "numbers written out in full", is_amount or not gaps, unit)


def _carried(splits: Mapping[str, _Split]) -> Phrases | None:
    """Read two units in any words, where the lesser runs up to 11, 23 or 59 and starts again."""
    splits = {cell: x for cell, x in splits.items() if not x.before}
    pairs = [x for x in splits.values() if len(x.words) == 2 and x.words[0]]
    if len(pairs) <= MOST_LEVELS:
        return None
    greater, lesser = Counter(tuple(x.words) for x in pairs).most_common(1)[0][0]
    top = max(x.numbers[1].value for x in pairs)
    carry = next((x for x in CARRIES if 0.8 * x <= top < x), None)
    if carry is None or not lesser:
        return None
    words = {word for x in splits.values() for word in x.words}
    sizes = {x: 1.0 for x in words if is_form_of(x, lesser)}
    sizes |= {x: carry for x in words if is_form_of(x, greater)}
    manner = f"numbers of “{lesser}”, with {carry} to one “{greater}”"
    return Phrases(_added_up(splits, sizes), manner, False, lesser)


def _framed(splits: Mapping[str, _Split]) -> Phrases | None:
    """Read one number among the same words. Words before it may make it a label, as in “Ward 3”."""
    frames = {cell: (x.before, x.words[0], _rest(x)) for cell, x in splits.items()}
    before, after, rest = Counter(frames.values()).most_common(1)[0][0]
    numbers = {
        cell: splits[cell].numbers[0]
        for cell, own in frames.items()
        if (own[0], own[2]) == (before, rest) and is_form_of(own[1], after)
    }
    is_worded = bool(WORDS.fullmatch(after)) and (rest or after.split()[0].lower() not in NOT_UNITS)
    if not (re.search(r"[^\W\d_]|[~≈]", before) or (is_worded and not before)):
        return None
    plain = [number_in(cell) for cell in numbers]
    if all(plain) and len({x.unit for x in plain if x}) == 1:
        return None
    unit = " ".join(filter(None, [before and f"{before} …", after, rest]))
    if before:  # things are numbered one by one, while amounts have decimals or are round
        values = [x.value for x in numbers.values()]
        is_measured = any(x % 1 for x in values) or not any(x % 5 for x in values)
        is_likely = is_measured or bool(is_worded and (len(after) > 1 or not after.isascii()))
        return Phrases(numbers, f"numbers in “{unit}”", False, unit, is_likely)
    is_name = after.istitle() and " " in after  # as in “12 High Street”
    is_spaced = all(plain) or all(" " in cell for cell in numbers) or not after.isascii()
    return Phrases(numbers, f"numbers in “{unit}”", is_spaced and not is_name, unit)


def _rest(split: _Split) -> str:
    """The text of a cell from its second number on, such as “5 stars” in “4.5 out of 5 stars”."""
    return "".join(DIGITS.split(split.text)[3:])


def _added_up(splits: Mapping[str, _Split], sizes: Mapping[str, float]) -> dict[str, Number]:
    """The total of each cell whose units all have a size and fall from left to right."""
    numbers = {}
    for cell, (_, _, parts, words) in splits.items():
        own = [sizes.get(word, 0) for word in words]
        if all(own) and all(x > y for x, y in pairwise(own)):
            total = sum(part.value * size for part, size in zip(parts, own, strict=True))
            numbers[cell] = parts[0]._replace(value=float(f"{total:.15g}"))
    return numbers


def is_form_of(word: str, other: str) -> bool:
    """Whether two words differ only in their endings, as “Jahr” and “Jahre” do."""
    if word == other or not (word + other).replace(" ", "").isalpha():
        return word == other
    pairs = zip_longest(word.split(), other.split(), fillvalue="")
    return all(x[: (stem := max(3, len(x) - 2, len(y) - 2))] == y[:stem] for x, y in pairs)
