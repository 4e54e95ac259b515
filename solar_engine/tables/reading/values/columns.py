"""What each column holds: numbers, dates or text."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from solar_engine.messages import Remedy, refusal
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.tables import remedies
from solar_engine.tables.reading.cells.dates import DAY_COUNT, Dates, date_parts, dates_in
from solar_engine.tables.reading.cells.flags import without_flag
from solar_engine.tables.reading.cells.missing import NUMBER_MARKS, is_missing, marks_in_text
from solar_engine.tables.reading.cells.numbers import FEW, Numbers, plain_numbers, spelled_numbers
from solar_engine.tables.reading.cells.phrases import MOST_LEVELS, phrases_in
from solar_engine.tables.reading.cells.spelling import CURRENCY, number_in
from solar_engine.tables.reading.grid import (
    STORED_NUMBER,
    Cells,
    as_shown,
    levels_of,
    matching,
    spread_rows,
)
from solar_engine.tables.reading.options import Options
from solar_engine.tables.reading.table import Dialect, Log
from solar_engine.tables.reading.values.brackets import settle_brackets
from solar_engine.tables.reading.values.dashes import DASHES, doubt_dashes
from solar_engine.tables.reading.values.date_order import settle_dates
from solar_engine.tables.reading.values.decimals import marks_matter, settle_decimals
from solar_engine.tables.reading.values.missing_codes import by_column, without_words
from solar_engine.tables.reading.values.phrase_notes import note_phrases, offer_phrases
from solar_engine.wording import briefly, counted, listed, named, quoted

SAMPLE_CELLS = 100
MOST_STRAY_NOTES = 10
COUNTS_A_DATE = 4  # among more numbers than this, a date is a slip of formatting
FEWEST_ROWS_FOR_THREADS = 10_000


class Converter:
    """Gives columns of cells their types and values, using what each shows for the others."""

    def __init__(self, row_numbers: Indices, options: Options, dialect: Dialect, log: Log) -> None:
        self.row_numbers = row_numbers
        self.options = options
        self.dialect = dialect
        self.fitted = dialect.notations  # empty unless these are new rows for a model
        self.log = log
        self.decimal = "."
        self.marks_matter = False
        self.levels: dict[str, pa.Array] = {}  # the different cells of each column of text
        self._marks: set[str] = set()
        self._marked: list[str] = []
        self._dashed: list[str] = []
        self._by_unit: dict[str, list[str]] = defaultdict(list)
        self._flags: dict[str, None] = {}
        self._flagged: list[str] = []
        self._with_strays: list[str] = []
        self.units: dict[str, str] = {}

    def convert(
        self,
        columns: Mapping[str, Cells],
        types: Mapping[str, str],
        parsed: Mapping[str, Numbers] | None = None,
        names: Collection[str] = (),
    ) -> dict[str, Any]:
        """The values of each column of cells: numbers, dates or text, as guessed or as in `types`.

        `parsed` holds the columns that are numbers already. If `columns` are only some of the
        table's, `names` has them all.
        """
        parsed, columns = parsed or {}, dict(columns)
        for name, codes in by_column(self.options.missing_codes, names or columns).items():
            if name in columns and name not in parsed:
                columns[name] = without_words(name, columns[name], codes, self.log)
        plain = _plain_columns({n: cells for n, cells in columns.items() if n not in parsed})
        numbers: dict[str, Numbers] = {}
        dates: dict[str, Dates] = {}
        values: dict[str, Any] = dict.fromkeys(columns)
        for name, cells in columns.items():
            reading = parsed.get(name) or self._reading(name, cells, plain[name], types.get(name))
            if isinstance(reading, Numbers):
                numbers[name] = reading
                self._note_missing(name, cells, np.isnan(reading.values), reading.strays, "number")
                self._note_unit(name, reading)
                self._flags |= dict.fromkeys(reading.flags)
                self._flagged += [name] if reading.flags else []
            elif isinstance(reading, Dates):
                dates[name] = reading
                self._note_missing(
                    name, cells, np.isnat(reading.under(True)), reading.strays, "date"
                )
            else:
                text = self._text(name, cells)
                values[name] = pd.Categorical(text) if name in types else text
        options, rows, fitted = self.options, self.row_numbers, self.fitted
        self.marks_matter = marks_matter(numbers, options.decimal, self.dialect)
        if self.marks_matter:
            self.decimal = settle_decimals(
                numbers, columns, rows, options.decimal, self.dialect, self.log
            )
        settle_brackets(numbers, fitted, self.log)
        values |= {name: reading.values for name, reading in numbers.items()}
        self.units = {name: x.unit for name, x in numbers.items() if x.unit is not None}
        for name, reading in numbers.items():
            is_declared = name in types and name not in fitted
            note_phrases(name, columns[name], reading, self.log, is_declared=is_declared)
        doubt_dashes(numbers, columns, self._dashed, self.log)
        values |= settle_dates(dates, columns, rows, options.day_first, fitted, self.log)
        self._summarize()
        return values

    def conclude(self, header_row: int, log: Log) -> Dialect:
        """Accept this conversion: hand its notes to `log`, and say how the file was read."""
        log.notes += self.log.notes
        log.coded += self.log.coded
        found = replace(self.dialect, decimal=self.decimal, day_first=self.log.day_first)
        notations = dict(self.log.notations)
        return replace(found, header_row=header_row, units=self.units, notations=notations)

    def _reading(
        self, name: str, cells: Cells, plain: Numbers | None, kind: str | None
    ) -> Numbers | Dates | None:
        """A column as numbers or dates, or None if it stays text."""
        if kind == "category":
            return None
        if kind != "date" and plain:
            return plain if kind or not _is_long_code(cells, plain) else None
        if kind:
            return self._as_declared(name, cells, kind)
        sample = _sample(cells)
        if sample and all(map(_is_span_of_years, sample)):
            return None
        n_written = sum(date_parts(cell) is not None for cell in sample)
        n_counts = sum(DAY_COUNT.fullmatch(cell) is not None for cell in sample)
        if n_written + min(n_counts, COUNTS_A_DATE * max(0, n_written - 1)) > len(sample) / 2:
            dates = dates_in(cells)
            n_dates = int((~np.isnat(dates.under(True))).sum())
            if dates.strays.sum() <= max(n_dates / 4, min(1, n_dates // 3)):
                return dates
        if sum(number_in(without_flag(cell)) is not None for cell in sample) < len(sample) / 10:
            phrases = phrases_in(Counter(sample))
            if not (phrases and (phrases.is_certain or phrases.is_likely)):
                return None
        numbers, phrases = spelled_numbers(cells)
        if numbers.outweigh_strays(cells) or numbers.phrases:
            return numbers
        is_mixed = numbers.strays.sum() <= (~np.isnan(numbers.values)).sum()
        is_varied = phrases and phrases.is_likely and len(phrases.numbers) > MOST_LEVELS
        if phrases and (is_varied or is_mixed or len(numbers.units) > 1):
            offer_phrases(name, cells, phrases, self.log)
        elif 1 < len(numbers.units) <= MOST_LEVELS:  # more are the letters of identifiers
            self.log.doubt(
                "mixed-units-as-text",
                f"{quoted(name)} mixes {named(numbers.units)}, so it was kept as text.",
                "Convert it to one unit if it should be a number.",
                columns=[name],
            )
        elif is_mixed:
            others = _texts(cells, numbers.strays)
            kinds = ["date"] * all(map(date_parts, others)) + ["number", "category"]
            self.log.doubt(
                "numbers-among-words",
                f"{quoted(name)} mixes numbers with {named(others, 3)}, so it was kept as text.",
                "Set its type to number if those cells are missing values.",
                *(remedies.read_as(kind, [name]) for kind in kinds),
                columns=[name],
            )
        return None

    def _as_declared(self, name: str, cells: Cells, kind: str) -> Numbers | Dates:
        reading: Numbers | Dates
        if kind == "number":
            reading, _ = spelled_numbers(cells, is_declared=True)
        else:
            reading = dates_in(cells, from_numbers=True)
        values = reading.values if isinstance(reading, Numbers) else reading.under(True)
        if reading.strays.any() and np.isnan(values).all():
            index = int(reading.strays.argmax())
            label = f"Detect the type of {briefly([name])}"
            raise refusal(
                f"{quoted(name)} holds no {kind}s: row {self.row_numbers[index]:,} has "
                f"{quoted(cells[index])}. Choose another type for it.",
                Remedy(label, reading={"types": {name: None}}),
                code="wrong-type",
                columns=[name],
            )
        return reading

    def _text(self, name: str, cells: Cells) -> Any:
        if self.dialect.format == "excel":
            cells = pc.replace_substring_regex(cells, STORED_NUMBER, r"\1")
        levels = self.levels[name] = levels_of(cells)
        if not pc.all(pc.string_is_ascii(levels)).as_py():
            cells = pc.utf8_normalize(cells, "NFC")  # macOS stores an accent apart from its letter
        missing, answers = marks_in_text(levels, self.fitted.get(name, {}).get("answers", ()))
        if answers:
            self.log.notations[name]["answers"] = sorted(answers)
            self.log.note(
                "missing-mark-as-level",
                f"Kept {named(sorted(answers))} in {quoted(name)} as a category, since it looks "
                "like the other values. Empty those cells if it means missing.",
                columns=[name],
            )
        if missing:
            self._note_marks(name, missing)
            cells = pc.if_else(pc.is_in(cells, pa.array(sorted(missing))), None, cells)
        return pd.array(cells, dtype="str")

    def _note_marks(self, name: str, marks: set[str]) -> None:
        if marks := marks - {""}:
            self._marks |= marks
            self._marked.append(name)
            self._dashed += [name] if marks & DASHES else []

    def _note_missing(
        self, name: str, cells: Cells, missing: Mask, strays: Mask, kind: str
    ) -> None:
        if not missing.any():
            return
        self._note_marks(name, set(NUMBER_MARKS.intersection(_texts(cells, missing))))
        if not (n_strays := int(strays.sum())):
            return
        self._with_strays.append(name)
        if len(self._with_strays) > MOST_STRAY_NOTES:
            return
        where = np.flatnonzero(strays)[:4]
        examples = [f"{quoted(cells[i], 30)} in row {self.row_numbers[i]:,}" for i in where]
        more = [f"{n_strays - len(where):,} more"] if n_strays > len(where) else []
        sentence = (
            f"In {quoted(name)}, {counted(n_strays, 'cell')} could not be read as a {kind} like "
            f"the rest and became missing: {listed(examples + more)}."
        )
        if n_strays > FEW * (~missing).sum():
            advice = "Set the column's type to category if these are answers."
            self.log.doubt(
                "stray-cells",
                sentence,
                advice,
                remedies.read_as("category", [name]),
                columns=[name],
            )
        else:
            self.log.note("stray-cells", sentence, columns=[name])

    def _note_unit(self, name: str, numbers: Numbers) -> None:
        if not numbers.units:
            return
        unit, *others = numbers.units
        self._by_unit[unit].append(name)
        if others:
            kind = "currency" if any(re.match(CURRENCY, other) for other in others) else "unit"
            self.log.doubt(
                "mixed-units",
                f"{quoted(name)} mixes {named(numbers.units)}. Only amounts in {quoted(unit)} "
                f"were read. Convert the column to one {kind} if the others are needed.",
                columns=[name],
            )
        if unit == "%" and numbers.has_bare_numbers:
            self.log.doubt(
                "bare-percentages",
                f"Some numbers in {quoted(name)} have no percent sign, and were taken as "
                "percentages too. Correct them if they are fractions.",
                columns=[name],
            )

    def _summarize(self) -> None:
        if self._marks:
            self.log.note(
                "missing-marks",
                f"Read {named(sorted(self._marks))} as missing in {named(self._marked)}.",
                columns=self._marked,
            )
        if self._flagged:
            self.log.note(
                "footnote-flags",
                f"Read the numbers in {named(self._flagged)} without their footnote flags: "
                f"{named(self._flags)}.",
                columns=self._flagged,
            )
        for unit, names in self._by_unit.items():
            example = ", so 21.5% is 21.5" if unit == "%" else ""
            self.log.note(
                "unit", f"Read {named(names)} as numbers in {quoted(unit)}{example}.", columns=names
            )
        if others := self._with_strays[MOST_STRAY_NOTES:]:
            self.log.note(
                "stray-cells",
                f"Stray words also became missing in {named(others)}.",
                columns=others,
            )


def _plain_columns(columns: Mapping[str, Cells]) -> dict[str, Numbers | None]:
    if len(next(iter(columns.values()), ())) < FEWEST_ROWS_FOR_THREADS:
        return {name: plain_numbers(cells) for name, cells in columns.items()}
    with ThreadPoolExecutor(pa.cpu_count()) as threads:
        return dict(zip(columns, threads.map(plain_numbers, columns.values()), strict=True))


def _is_long_code(cells: Cells, numbers: Numbers) -> bool:
    """Whether cells are identifiers too long for a float, which would merge with one another."""
    if not numbers.may_be_long_codes:
        return False
    return bool((matching(cells, r"^[0-9]{16,}$") | np.isnan(numbers.values)).all())


def _is_span_of_years(cell: str) -> bool:
    """Whether a cell such as 2010-11 may be a financial year, and not November."""
    years = re.fullmatch(r"\d\d(\d\d)[-/](\d\d)", cell)
    return years is not None and (int(years[1]) + 1) % 100 == int(years[2])


def _sample(cells: Cells) -> list[str]:
    """About a hundred filled cells from all along a column."""
    sample = [cell for cell in _spread(cells) if cell not in NUMBER_MARKS]
    return sample if len(sample) > SAMPLE_CELLS / 2 else _spread(cells.filter(~is_missing(cells)))


def _spread(cells: Cells) -> list[str]:
    rows = spread_rows(len(cells), SAMPLE_CELLS) if len(cells) > SAMPLE_CELLS else range(len(cells))
    return [cells[row].as_py() for row in rows]


def _texts(cells: Cells, where: Mask) -> list[str]:
    return [as_shown(text) for text in cells.filter(where).unique().to_pylist()]


def frame_of(values: Mapping[str, Any], stacked: Floats | None = None) -> pd.DataFrame:
    """Build a data frame whose numbers are one block, which keeps a wide table fast.

    `stacked` holds some of the numeric columns as its rows. If it holds all, nothing is copied.
    """
    numbers = {name: v for name, v in values.items() if isinstance(v.dtype, np.dtypes.Float64DType)}
    others = pd.DataFrame({name: v for name, v in values.items() if name not in numbers})
    if not numbers:
        return others
    if stacked is None or len(stacked) < len(numbers):
        stacked = np.stack(list(numbers.values()))
    block = pd.DataFrame(stacked.T, columns=list(numbers), copy=False)
    return pd.concat([block, others], axis=1)[list(values)] if others.shape[1] else block
