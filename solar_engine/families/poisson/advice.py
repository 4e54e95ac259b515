"""What the user is told about a count's exposure, and the changes that would mend it."""

from dataclasses import replace

from solar_engine.columns import Column
from solar_engine.families.poisson.exposures import Exposure, base_of_logarithm
from solar_engine.formula_names import in_formula
from solar_engine.messages import Message, Remedy
from solar_engine.wording import briefly, quoted

_SIGNS = {
    "population": "Where it is twice as large, so is the count.",
    "total": "The count is never above it.",
    "rest": "It is the table's only other count, as controls are beside cases.",
}


def exposure_offer(counts: Column, found: Exposure, as_a_count: Remedy, is_shown: bool) -> Message:
    """Offer a column as the exposure: in a warning if it `is_shown` by the values, or a hint."""
    name, target = found.column.name, quoted(counts.name)
    gist = f"{quoted(name)} looks like the exposure in which {target} arose."
    way = Remedy(f"Use {briefly([name])} as the exposure", {"exposure": name})
    if found.kind == "total":
        gist = f"{quoted(name)} looks like the total of which {target} is a part."
    elif found.kind == "rest":
        gist = f"{target} and {quoted(name)} look like the two parts of a total."
        way = _computed_exposure(
            f"Use the sum of {briefly([counts.name, name])} as the exposure",
            f"{counts.name} + {name}",
            f"{in_formula(counts.name)} + {in_formula(name)}",
            name,
        )
    sign = _SIGNS[found.kind] if is_shown else "Twice the exposure should give twice the count."
    way = replace(
        way,
        settings={**as_a_count.settings, **way.settings},
        remove={**as_a_count.remove, "keep": [name]},
    )
    return (Message.warning if is_shown else Message.hint)(
        "likely-exposure",
        gist,
        f"{sign} With an exposure, the other columns explain the rate, and not the size of a row.",
        [way],
        columns=[name, counts.name],
    )


def undoing_a_logarithm(exposure: Column, counts: Column) -> list[Remedy]:
    """The remedy for an exposure that seems to be a logarithm already, if it does."""
    if (base := base_of_logarithm(exposure, counts)) is None:
        return []
    form, name = "10 ^ {}" if base == 10 else "exp({})", exposure.name
    label = f"Undo the logarithm in {briefly([name])}"
    way = _computed_exposure(label, form.format(name), form.format(in_formula(name)), name)
    return [replace(way, is_recommended=True)]


def logarithm_warnings(exposure: Column, counts: Column) -> list[Message]:
    return [
        Message.warning(
            "logged-exposure",
            f"The exposure {quoted(exposure.name)} seems to be a logarithm already.",
            "Solar takes the logarithm of an exposure itself. Taken twice, the rates are wrong.",
            [way],
            columns=[exposure.name],
        )
        for way in undoing_a_logarithm(exposure, counts)
    ]


def _computed_exposure(label: str, name: str, formula: str, source: str) -> Remedy:
    """The remedy that computes the exposure. Its `source` column is then no predictor."""
    settings = {"computed": {name: formula}, "exposure": name}
    return Remedy(label, settings, add={"exclude": [source]}, remove={"keep": [source]})
