"""Small files for the tests of the command line and the app."""

import numpy as np
import pandas as pd


def houses(n=80, seed=0):
    """`price` is 3 * size - 2 * age + noise."""
    rng = np.random.default_rng(seed)
    frame = pd.DataFrame(rng.normal(size=(n, 5)), columns=["size", "age", "a", "b", "c"]).round(3)
    return frame.assign(price=(3 * frame["size"] - 2 * frame.age + rng.normal(size=n)).round(3))


def mixed(n=120):
    """With a category, day-first dates, missing ages and prices, and a log-linear price."""
    rng = np.random.default_rng(1)
    frame = houses(n).assign(kind=rng.choice(["flat", "house", "villa"], n, p=[0.3, 0.5, 0.2]))
    days = rng.integers(0, 1500, n)
    frame["sold"] = (pd.Timestamp("2018-01-01") + pd.to_timedelta(days, "D")).strftime("%d/%m/%Y")
    frame["price"] = np.exp(10 + frame.price / 8 + (frame.kind == "villa") + days / 1500).round()
    frame.loc[::6, "age"] = frame.loc[[5, 50, 99], "price"] = np.nan
    return frame


def as_csv(frame):
    return frame.to_csv(index=False).encode()


# Content, and words that the message must hold. The response is `price`.
UNUSABLE = {
    "empty": (b"", "empty"),
    "text response": (as_csv(houses().assign(price=["low", "mid", "high", "top"] * 20)), "text"),
    "constant response": (as_csv(houses().assign(price=7)), "constant"),
    "too few rows": (as_csv(houses(4)), "few rows"),
    "infinite predictor": (as_csv(houses().assign(age=[np.inf, *range(79)])), "infinite"),
    "infinite response": (as_csv(houses().assign(price=[-np.inf, *range(79)])), "infinite"),
    "no predictor": (as_csv(houses()[["price"]].assign(same=1)), "No usable predictor"),
}


def with_twins():
    """`houses` with two more columns that are all but the same as its size."""
    frame, rng = houses(), np.random.default_rng(7)
    area, floor = frame["size"].to_numpy() + 0.003 * rng.normal(size=(2, len(frame)))
    return frame.assign(area=area, floor=floor)
