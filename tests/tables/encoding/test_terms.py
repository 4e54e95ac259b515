from solar_engine.tables.design import prepare
from solar_engine.tables.study.choices import Choices
from tests.files import houses

FRAME = houses(90)[["size", "price"]].assign(kind=list("aaabbc") * 15, area=range(5, 275, 3))


def test_each_term_knows_its_sources_its_columns_and_what_it_learnt():
    choices = Choices(target="price", log="area", squares="size", interactions=["kind", "area"])
    design = prepare(FRAME, choices)
    assert design.problem.terms is design.terms
    assert [(term.name, term.sources, list(term.span)) for term in design.terms] == [
        ("size", ("size",), [0]),
        ("kind", ("kind",), [1, 2]),
        ("log(area)", ("area",), [3]),
        ("size²", ("size",), [4]),
        ("log(area) × kind", ("area", "kind"), [5, 6]),
    ]
    assert design.terms.of_column(6).labels == ("log(area) × kind = b", "log(area) × kind = c")
    assert design.terms[1].learnt.reference == "a"


def test_selecting_whole_categories_groups_each_terms_columns():
    choices = Choices(target="price", interactions=["kind", "size"], group_levels=True)
    assert prepare(FRAME, choices).problem.column_groups.leaders.tolist() == [0, 1, 1, 3, 4, 4]
