"""Turns a model's short map into parameters."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from protocols.kit.derived import derived
from protocols.kit.fields import bits, byte, pieced
from protocols.kit.parameters import Confidence, Field, Image, Layout, Parameter, When
from protocols.kit.pictures import Picture, Section
from protocols.kit.values import Scale, Text
from protocols.korg.logue.scales import DIVISIONS
from protocols.korg.logue.words import WORDS, Words

Row = tuple[str, Field] | tuple[str, Field, int]
"""Id, place, and the CC that the panel sends for it."""

NAME = Parameter(
    "name", Text(12, "\0", bits=8), Field(4, size=12, bits=8), "Program", "Name",
    help="The panel itself offers letters, digits and !#$%&'()*,-./:?",
    confidence=Confidence.CAPTURED, default="Init Program",
)  # fmt: skip


def split10(high: int, low: int, lowest_bit: int) -> Field:
    """A byte, and two more bits elsewhere."""
    return pieced(byte(high), bits(low, lowest_bit, 2))


def listed(tabs: Mapping[str, Sequence[Row]], own: Mapping[str, Words]) -> Iterator[Parameter]:
    """`own` has the words that this model does not share with the others."""
    for tab, rows in tabs.items():
        for name, field, *cc in rows:
            label, scale, default, text = own.get(name) or WORDS[name]
            yield Parameter(
                name, scale, field, tab, label, help=text, confidence=Confidence.CAPTURED,
                default=default, cc=next(iter(cc), None),
                in_sequence=name.startswith(("seq.", "arp.")),
            )  # fmt: skip


def while_(mode: Parameter, *labels: str) -> When:
    return When(mode, tuple(map(mode.parse, labels)))


def shown_as(name: str, knob: Parameter, scale: Scale, when: When, text: str) -> Parameter:
    """What a knob means in one mode. It takes the knob's place in tables meanwhile."""
    return replace(derived(name, scale, [knob], knob.row, text), when=when)


def lfo_division(rate: Parameter, synced: When) -> Parameter:
    return shown_as("lfo.division", rate, DIVISIONS, synced, "The note value of one swing.")


def by_id(parameters: Iterable[Parameter]) -> dict[str, Parameter]:
    return {parameter.id: parameter for parameter in parameters}


def placed(pieces: Mapping[int, bytes]) -> Image:
    return {at: each for start, piece in pieces.items() for at, each in enumerate(piece, start)}


def program_layout(
    size: int,
    parameters: Iterable[Parameter],
    readings: Iterable[Parameter],
    reserved: Mapping[int, bytes],
    not_covered: str,
    marks: Mapping[int, bytes] | None = None,
) -> Layout:
    """`reserved` has the bits that no parameter covers, as in Korg's Init Program."""
    return Layout(
        parameters, range(size), zeros=True, not_covered=not_covered, bits=8,
        filler=placed(reserved), marks=placed({0: b"PROG", **(marks or {})}), derived=readings,
    )  # fmt: skip


def sections(
    layout: Layout, pictures: Sequence[Picture], titles: Mapping[str, str]
) -> tuple[Section, ...]:
    """Each title has its rows as "Label id, Label id", and the picture of the same title."""
    drawn = {picture.title: picture for picture in pictures}
    rows = {title: [r.rsplit(" ", 1) for r in text.split(", ")] for title, text in titles.items()}
    return tuple(
        Section(title, {label: layout.by_id[name] for label, name in own}, drawn.get(title))
        for title, own in rows.items()
    )
