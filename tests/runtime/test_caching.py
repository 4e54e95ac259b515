from types import SimpleNamespace

from solar_engine.runtime.caching import remembered


def test_each_set_of_arguments_is_worked_out_once_for_each_owner():
    calls = []

    @remembered
    def power(owner, *, exponent):
        calls.append(exponent)
        return owner.base**exponent

    two, three = SimpleNamespace(base=2), SimpleNamespace(base=3)
    asked = [(two, 2), (two, 3), (two, 2), (three, 2)]
    assert [power(owner, exponent=x) for owner, x in asked] == [4, 8, 4, 9]
    assert calls == [2, 3, 2]
