"""The functions that a formula may call, in one table that also gives their help."""

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce
from itertools import pairwise

import numpy as np

from solar_engine.columns import level_text
from solar_engine.runtime.arrays import Floats
from solar_engine.tables.study.formulas.operators import lacking, number_from
from solar_engine.tables.study.formulas.tokens import FormulaError
from solar_engine.tables.study.formulas.values import (
    Value,
    alike,
    as_condition,
    as_days,
    as_numbers,
    as_text,
    labelled,
    matches,
    moments,
    text_key,
)

_MANY, _MOST_ITEMS, _LONGEST_LABEL = 100_000, 500, 500


@dataclass(frozen=True)
class Function:
    """A function of formulas: how it is worked out, and what the help says about it."""

    compute: Callable[..., Value]
    fewest: int  # arguments
    most: int
    example: str
    meaning: str


def _of_a_number(compute: Callable[[Floats], Floats]) -> Callable[[Value], Value]:
    return lambda value: Value("number", compute(as_numbers(value)))


def _round(value: Value, digits: Value | None = None) -> Value:
    numbers, scale = as_numbers(value), 1.0 if digits is None else 10 ** as_numbers(digits)
    scaled = np.abs(numbers) * scale * (1 + 4e-16)  # 1.005 is stored as a little less
    rounded = np.sign(numbers) * np.floor(scaled + 0.5) / scale + 0.0  # never -0.0
    return Value("number", np.where(scaled > 1e14, numbers, rounded))


def _extreme(choose: np.ufunc) -> Callable[..., Value]:
    def compute(*items: Value) -> Value:
        if any(item.kind == "date" for item in items):
            return Value("date", reduce(choose, (item.values for item in alike(items))))
        return Value("number", reduce(choose, map(as_numbers, items)))

    return compute


def _sum(*items: Value) -> Value:
    return Value("number", reduce(np.add, map(as_numbers, items)))


def _mean(*items: Value) -> Value:
    total, count = np.zeros(1), np.zeros(1)
    for numbers in map(as_numbers, items):
        total, count = total + np.where(np.isnan(numbers), 0, numbers), count + ~np.isnan(numbers)
    return Value("number", total / count)


def _if(condition: Value, then: Value, otherwise: Value) -> Value:
    truths, (yes, no) = as_condition(condition), alike([then, otherwise])
    return replace(
        yes, values=np.select([truths == 1, truths == 0], [yes.values, no.values], np.nan)
    )


def _missing(value: Value) -> Value:
    return Value("number", value.is_missing.astype(float))


def _coalesce(*items: Value) -> Value:
    same = alike(items)
    values = reduce(lambda x, y: np.where(np.isnan(x), y, x), (item.values for item in same))
    return replace(same[0], values=values)


def _bands(value: Value, *cuts: Value) -> Value:
    bounds = [-np.inf]
    for cut in cuts:
        if not cut.is_constant or cut.kind != "number" or cut.values[0] <= bounds[-1]:
            raise FormulaError("The limits of bands must be numbers that rise.", cut.place)
        bounds.append(float(cut.values[0]))
    texts, numbers = list(map(level_text, bounds[1:])), as_numbers(value)
    between = (f"{low} to under {high}" for low, high in pairwise(texts))
    levels = [f"under {texts[0]}", *between, f"{texts[-1]} and over"]
    codes = np.where(np.isnan(numbers), np.nan, np.searchsorted(bounds[1:], numbers, "right"))
    return Value("category", codes, levels, levels, is_ordinal=True)


def _days(start: Value, end: Value) -> Value:
    return Value("number", as_days(end) - as_days(start))


def _years(start: Value, end: Value) -> Value:
    """The years between dates by the calendar, so that an age is whole on each birthday."""
    first, last = (moments(np.nan_to_num(as_days(x))) for x in (start, end))
    month = first.astype("M8[M]")

    def anniversary(years: np.ndarray) -> np.ndarray:
        return (month + (12 * years).astype("m8[M]")) + (first - month)

    whole = (last.astype("M8[Y]") - first.astype("M8[Y]")).astype(int)
    whole -= anniversary(whole) > last
    before, after = anniversary(whole), anniversary(whole + 1)
    return number_from(whole + (last - before) / (after - before), start, end)


def _months_since_1970(date: Value) -> np.ndarray:
    return moments(as_days(date)).astype("M8[M]").astype(np.int64)


def _year(date: Value) -> Value:
    return number_from(_months_since_1970(date) // 12 + 1970, date)


def _month(date: Value) -> Value:
    return number_from(_months_since_1970(date) % 12 + 1, date)


def _recode(value: Value, *pairs: Value) -> Value:
    olds, news = pairs[::2], pairs[1::2]
    if len(olds) > len(news):
        raise FormulaError("This old level needs a new name after it.", olds[-1].place)
    found, seen = matches(value, olds), set()
    for old, new in zip(olds, news, strict=True):
        if (key := text_key(as_text(old).levels[0])) in seen:
            raise FormulaError("This level is recoded twice.", old.place)
        if not new.is_constant:
            raise FormulaError("A new name is a number, or a text in quotes.", new.place)
        seen.add(key)
    kinds = {new.kind for new in news if not new.is_blank} or {value.kind}
    if "category" not in kinds and value.kind != "category":
        numbers = np.concatenate([new.values for new in news])
        return Value(kinds.pop(), np.where(found < 0, value.values, numbers[found]))
    text = as_text(value)
    by_level = np.full(len(text.levels) + 1, -1)
    by_level[text.codes] = found
    names = ["".join(as_text(new).levels) for new in news]
    renamed = [x if k < 0 else names[k] for x, k in zip(text.levels, by_level, strict=False)]
    result = replace(labelled(text.codes, renamed), is_marked=text.is_marked)
    if "category" not in kinds:
        scored = replace(result, place=value.place, is_replayed=value.is_replayed)
        return Value("number", as_numbers(scored))
    new_of = dict(zip(text.levels, renamed, strict=True))
    spelled = {text_key(level): level for level in result.levels}
    keys = dict.fromkeys(text_key(new_of[level]) for level in text.order)
    return replace(result, order=[spelled[x] for x in keys if x], is_ordinal=text.is_ordinal)


def _join(*items: Value) -> Value:
    texts = list(map(as_text, items))
    longest = sum(max(map(len, text.levels), default=0) for text in texts)
    if longest > _LONGEST_LABEL:
        why = f"The joined labels would have more than {_LONGEST_LABEL} characters."
        raise FormulaError(why, items[0].place.to(items[-1].place))
    codes, labels = texts[0].codes, list(map(_label_part, texts[0].levels))
    for text in texts[1:]:
        size, parts = len(text.levels) + 1, [*map(_label_part, text.levels), ""]
        pairs, codes = np.unique(codes * size + text.codes % size, return_inverse=True)
        labels = [f"{labels[x // size]} / {parts[x % size]}" if x >= 0 else "" for x in pairs]
    joined = labelled(np.where(lacking(*texts), -1, codes), labels)
    used = np.unique(joined.codes[joined.codes >= 0])
    places = np.where(joined.is_missing, -1, np.searchsorted(used, joined.codes))
    return labelled(places, [joined.levels[code] for code in used])


def _label_part(level: str) -> str:
    """A level as part of a joined label, quoted where it could be taken for two parts."""
    plain = unicodedata.normalize("NFKC", level)
    return '"' + plain.replace('"', '""') + '"' if "/" in plain or '"' in plain else level


FUNCTIONS = {
    "log": Function(_of_a_number(np.log), 1, 1, "log(price)", "the natural logarithm"),
    "log10": Function(_of_a_number(np.log10), 1, 1, "log10(price)", "the logarithm to base 10"),
    "exp": Function(_of_a_number(np.exp), 1, 1, "exp(log_price)", "undoes log"),
    "sqrt": Function(_of_a_number(np.sqrt), 1, 1, "sqrt(area)", "the square root"),
    "abs": Function(_of_a_number(np.abs), 1, 1, "abs(change)", "the size, without the sign"),
    "round": Function(
        _round, 1, 2, "round(weight, 1)", "to so many decimals; a half goes outwards"
    ),
    "floor": Function(_of_a_number(np.floor), 1, 1, "floor(age)", "rounds down"),
    "min": Function(_extreme(np.minimum), 2, _MOST_ITEMS, "min(dose, 100)", "the row's lowest"),
    "max": Function(_extreme(np.maximum), 2, _MOST_ITEMS, "max(left, right)", "the row's highest"),
    "sum": Function(_sum, 2, _MOST_ITEMS, "sum(q1, q2, q3)", "missing if any item is blank"),
    "mean": Function(_mean, 2, _MOST_ITEMS, "mean(q1, q2, q3)", "of the items that are not blank"),
    "if": Function(_if, 3, 3, "if(age < 18, 'child', 'adult')", "one value or the other"),
    "missing": Function(_missing, 1, 1, "missing(income)", "1 where it is blank, and else 0"),
    "coalesce": Function(
        _coalesce, 2, _MOST_ITEMS, "coalesce(income, 0)", "the first that is not blank"
    ),
    "bands": Function(
        _bands, 2, _MOST_ITEMS, "bands(age, 18, 65)", "under 18, 18 to under 65, and 65 and over"
    ),
    "days": Function(_days, 2, 2, "days(admitted, left)", "from the first date to the second"),
    "years": Function(_years, 2, 2, "years(born, '2020-01-31')", "likewise, with a fraction"),
    "year": Function(_year, 1, 1, "year(sold)", "a date's year"),
    "month": Function(_month, 1, 1, "month(sold)", "a date's month, from 1 to 12"),
    "recode": Function(
        _recode,
        3,
        _MANY,
        "recode(type, 'unit', 'flat', 'n/a', '')",
        "renames or merges levels; the others stay, and '' is missing",
    ),
    "join": Function(_join, 2, 10, "join(school, class)", "a level for each combination"),
}


def help_text() -> str:
    """A short guide to writing formulas, in Markdown."""
    return "\n".join(
        [
            "Write a column by its name, in `` `backticks` `` if that has spaces or symbols. "
            "Texts and dates go in quotes.",
            "",
            "- `price / area`: also `+`, `-`, `*`, `^` for a power and `%` for a remainder",
            "- `18 <= age < 65 and city != 'Perth'`: also `==`, `or` and `not`",
            "- `city in ('Perth', 'Hobart')`: also `not in`",
            "- `sold >= '2020-01-31'`: one date less another is a number of days",
            *(f"- `{function.example}`: {function.meaning}" for function in FUNCTIONS.values()),
        ]
    )
