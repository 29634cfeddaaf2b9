"""A record does all that the frozen dataclass in its place would."""

import copy
import dataclasses
import inspect
from dataclasses import FrozenInstanceError, dataclass, field
from functools import cached_property, partial

import pytest

from protocols.kit.records import record

plain = partial(dataclass, frozen=True)


def family(declare):
    @declare()
    class Knob:
        number: int
        label: str = ""
        tags: tuple = field(default_factory=tuple)
        note: list = field(default_factory=list, compare=False, repr=False)

        @cached_property
        def twice(self):
            return 2 * self.number

    @declare(eq=False, kw_only=True)
    class Lit(Knob):
        colour: str

    @dataclass(frozen=True)
    class Outside(Knob):
        more: int = 0

    return {"Knob": Knob, "Lit": Lit, "Outside": Outside}


@pytest.mark.parametrize(
    "expression",
    [
        "Knob(1)", "Knob(1, 'a', (2,), [3]).note", "Knob(label='a', number=2)",
        "Knob()", "Knob(1, 2, 3, 4, 5)", "Knob(1, number=1)", "Knob(1, lable='a')", "Knob(nmber=1)",
        "Lit(1, colour='red')", "Lit(1, 'a', (), [], 'red')", "Lit(1)", "Outside(1, more=2)",
        "Knob(1).note is Knob(1).note", "Knob(2).twice", "setattr(Knob(1), 'number', 2)",
        "Knob(1, note=[1]) == Knob(1)", "Knob(1) == Knob(2)", "Knob(1) == Outside(1)",
        "Knob(1) == 1", "len({Knob(1), Knob(1, note=[2]), Knob(2)})",
        "Lit(1, colour='a') == Lit(1, colour='b')", "copy.deepcopy(Knob(1, 'a'))",
        "dataclasses.replace(Lit(1, colour='a'), label='b')", "dataclasses.asdict(Knob(1))",
        "Knob.__match_args__", "[str(inspect.signature(e)) for e in (Knob, Lit, Outside)]",
    ],
)  # fmt: skip
def test_it_behaves_as_a_frozen_dataclass(expression):
    def outcome(declare):
        modules = {"copy": copy, "dataclasses": dataclasses, "inspect": inspect}
        try:
            return repr(eval(expression, family(declare) | modules))
        except (TypeError, FrozenInstanceError) as error:
            return type(error), str(error).removeprefix("family.<locals>.")

    assert outcome(record) == outcome(plain)
