"""New rows in the units that a model was fitted in."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from solar_engine.errors import InputError
from solar_engine.tables.reading.cells.unit_sizes import factor_between
from solar_engine.tables.reading.table import Log, Table
from solar_engine.wording import figure, quoted


def in_fitted_units(
    table: Table, fitted: Mapping[str, str | None], needs: Collection[str]
) -> Table:
    """`fitted` has the model's unit, or None, for each column of the table that it reads.

    Another size or length of time is converted. Any other unit is refused in a column that the
    model `needs`, and a column that only helps to fill those is left out.
    """
    frame, log = table.frame, Log([*table.notes], [*table.doubts])
    for name, unit in fitted.items():
        own = table.dialect.units.get(name)
        if own == unit or (unit is None and not own):
            continue
        if own is None:
            if unit:
                log.note(f"Took {quoted(name)} to be in {quoted(unit)}, as in the fitted file.")
        elif unit is None:
            log.doubt(
                f"The new rows give {quoted(name)} in {quoted(own)}, and the model records no unit "
                "for it.",
                "The predictions are right only if the fitted file had the same unit.",
            )
        else:
            clash = f"The new rows give {quoted(name)} {_in(own)}, but the model has it {_in(unit)}"
            if factor := factor_between(own, unit):
                frame = frame.assign(**{name: frame[name] * factor})
                log.note(f"{clash}, so it was multiplied by {figure(factor)}.")
            elif name in needs:
                raise InputError(
                    f"{clash}. Convert the column, or remove its unit if the two are the same."
                )
            else:
                frame = frame.drop(columns=name)
                log.doubt(f"{clash}, so it was left out. It only helps to fill missing values.")
    return replace(table, frame=frame, notes=log.notes, doubts=log.doubts)


def _in(unit: str) -> str:
    return f"in {quoted(unit)}" if unit else "as plain numbers"
