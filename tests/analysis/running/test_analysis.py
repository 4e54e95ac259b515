import pytest

from solar_engine import (
    Analysis,
    InputError,
)
from tests.files import houses


def test_one_huge_weight_is_a_warning_and_not_an_empty_finding():
    results = Analysis(target="price", weights="w", methods="solar-cv").run(
        houses().assign(w=[300] + [1] * 79)
    )
    assert {"size", "age"} <= set(results.methods["solar-cv"].selected)
    assert "uneven" in results.warnings[0]


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ({"keep": "a", "exclude": "a"}, "cannot be kept"),
        ({"weights": "a"}, "0 or more"),
        ({"split_by": "two"}, "at least 5 groups"),
        ({"order_by": "a"}, "latest"),
        ({"methods": "sis", "column_groups": [["a", "b"]]}, "cannot select groups"),
    ],
)
def test_an_analysis_names_what_it_cannot_do(choices, cause):
    with pytest.raises(InputError, match=cause):
        Analysis(target="price", **choices).run(houses().assign(two=[0, 1] * 40))
