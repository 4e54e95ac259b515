"""The flags of the `solar` command, and what they mean to the engine."""

import argparse
import ast
import csv
import re
from typing import Any

from solar_engine.analysis.registry import DEFAULT_METHODS
from solar_engine.analysis.running.analysis import Analysis, with_suggestions
from solar_engine.errors import InputError
from solar_engine.families import FAMILIES, companions
from solar_engine.families.outcome import OUTCOME_OPTIONS
from solar_engine.tables.reading import Table, read_table
from solar_engine.tables.reading.values.missing_codes import codes_from
from solar_engine.wording import quoted

# Flag: the list of columns in `Analysis` that it adds to, and its help.
_COLUMN_FLAGS = {
    "--exclude": ("exclude", "leave this column out"),
    "--include": ("include", "use it, though it looks like an identifier, or has outliers"),
    "--keep": ("keep", "a control: keep it in every model"),
    "--log": ("log", "take its logarithm; '*' is every suitable predictor, here and below"),
    "--square": ("squares", "add its square"),
    "--sqrt": ("roots", "add its square root"),
    "--interact": ("interactions", "add the products of each pair of these"),
    "--curves": ("curves", "let its effect bend, if the data ask for that"),
    "--straight": ("straight", "never let it bend, as the tests otherwise may"),
    "--cap": ("cap", "pull its outliers in"),
    "--shrink": ("shrink", "a category with many levels: give each a random intercept"),
}
_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}
_REPEATABLE: dict[str, Any] = {"action": "append", "default": []}


def add_file_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="CSV, text, a workbook, Parquet, Stata, SPSS, SAS or R")
    parser.add_argument("--json", action="store_true", help="print JSON, not a table")


def add_scheduler_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--scheduler", metavar="ADDRESS", help="resample on this Dask cluster")


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading (all detected unless given)")
    group.add_argument("--encoding", metavar="NAME", help="such as utf-8 or cp1252")
    group.add_argument("--separator", metavar="CHAR", help="a character, or tab or space")
    group.add_argument("--decimal", metavar="MARK", help="a point or a comma")
    group.add_argument("--header-row", type=int, metavar="N", help="from 1; 0 if there is none")
    group.add_argument("--sheet", metavar="NAME")
    group.add_argument("--date-order", choices=["day-first", "month-first"])
    group.add_argument("--type", metavar="COL=TYPE", help="number, category or date", **_REPEATABLE)
    rows = {"type": int, "metavar": "N", **_REPEATABLE}
    group.add_argument("--skip-row", help="leave this row of the file out", **rows)
    group.add_argument("--keep-row", help="read this row as data, whatever it looks like", **rows)
    group.add_argument("--transpose", action="store_true", help="the samples are in the columns")
    about = "this value means missing; COL '*' is every column"
    group.add_argument("--missing-code", metavar="COL=VALUE", help=about, **_REPEATABLE)


def table_from(arguments: argparse.Namespace) -> Table:
    return read_table(arguments.file, **reading_from(arguments))


def reading_from(arguments: argparse.Namespace) -> dict[str, Any]:
    made = _computed_categories(arguments)
    types = {name: kind for name, kind in _types(arguments).items() if name not in made}
    options = {
        "encoding": arguments.encoding,
        "separator": _SEPARATOR_NAMES.get(arguments.separator, arguments.separator),
        "decimal": arguments.decimal,
        "header_row": arguments.header_row,
        "sheet": arguments.sheet,
        "day_first": None if arguments.date_order is None else arguments.date_order == "day-first",
        "types": types or None,
        "missing_codes": codes_from(arguments.missing_code) or None,
        "skip_rows": arguments.skip_row or None,
        "keep_rows": arguments.keep_row or None,
        "transpose": arguments.transpose or None,
    }
    return {name: value for name, value in options.items() if value is not None}


def add_analysis_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("columns")
    group.add_argument("--target", required=True, metavar="COL", help="the response")
    group.add_argument(
        "--suggested", action="store_true", help="start from the settings that the app suggests"
    )
    about = "use only these rows, as in \"age >= 18 and city == 'Perth'\"; several must all hold"
    group.add_argument("--where", metavar="FORMULA", help=about, **_REPEATABLE)
    about = 'make a column, as in "per_metre=price / area"'
    group.add_argument("--compute", metavar="NAME=FORMULA", help=about, **_REPEATABLE)
    about = "compare a category's other levels with this one"
    group.add_argument("--reference", metavar="COL=LEVEL", help=about, **_REPEATABLE)
    for flag, (name, about) in _COLUMN_FLAGS.items():
        group.add_argument(flag, dest=name, metavar="COL", help=about, **_REPEATABLE)
    group.add_argument(
        "--missing",
        choices=["auto", "drop", "median"],
        default="auto",
        help="rows with missing numbers; auto drops them if they are under 10%%, and else "
        "estimates the numbers from the other predictors; median biases the results",
    )
    about = 'score these levels 1, 2, 3, ...; put one that has a comma in "double quotes"'
    group.add_argument("--ordered", metavar="COL=LOW,...,HIGH", help=about, **_REPEATABLE)
    group.add_argument("--weights", metavar="COL", help="observation weights")
    group.add_argument("--group-levels", action="store_true", help="select whole categories")
    group.add_argument(
        "--group", nargs="+", metavar="COL", help="select these together", **_REPEATABLE
    )
    group = parser.add_argument_group("outcome")
    group.add_argument(
        "--family",
        choices=list(FAMILIES),
        help=", ".join(x.words.kind.lower() for x in FAMILIES.values())
        + "; text is yes or no by default",
    )
    group.add_argument("--positive", metavar="VALUE", help="the value that is the event")
    for option, (companion, owner) in companions().items():
        about = f"the {companion.noun} of {owner.outcome}"
        group.add_argument(f"--{option}", metavar="COL", help=about)
    group = parser.add_argument_group("validation")
    group.add_argument("--split-by", metavar="COL", help="keep its groups on one side of a split")
    group.add_argument("--latest", action="store_true", help="validate on the file's last rows")
    group.add_argument("--latest-by", metavar="COL", help="validate on its highest values")
    group = parser.add_argument_group("methods")
    group.add_argument(
        "--option", metavar="METHOD.NAME=VALUE", help="such as lasso.rule=1se", **_REPEATABLE
    )
    group.add_argument("--seed", type=int, default=0, metavar="N", help="0 by default")


def analysis_from(arguments: argparse.Namespace) -> Analysis:
    return Analysis(
        target=arguments.target,
        ordered=dict(map(_order, arguments.ordered)),
        where=_all_of(arguments.where),
        computed=_computed(arguments),
        categories=_computed_categories(arguments),
        reference=_assigned(arguments.reference, "--reference takes COL=LEVEL"),
        missing=arguments.missing,
        weights=arguments.weights,
        validation="latest" if arguments.latest or arguments.latest_by else "random",
        order_by=arguments.latest_by,
        split_by=arguments.split_by,
        group_levels=arguments.group_levels,
        column_groups=arguments.group,
        methods=getattr(arguments, "method", None) or DEFAULT_METHODS,
        options=_method_options(arguments.option),
        seed=arguments.seed,
        **{name: getattr(arguments, name) for name in OUTCOME_OPTIONS},
        **{name: getattr(arguments, name) for name, _ in _COLUMN_FLAGS.values()},
    )


def suited_to(table: Table, analysis: Analysis, arguments: argparse.Namespace) -> Analysis:
    return with_suggestions(analysis, table.frame) if arguments.suggested else analysis


def _types(arguments: argparse.Namespace) -> dict[str, str]:
    types = {}
    for assignment in arguments.type:
        column, _, types[column] = assignment.rpartition("=")
        if not column:
            raise InputError(f"--type takes COL=TYPE, not {quoted(assignment)}.")
    return types


def _computed(arguments: argparse.Namespace) -> dict[str, str]:
    return _assigned(getattr(arguments, "compute", []), "--compute takes NAME=FORMULA")


def _computed_categories(arguments: argparse.Namespace) -> list[str]:
    """The computed columns that `--type` calls categories, which reading the file cannot do."""
    types = _types(arguments)
    return [name for name in _computed(arguments) if types.get(name) == "category"]


def _all_of(conditions: list[str]) -> str:
    return " and ".join(f"({x})" if len(conditions) > 1 else x for x in conditions)


def _assigned(assignments: list[str], usage: str) -> dict[str, str]:
    """Each NAME=TEXT of a flag. A name in `backticks` may hold any character, as in a formula."""
    found: dict[str, str] = {}
    for assignment in assignments:
        match = re.fullmatch(r"(?s)\s*(?:`((?:[^`]|``)++)`\s*|([^=]+))=(.+)", assignment)
        if not match:
            raise InputError(f"{usage}, not {quoted(assignment)}.")
        name = match[1].replace("``", "`") if match[1] else match[2].strip()
        if found.setdefault(name, match[3]) != match[3]:
            raise InputError(f"{usage} once for each column, and {quoted(name)} comes twice.")
    return found


def _order(assignment: str) -> tuple[str, list[str]]:
    """The column and levels of one `--ordered`. The levels are CSV, and the name may be quoted."""
    found = re.fullmatch(r'(?:"([^"]+)"|([^=]+))=([^\r\n]+)', assignment)
    if not found:
        raise InputError(f"--ordered takes COL=LOW,...,HIGH, not {quoted(assignment)}.")
    return found[1] or found[2], next(csv.reader([found[3]], skipinitialspace=True))


def _method_options(assignments: list[str]) -> dict[str, dict[str, Any]]:
    options: dict[str, dict[str, Any]] = {}
    for assignment in assignments:
        address, _, text = assignment.partition("=")
        method, _, name = address.partition(".")
        if not (name and text):
            raise InputError(f"--option takes METHOD.NAME=VALUE, not {quoted(assignment)}.")
        options.setdefault(method, {})[name] = literal(text)
    return options


def literal(text: str) -> Any:
    """The Python number, tuple or constant that a text spells; or else the text itself."""
    try:
        return ast.literal_eval(text)
    except (ValueError, SyntaxError, TypeError):
        return text
