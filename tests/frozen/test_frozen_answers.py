import pytest

from tests.frozen.answers import KINDS, frozen, moves
from tests.frozen.cases import CASES


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("kind", KINDS)
def test_every_method_gives_its_frozen_answer(kind, case):
    expected = frozen(case, kind)
    assert expected and moves(kind, KINDS[kind](case), expected) == {}


def test_each_kind_of_move_is_told():
    then = {"coefficients": {"a": 1.0}, "intercept": 0.0}
    found = {
        "same": then | {"intercept": 1e-9},
        "swapped": then | {"coefficients": {"b": 1.0}},
        "shifted": then | {"coefficients": {"a": 1.25}},
    }
    assert moves("models", found, dict.fromkeys([*found, "failing"], then)) == {
        "swapped": "selection gains ['b'] and loses ['a']",
        "shifted": "coefficients moved; the coefficients by up to 0.25",
        "failing": "no longer runs",
    }
    assert moves("rmse", {"solar": 2.5}, {"solar": 2.0}) == {
        "solar": "error on unseen rows: 2 -> 2.5"
    }
