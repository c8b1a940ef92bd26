"""Records behave as the frozen dataclasses that they stand for."""

import pickle
from dataclasses import field, replace

from mnv.records import record, value_record


@record
class Held:
    size: int
    cache: dict = field(default_factory=dict, repr=False)


@value_record
class Value:
    name: str
    size: int = 1


def test_a_record_equals_only_itself():
    one = Held(1)
    assert len({one, one, replace(one)}) == 2
    assert repr(one) == "Held(size=1)"


def test_a_value_record_goes_by_its_fields():
    assert {Value("a"), pickle.loads(pickle.dumps(Value("a", 1))), Value("a", 2)} == {Value("a"), Value("a", 2)}
    assert repr(Value("a")) == "Value(name='a', size=1)"
