"""Bringing new rows to the units that a model was fitted in."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from solar_engine.messages import refusal
from solar_engine.tables.reading.cells.unit_sizes import factor_between
from solar_engine.tables.reading.table import Log, Table
from solar_engine.wording import figure, quoted


def in_fitted_units(
    table: Table, fitted: Mapping[str, str | None], needs: Collection[str]
) -> Table:
    """Convert new rows to the `fitted` unit of each column, which is None if it had none.

    Another size or length of time is converted. Any other unit is refused in a column that the
    model `needs`, and a column that only helps to impute those is left out.
    """
    frame, log = table.frame, Log([*table.notes])
    for name, unit in fitted.items():
        own = table.dialect.units.get(name)
        if own == unit or (unit is None and not own):
            continue
        if own is None:
            if unit:
                log.note(
                    "unit-assumed",
                    f"Took {quoted(name)} to be in {quoted(unit)}, as in the fitted file.",
                    columns=[name],
                )
        elif unit is None:
            log.doubt(
                "unit-unknown",
                f"The new rows give {quoted(name)} in {quoted(own)}, and the model records no unit "
                "for it.",
                "The predictions are right only if the fitted file had the same unit.",
                columns=[name],
            )
        else:
            clash = f"The new rows give {quoted(name)} {_in(own)}, but the model has it {_in(unit)}"
            if factor := factor_between(own, unit):
                frame = frame.assign(**{name: frame[name] * factor})
                log.note(
                    "unit-converted",
                    f"{clash}, so it was multiplied by {figure(factor)}.",
                    columns=[name],
                )
            elif name in needs:
                raise refusal(
                    f"{clash}. Convert the column, or remove its unit if the two are the same.",
                    code="unit-differs",
                    columns=[name],
                )
            else:
                frame = frame.drop(columns=name)
                log.doubt(
                    "unit-differs-in-helper",
                    f"{clash}, so it was left out. It only helps to fill missing values.",
                    columns=[name],
                )
    return replace(table, frame=frame, notes=log.notes)


def _in(unit: str) -> str:
    return f"in {quoted(unit)}" if unit else "as plain numbers"
