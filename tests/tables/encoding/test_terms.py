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


def test_each_computed_column_knows_its_parents():
    choices = Choices(
        target="price", curves="area", squares="size", roots="area", interactions=["kind", "area"]
    )
    design = prepare(FRAME, choices)
    names = design.names
    assert {names[j]: [names[x] for x in own] for j, own in design.terms.parents.items()} == {
        "area (bend 1)": ["area"],
        "size²": ["size", "size"],
        "sqrt(area)": ["area"],
        "area × kind = b": ["area", "kind = b"],
        "area × kind = c": ["area", "kind = c"],
    }
    assert [term.name for term in design.terms.curves] == ["area"]
    assert [x.name for x in design.terms if x.is_derived] == ["size²", "sqrt(area)", "area × kind"]
