"""The tables of a simulation."""

import pandas as pd

from solar_engine.reporting.sheet import Sheet


def means_table(means: pd.DataFrame) -> Sheet:
    return Sheet("Means", means.drop(columns="repeats")).without_empty_columns()


def detail_table(detail: pd.DataFrame) -> Sheet:
    return Sheet("The first data set", detail).without_empty_columns()
