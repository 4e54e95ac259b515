"""Random formulas against NumPy and Python, and random names and levels through a round trip."""

import operator
from datetime import date, timedelta
from functools import reduce

import numpy as np
import pandas as pd
import pytest

from solar_engine import InputError
from solar_engine.tables.study.formulas import written
from solar_engine.tables.study.formulas.formulas import Formulas
from solar_engine.tables.study.formulas.functions import FUNCTIONS
from solar_engine.tables.study.formulas.values import text_key
from solar_engine.tables.study.formulas.written import Condition

N_ROWS = 40
NAMES = ["x", "größe", "ऊँचाई", "a b", "and", "1`st", "log"]
LETTERS = [*"ab '\"`‘’“”,()=/\\\n.é字", "and", "''", "``"]
# An operator's function and its precedence.
ARITHMETIC = {"+": (np.add, 5), "-": (np.subtract, 5), "*": (np.multiply, 6), "/": (np.divide, 6)}
ARITHMETIC |= {"%": (np.mod, 6), "^": (np.power, 8), "**": (np.power, 8)}
COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
COMPARISONS |= {"=": operator.eq, "==": operator.eq, "!=": operator.ne}
OF_ONE = {"log": np.log, "log10": np.log10, "exp": np.exp, "sqrt": np.sqrt, "abs": np.abs}
OF_ONE |= {"floor": np.floor}
OF_SEVERAL = {"min": np.min, "max": np.max, "sum": np.sum}
OF_SEVERAL |= {"mean": lambda x, axis: np.nansum(x, axis) / np.sum(~np.isnan(x), axis)}
OF_SEVERAL |= {"coalesce": lambda x, axis: pd.DataFrame(x).bfill().to_numpy()[0]}


def worked_out(formula, frame):
    formulas = Formulas({"result": formula}).spelled_as(list(frame))
    return formulas.applied(frame).frame["result"]


class Generator:
    """Makes a formula's text, with only the brackets that it needs, its value and precedence."""

    def __init__(self, seed):
        self.rng = rng = np.random.default_rng(seed)
        cells = rng.integers(-4, 9, (N_ROWS, len(NAMES))) / 2
        self.frame = pd.DataFrame(cells, columns=NAMES).mask(rng.random(cells.shape) < 0.08)

    def pick(self, options):
        return list(options)[self.rng.integers(len(options))]

    def at_least(self, precedence, make, depth):
        text, value, own = make(depth - 1)
        return (text if own >= precedence else f"({text})"), value

    def number(self, depth):
        text, value, precedence = self._number(depth)
        return text, np.where(np.isfinite(value), value, np.nan), precedence

    def _number(self, depth):
        kind = self.rng.integers(2) if depth <= 0 else self.rng.integers(10)
        if kind == 0:
            constant = self.pick(["0", "2", "0.5", ".25", "3.", "1e1"])
            return constant, np.full(N_ROWS, float(constant)), 9
        if kind == 1:
            name = self.pick(NAMES)
            return written.name(name), self.frame[name].to_numpy(), 9
        if kind == 2:
            text, value = self.at_least(7, self.number, depth)
            return f"-{text}", -value, 7
        if kind == 3:
            name, (text, value, _) = self.pick(OF_ONE), self.number(depth - 1)
            return f"{name}({text})", OF_ONE[name](value), 9
        if kind == 4:
            name = self.pick(OF_SEVERAL)
            texts, values, _ = zip(*(self.number(depth - 1) for _ in range(3)), strict=True)
            return f"{name}({', '.join(texts)})", OF_SEVERAL[name](np.array(values), axis=0), 9
        if kind == 5:
            test, truth, _ = self.condition(depth - 1)
            (first, yes, _), (second, no, _) = self.number(depth - 1), self.number(depth - 1)
            value = np.where(truth.isna(), np.nan, np.where(truth.fillna(False), yes, no))
            return f"if({test}, {first}, {second})", value, 9
        symbol = self.pick(ARITHMETIC)
        compute, own = ARITHMETIC[symbol]
        first, left = self.at_least(9 if own == 8 else own, self.number, depth)
        second, right = self.at_least(7 if own == 8 else own + 1, self.number, depth)
        value = np.where(np.isnan(left) | np.isnan(right), np.nan, compute(left, right))
        return f"{first} {symbol} {second}", value, own

    def condition(self, depth):
        """Its value is one of pandas's nullable Booleans, which follow R's logic."""
        kind = self.rng.integers(3 if depth <= 0 else 6)
        if kind == 0:
            texts, values, _ = zip(*(self.number(depth - 1) for _ in range(3)), strict=True)
            symbols = [self.pick(COMPARISONS) for _ in range(self.rng.integers(1, 3))]
            values = [pd.array(value, dtype="Float64") for value in values]
            links = (COMPARISONS[x](*values[k : k + 2]) for k, x in enumerate(symbols))
            rest = "".join(f" {x} {text}" for x, text in zip(symbols, texts[1:], strict=False))
            return texts[0] + rest, reduce(operator.and_, links), 4
        if kind in (1, 2):
            text, value, _ = self.number(depth - 1)
            if kind == 1:
                return f"missing({text})", pd.array(np.isnan(value)), 9
            truth = pd.array(~np.isin(value, [-1, 0, 2.5]))
            truth[np.isnan(value)] = pd.NA
            return f"{text} not in (-1, 0, 2.5)", truth, 4
        if kind == 3:
            text, truth = self.at_least(3, self.condition, depth)
            return f"not {text}", ~truth, 3
        word, compute, own = self.pick([("or", operator.or_, 1), ("and", operator.and_, 2)])
        (first, left), (second, right) = (self.at_least(own, self.condition, depth) for _ in "ab")
        return f"{first} {word} {second}", compute(left, right), own


@pytest.mark.parametrize("kind", ["number", "condition"])
def test_random_formulas_equal_numpy_and_depend_on_their_own_row_only(kind):
    n_known = 0
    for seed in range(80):
        generator = Generator(seed)
        with np.errstate(all="ignore"):
            formula, value, _ = getattr(generator, kind)(4)
        expected = pd.array(value).to_numpy(float, na_value=np.nan)
        found = worked_out(formula, generator.frame)
        np.testing.assert_allclose(found, expected, rtol=1e-9, err_msg=formula)
        np.testing.assert_allclose(worked_out(formula, generator.frame[5:7]), found[5:7], 1e-9)
        n_known += found.notna().sum()
    assert n_known > 40 * N_ROWS


def test_dates_follow_the_calendar():
    rng = np.random.default_rng(0)
    born = [date(1930, 1, 1) + timedelta(int(x)) for x in rng.integers(0, 30_000, 500)]
    seen = [x + timedelta(int(rng.integers(0, 20_000))) for x in born]
    seen[:100] = [x.replace(year=x.year + 4 * (k % 9)) for k, x in enumerate(born[:100])]
    frame = pd.DataFrame({"born": pd.to_datetime(born), "seen": pd.to_datetime(seen)})
    pairs = list(zip(born, seen, strict=True))
    for formula, expected in {
        "seen - born": [(y - x).days for x, y in pairs],
        "days(born, seen)": [(y - x).days for x, y in pairs],
        "floor(years(born, seen))": [
            y.year - x.year - ((y.month, y.day) < (x.month, x.day)) for x, y in pairs
        ],
        "100 * year(born + 1) + month(born + 1)": [int(f"{x + timedelta(1):%Y%m}") for x in born],
        f"born <= '{born[0]}'": [x <= born[0] for x in born],
        f"born == '{born[0]}'": [x == born[0] for x in born],
    }.items():
        assert worked_out(formula, frame).tolist() == expected, formula


def test_bands_equal_those_of_pandas():
    ages = pd.DataFrame({"age": [*np.arange(0, 90, 0.5), np.nan]})
    labels = ["under 18", "18 to under 64.5", "64.5 and over"]
    expected = pd.cut(ages.age, [-np.inf, 18, 64.5, np.inf], right=False, labels=labels)
    assert worked_out("bands(age, 18, 64.5)", ages).equals(expected)


def odd_text(rng):
    return "".join(rng.choice(LETTERS, rng.integers(1, 6)))


def test_what_is_written_is_read_back():
    rng = np.random.default_rng(1)
    for _ in range(300):
        column, pairs = odd_text(rng), {odd_text(rng): f"{odd_text(rng)}!" for _ in range(3)}
        formula = written.recoding(column, pairs)
        assert written.recoding_in(formula, column) == pairs
        assert written.recoding_in(formula, f"{column}2") is None
        conditions = []
        for symbol in rng.choice(written.OPERATORS, rng.integers(1, 4)).tolist():
            count = 0 if "missing" in symbol else 3 if "in" in symbol else 1
            values = [odd_text(rng), float(rng.normal() * 10.0 ** rng.integers(-30, 30)), 3.0]
            own = tuple(values[k] for k in rng.permutation(3)[:count])
            conditions.append(Condition(odd_text(rng), symbol, own))
        where = written.where(conditions)
        assert written.conditions_in(where) == conditions
        assert written.columns_in(where) == list(dict.fromkeys(x.column for x in conditions))
        longer = written.renamed(where, lambda name: f"{name}`")
        assert written.renamed(longer, lambda name: name[:-1]) == where


@pytest.mark.parametrize("formula", ["a > 1 or b > 1", "a > b", "1 < a < 2", "a + 1 > 2", "a >"])
def test_a_filter_that_is_not_simple_is_not_read_back(formula):
    assert written.conditions_in(formula) is None
    assert written.recoding_in(formula, "a") is None


def test_joined_labels_never_collide():
    rng = np.random.default_rng(2)
    parts = ["a", "b", "/", " / ", '"', "／", "＂"]
    cells = [
        ["".join(rng.choice(parts, rng.integers(1, 4))).strip() for _ in "xyz"] for _ in range(3000)
    ]
    frame = pd.DataFrame(cells, columns=[*"xyz"])
    levels = pd.DataFrame({name: worked_out(name, frame) for name in frame})
    joined = worked_out("join(x, y, z)", frame).map(text_key)
    assert joined.nunique() == len(levels.drop_duplicates()) > 2000
    assert len(levels.assign(joined=joined).drop_duplicates()) == joined.nunique()


def test_any_jumble_is_worked_out_or_refused():
    rng = np.random.default_rng(3)
    frame = pd.DataFrame({"x": [1, np.inf, np.nan], "t": ["a", None, "2"], "e": None})
    frame["d"] = pd.to_datetime(["2020-01-31", None, "1700-01-01"])
    atoms = [*"xtde0", "1e300", "'a'", "''", "'2020-01-31'", "'9999-01-01'", "true"]

    def jumble(depth):
        if depth == 0 or rng.random() < 0.3:
            return rng.choice(atoms)
        parts = [jumble(depth - 1) for _ in range(rng.integers(1, 4))]
        if rng.random() < 0.6:
            start = rng.choice([*FUNCTIONS, "x in ", "t in ", "d in ", "not", "-"])
            return f"{start}({', '.join(parts)})"
        return f" {rng.choice([*ARITHMETIC, *COMPARISONS, 'and', 'or', ')', '.'])} ".join(parts)

    n_answers = 0
    for _ in range(600):
        try:
            n_answers += len(worked_out(jumble(2), frame)) == 3
        except InputError as error:
            assert error.args[0].code == "bad-formula"
    assert 150 < n_answers < 500
