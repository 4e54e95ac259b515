"""The flags that are printed under a warning settle it, when they are added to the command."""

import shlex

import numpy as np
import pandas as pd
import pytest

SELECT = ["select", "t.csv", "--target", "mark", "--method", "lasso", "--no-probabilities"]


def pupils():
    rng = np.random.default_rng(0)
    room = rng.permutation(np.repeat(np.arange(60), 5))
    effort = rng.normal(size=len(room))
    return pd.DataFrame(
        {
            "room": room + 1,
            "school": [f"S{x // 5}" for x in room],
            "class": ["ABCDE"[x % 5] for x in room],
            "size": rng.normal(size=60)[room].round(1),
            "effort": effort,
            "mark": effort + 2 * rng.normal(size=60)[room] + rng.normal(size=len(room)),
        }
    )


@pytest.mark.parametrize(
    ("dropped", "label"),
    [(["school", "class"], "Group the rows by “room”"), (["room"], "Nest “class” within “school”")],
)
def test_the_flags_for_groups_give_each_its_intercept(solar, dropped, label):
    pupils().drop(columns=dropped).to_csv("t.csv", index=False)
    flags = solar(*SELECT)[1].partition(f"{label}: ")[2].partition("\n")[0]
    status, said, _ = solar(*SELECT, *shlex.split(flags))
    assert status == 0 and "(60 levels)" in " ".join(said.split()) and label not in said


def test_no_flags_are_printed_for_a_change_that_must_take_one_away(solar):
    pupils().drop(columns=["school", "class"]).to_csv("t.csv", index=False)
    said = solar(*SELECT, "--exclude", "room")[1]
    assert "60 groups" in said and "--shrink" not in said


def test_the_flag_that_makes_a_category_works_for_a_computed_column(solar):
    rng = np.random.default_rng(0)
    diet = rng.integers(1, 5, 200)
    table = pd.DataFrame({"diet": diet, "mark": 3 * (diet % 2) + rng.normal(size=200)})
    table.to_csv("t.csv", index=False)
    command = [*SELECT, "--compute", "arm=diet + 10", "--exclude", "diet"]
    assert "--type arm=category" in solar(*command)[1]
    status, said, _ = solar(*command, "--type", "arm=category")
    assert status == 0 and "arm = 1" in said and "--type" not in said
