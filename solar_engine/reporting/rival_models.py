"""Which variables a set of rival models hold, for its tables and its figures."""

from collections.abc import Callable, Mapping, Sequence

import pandas as pd

MOST_REPEATED = 6  # more shared variables than this are not listed for each model


def membership(models: pd.DataFrame) -> pd.DataFrame:
    """A 0-or-1 table of which model (row) has which variable (column), the commonest first."""
    table = pd.DataFrame([dict.fromkeys(names, 1) for names in models["variables"]]).fillna(0)
    return table[table.sum().sort_values(ascending=False, kind="stable").index].astype(int)


def with_sets(members: pd.DataFrame, sets: Mapping[str, Sequence[str]]) -> pd.DataFrame:
    """A `membership` table in which each set has a column, and its members follow that."""
    blocks = []
    for name, columns in sets.items():
        if not (own := members.loc[:, members.columns.isin(columns)]).empty:
            blocks.append(pd.concat([own.max(axis=1).rename(name), own.add_prefix("· ")], axis=1))
            members = members.drop(columns=own.columns)
    blocks += [members[[name]] for name in members]
    blocks.sort(key=lambda block: -block.iloc[:, 0].sum())
    return pd.concat(blocks, axis=1) if blocks else members


def shared(models: pd.DataFrame) -> list[str]:
    return [name for name, is_shared in membership(models).all().items() if is_shared]


def left_unsaid(models: pd.DataFrame) -> list[str]:
    """The variables that all models share, if they are so many as to hide how the models differ."""
    core = shared(models)
    return core if len(core) > MOST_REPEATED and len(models) > 1 else []


def model_labels(models: pd.DataFrame) -> list[str]:
    """Each model's variables; or, for large models, how each differs from the first."""
    core, (first, *rest) = left_unsaid(models), models["variables"]
    if not core:
        return [", ".join(names) or "(none)" for names in [first, *rest]]
    lead = ", ".join([f"the {len(core)} shared", *(name for name in first if name not in core)])
    return [lead, *(f"as the first, {differences_between(first, names)}" for names in rest)]


def differences_between(
    before: Sequence[str], after: Sequence[str], told: Callable[[list[str]], str] = ", ".join
) -> str:
    differences = {
        "with": [name for name in after if name not in before],
        "without": [name for name in before if name not in after],
    }
    return "; ".join(f"{word} {told(x)}" for word, x in differences.items() if x)


def joint_counts(models: pd.DataFrame) -> pd.DataFrame:
    """For each pair of variables, how many models hold both; the diagonal counts each alone."""
    members = membership(models)
    return members.T @ members
