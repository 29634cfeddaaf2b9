"""Scripts and outside drivers that were written for a release keep working."""

from inspect import Parameter, signature
from pathlib import Path
from pkgutil import resolve_name


def test_each_is_there_and_takes_its_arguments_in_the_same_order():
    _, *lines = Path(__file__).with_name("released_names.txt").read_text().splitlines()
    for name, *released in map(str.split, lines):
        thing = resolve_name(name)
        if released:
            now = signature(thing).parameters.values()
            by_position = [p.name for p in now if p.kind <= Parameter.POSITIONAL_OR_KEYWORD]
            assert by_position[: len(released)] == released, name
