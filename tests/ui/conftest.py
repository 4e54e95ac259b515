import pytest

from tests.files import as_csv, houses
from tests.ui.visitor import Visitor


@pytest.fixture
def visitor():
    visitor = Visitor()
    yield visitor
    if visitor.space.job:
        visitor.space.job.stop()
        for task in visitor.space.job.tasks:
            task.wait(120)


@pytest.fixture
def compared(visitor):
    visitor.upload(as_csv(houses()), "price")
    visitor.compare()
    return visitor
