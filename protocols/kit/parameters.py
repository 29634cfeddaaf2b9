"""Parameters: typed views on an image, declared as data."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from enum import StrEnum
from functools import cached_property

from protocols.kit.errors import UsageError
from protocols.kit.patterns import compiled
from protocols.kit.records import record
from protocols.kit.values import Value, ValueType

Image = dict[int, int]
"""An area's content exactly as read: bytes by address. What was not read is absent."""


class Confidence(StrEnum):
    """How sure the public sources are of a parameter."""

    CAPTURED = "seen in real data"
    CORROBORATED = "two sources"
    REPORTED = "one source"
    INFERRED = "inferred"
    UNKNOWN = "meaning unknown"


@record()
class Field:
    """Where a raw lives: `size` bytes of `bits` bits each, high part first, or part of one byte.

    `fields.py` has other kinds.
    """

    address: int
    size: int = 1
    bits: int = 7
    mask: int | None = None
    has_two_forms = False
    """Other bytes may hold the same raw, and are then no change."""

    @property
    def addresses(self) -> Sequence[int]:
        return range(self.address, self.address + self.size)

    @property
    def shared(self) -> Sequence[int]:
        """The addresses of which it has only some bits."""
        return () if self.mask is None else (self.address,)

    def read(self, image: Mapping[int, int]) -> int | None:
        raw = 0
        for address in self.addresses:
            if address not in image:
                return None
            raw = (raw << self.bits) + image[address]
        return raw if self.mask is None else (raw & self.mask) // (self.mask & -self.mask)

    def write(self, image: Image, raw: int) -> None:
        if self.mask is not None:
            other_bits = image.get(self.address, 0) & ~self.mask
            image[self.address] = other_bits | raw * (self.mask & -self.mask)
            return
        for address in reversed(self.addresses):
            raw, image[address] = divmod(raw, 1 << self.bits)


@record()
class When:
    """A parameter applies only while another holds one of these raws."""

    parameter: "Parameter"
    raws: tuple[int, ...]

    def __str__(self) -> str:
        labels = " or ".join(self.parameter.type.show(raw) for raw in self.raws)
        return f"{self.parameter.id} is {labels}"


@record()
class Sends:
    """The parameter is the number in the message that its control sends."""

    kinds: Mapping[int, str]
    """"cc", "note" or another word, by the raw of `chosen_by`; without that, under 0."""
    channel: "Parameter"
    chosen_by: "Parameter | None" = None
    port: "Parameter | None" = None
    only_in: str = ""
    """A mode that the panel must be in, such as "CC". No preset tells whether it is."""


@record(eq=False)
class Parameter:
    """One setting. With a `column` it is a cell in its tab's grid; without, a row of a list."""

    id: str
    type: ValueType
    field: Field
    tab: str
    row: str
    column: str = ""
    help: str = ""
    confidence: Confidence = Confidence.REPORTED
    when: When | None = None
    default: Value | None = None
    cc: int | None = None
    """The controller that a synth sends and obeys for it."""
    sends: Sends | None = None
    aliases: tuple[str, ...] = ()
    """Other ids that are taken for it."""
    is_fitted: bool = True
    """False where this size of the device lacks the control. Only its very id finds it then."""
    only_for: str = ""
    """Of a control that has several messages at once, the only kind that it affects, as "cc"."""
    in_sequence: bool = False
    """Part of a sequence that the preset carries. Sounds are compared and varied without it."""
    restates: bool = False
    """Others hold its bits too, as steps do those of their mask. A native file leaves it out."""
    caution: str = ""
    """Said before a device is given anything but its default."""
    fresh: tuple[Field, Value] | None = None
    """If its mode brings it into play while that field is 0, as in a new step, it gets this."""

    @property
    def label(self) -> str:
        return f"{self.row} {self.id.rpartition('.')[2]}" if self.column else self.row

    @property
    def is_global(self) -> bool:
        """Some devices carry such settings inside their presets."""
        return self.id.startswith("global.")

    @property
    def is_of_the_sound(self) -> bool:
        """Likeness, morphing and randomizing concern it."""
        return self.is_fitted and not (self.is_global or self.in_sequence)

    @property
    def conditions(self) -> list[When]:
        """Its own, and those of the modes that it depends on; the outermost first."""
        return [*self.when.parameter.conditions, self.when] if self.when else []

    @property
    def addresses(self) -> set[int]:
        """What has to be read to know this parameter's value, and whether it applies."""
        return {*self.field.addresses, *(self.when.parameter.addresses if self.when else ())}

    @property
    def parts(self) -> tuple["Parameter", ...]:
        """The stored parameters that it stands for: itself, unless it is `derived`."""
        return (self,)

    def spread(self, raw: int) -> dict["Parameter", int]:
        """The raws of its parts."""
        return {self: raw}

    def raw(self, image: Mapping[int, int]) -> int | None:
        """The stored number; None if the image lacks it or is in another mode."""
        return self.field.read(image) if self.applies(image) else None

    def applies(self, image: Mapping[int, int]) -> bool:
        return self.when is None or self.when.parameter.raw(image) in self.when.raws

    def parse(self, given: Value) -> int:
        try:
            return self.type.parse(given)
        except UsageError as error:
            raise UsageError(f"{self.id}: {error}") from None


class Layout:
    """The parameters of one kind of area, and the addresses that make an image of it whole."""

    def __init__(
        self,
        parameters: Iterable[Parameter],
        addresses: Collection[int] = (),
        *,
        zeros: bool = False,
        unwritten: Collection[int] = (),
        optional: Collection[int] = (),
        spare: Collection[int] = (),
        not_covered: str = "",
        bits: int = 7,
        filler: Mapping[int, int] | None = None,
        marks: Mapping[int, int] | None = None,
        tidy: Callable[[Image], Image] = lambda image: image,
        derived: Iterable[Parameter] = (),
    ) -> None:
        """With `zeros`, the bytes that no parameter covers are known to be zero in a new preset.

        `unwritten` bytes are read and kept, but no source has seen them written. A preset is
        whole without those, and without the `optional` ones. `spare` ones hold bits that mean
        nothing: they are kept, but make no difference between two presets.

        `not_covered` lists what cannot be edited, with what an owner would miss most first.
        `bits` is 8 for data that travels packed. `filler` is `zeros` for bytes that are not zero.
        `marks` are filler that every image must have, as they say what it is.
        `tidy` gives what the device keeps of an image, as when it drops what follows an end mark.
        `derived` values are shown and set like parameters, but are not among them.
        """
        self.bits = bits
        self.not_covered = not_covered
        self.unwritten = frozenset(unwritten)
        self.optional = self.unwritten.union(optional, spare)
        self.spare = frozenset(spare)
        self.filler: Image = (dict.fromkeys(addresses if zeros else spare, 0)) | dict(filler or {})
        self.marks = dict(marks or {})
        self.filler |= self.marks
        self.tidy = tidy
        self.parameters = tuple(parameters)
        self.by_id = {name: p for p in self.parameters for name in (p.id, *p.aliases)}
        self.derived = tuple(derived)
        self._unmapped = addresses

    def __iter__(self) -> Iterator[Parameter]:
        return iter(self.parameters)

    @cached_property
    def addresses(self) -> frozenset[int]:
        return self.spare.union(self._unmapped, *(p.field.addresses for p in self))

    def byte(self, address: int) -> Field:
        return Field(address, bits=self.bits)

    @cached_property
    def required(self) -> frozenset[int]:
        return self.addresses - self.optional

    @cached_property
    def global_addresses(self) -> frozenset[int]:
        return frozenset(at for p in self if p.is_global for at in p.field.addresses)

    @cached_property
    def tabs(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(parameter.tab for parameter in self))

    @cached_property
    def shown(self) -> tuple[Parameter, ...]:
        """The parameters, with each derived value before its first part."""
        return tuple(each for p in self for each in (*self._derived_from.get(p, ()), p))

    @cached_property
    def _derived_from(self) -> dict[Parameter, list[Parameter]]:
        firsts = {each.parts[0] for each in self.derived}
        return {first: [d for d in self.derived if d.parts[0] is first] for first in firsts}

    def with_derived(self, raws: Mapping[Parameter, int]) -> dict[Parameter, int]:
        """For people to read: these, and each derived value whose parts they have."""
        shown = {}
        for parameter, raw in raws.items():
            for each in self._derived_from.get(parameter, ()):
                applies = not each.when or raws.get(each.when.parameter) in each.when.raws
                if not (applies and all(part in raws for part in each.parts)):
                    continue
                image: Image = {}
                for part in each.parts:
                    part.field.write(image, raws[part])
                shown[each] = each.field.read(image) or 0
            shown[parameter] = raw
        return shown

    def named(self, pattern: str) -> list[Parameter]:
        """Like `matching`. A pattern that fits no parameter may name derived values."""
        return self.matching(pattern) or [
            each for each in self.derived if compiled(pattern.strip().lower()).match(each.id)
        ]

    def matching(self, pattern: str) -> list[Parameter]:
        pattern = pattern.strip().lower()
        if pattern in self.by_id:
            return [self.by_id[pattern]]
        fits = compiled(pattern).match
        fitted = [p for p in self if p.is_fitted]
        return [p for p in fitted if fits(p.id)] or [p for p in fitted if any(map(fits, p.aliases))]

    def raws(self, image: Mapping[int, int]) -> dict[Parameter, int]:
        """Every parameter that the image holds and that applies in its mode."""
        return {p: raw for p in self if (raw := p.raw(image)) is not None}

    @cached_property
    def _defaults(self) -> Image:
        image = dict(self.filler)
        for parameter in self:
            if parameter.default is not None:
                parameter.field.write(image, parameter.parse(parameter.default))
        return image

    def build(self, values: Mapping[str, Value] | None = None) -> Image:
        """An image of every parameter's default, with `values` on top."""
        image = dict(self._defaults)
        for parameter_id, value in (values or {}).items():
            parameter = self.by_id[parameter_id]
            parameter.field.write(image, parameter.parse(value))
        return image


def spread(raws: Mapping[Parameter, int]) -> dict[Parameter, int]:
    """With the parts of each derived value in its place."""
    return {part: own for p, raw in raws.items() for part, own in p.spread(raw).items()}


def image_of(data: Iterable[int], start: int = 0) -> Image:
    return dict(enumerate(data, start))


def bytes_of(image: Mapping[int, int], addresses: Iterable[int]) -> bytes:
    return bytes(image[address] for address in addresses)


def differing(wanted: Mapping[int, int], held: Mapping[int, int]) -> set[int]:
    return {address for address, byte in wanted.items() if held.get(address) != byte}


def addresses_of(parameters: Collection[Parameter]) -> set[int]:
    return set().union(*(parameter.addresses for parameter in parameters))
