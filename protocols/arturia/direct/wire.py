"""Where a model's values lie, and the two generations of frames that reach them."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from protocols.arturia import frames
from protocols.kit.areas import Area
from protocols.kit.parameters import Image, Layout, Parameter, bytes_of, image_of
from protocols.kit.values import Text

NO_SETTINGS = Layout([])
V3_GLOBALS = 0x1000
"""Globals are numbered from 0 like presets; in an image they stand apart."""
_BANKS = (0x00, 0x30, 0x40)
_TEXT_QUERY, _TEXT, _V3_QUERY, _V3_VALUE, _V3_PAGE = 0x03, 0x04, 0x20, 0x21, 0x40


def address(item: int, param: int = 0) -> int:
    """Of a v2 value. An item of a further bank counts on from 128."""
    return item << 7 | param


def _text(addresses: Sequence[int], data: bytes) -> Image:
    text = data.partition(b"\0")[0][: len(addresses)].rstrip(b" ")
    return image_of(text.ljust(len(addresses), b"\0"), addresses[0])


def tidy_texts(parameters: Collection[Parameter], image: Image) -> Image:
    """As they come back from the device: with no spaces at their end, and nothing after a 00."""
    tidied = dict(image)
    for addresses in (p.field.addresses for p in parameters):
        if all(at in image for at in addresses):
            tidied |= _text(addresses, bytes_of(image, addresses))
    return tidied


class Access(NamedTuple):
    """A frame that asks for a value, or carries one."""

    memory: int
    address: int
    data: bytes | None
    """None in a query."""
    is_text: bool = False


class Wire(ABC):
    settings_memory = 0

    def __init__(
        self,
        preset: Layout,
        settings: Layout = NO_SETTINGS,
        memories: range = range(1),
        *,
        store_seconds: float = 0.0,
        backwards: Collection[int] = (),
    ) -> None:
        """`memories` are those of the slots. With `store_seconds`, writes to one end in a store.

        The addresses in `backwards` make one number, which is sent whole and from its end.
        """
        self.preset, self.settings, self.memories = preset, settings, memories
        self.store_seconds, self._backwards = store_seconds, frozenset(backwards)

    @property
    @abstractmethod
    def has_working_copy(self) -> bool: ...

    @abstractmethod
    def _query(self, memory: int, at: int) -> tuple[int, ...]:
        """Its body. The value's frame has the next verb, and the same address."""

    @abstractmethod
    def access(self, body: list[int]) -> Access | None: ...

    @cached_property
    def texts(self) -> dict[int, Sequence[int]]:
        """By each of their addresses."""
        named = (p.field.addresses for p in self.preset if isinstance(p.type, Text))
        return {at: addresses for addresses in named for at in addresses}

    def memory_of(self, area: Area) -> int:
        if area.slot is not None:
            return self.memories[area.number - 1]
        return self.settings_memory if area.kind == "globals" else 0

    def slot_of(self, memory: int) -> int | None:
        return memory - self.memories.start + 1 if memory in self.memories else None

    def place_of(self, access: Access) -> tuple[str, int | None] | None:
        """The kind of area and the slot; None for what is not in the model's map."""
        memory, at, slot = access.memory, access.address, self.slot_of(access.memory)
        if access.is_text != (at in self.texts) or self.texts.get(at, [at])[0] != at:
            return None
        if memory == self.settings_memory and at in self.settings.addresses:
            return "globals", None
        if at not in self.preset.addresses:
            return None
        if slot:
            return "slot", slot
        return ("working", None) if memory == 0 and self.has_working_copy else None

    def starts(self, addresses: Collection[int]) -> list[int]:
        """One address for each value, as a text has many."""
        texts = self.texts
        return sorted({texts[at][0] if at in texts else at for at in addresses})

    def query(self, memory: int, at: int) -> bytes:
        return frames.frame(*self._query(memory, at))

    def image(self, at: int, data: bytes) -> Image:
        return _text(self.texts[at], data) if at in self.texts else {at: data[0]}

    def values(self, memory: int, image: Image, changed: Collection[int]) -> Iterator[bytes]:
        """The frames that write these addresses. A text that the image has only in part is none."""
        number = self._backwards & image.keys() if self._backwards.intersection(changed) else set()
        for at in [*self.starts(set(changed) - number), *sorted(number, reverse=True)]:
            verb, *where = self._query(memory, at)
            if at not in self.texts:
                yield frames.frame(verb + 1, *where, image[at])
            elif all(each in image for each in self.texts[at]):
                text = bytes_of(image, self.texts[at]).partition(b"\0")[0]
                yield frames.frame(verb + 1, *where, *text, 0)


class V2(Wire):
    """A value has an item and a param. Memory 0 is what is in use, and holds the globals."""

    @property
    def has_working_copy(self) -> bool:
        return 0 not in self.memories

    def _query(self, memory: int, at: int) -> tuple[int, ...]:
        verb = _TEXT_QUERY if at in self.texts else frames.QUERY
        return verb + _BANKS[at >> 14], memory, at & 0x7F, at >> 7 & 0x7F

    def access(self, body: list[int]) -> Access | None:
        if len(body) < 4 or body[0] & 0xF0 not in _BANKS:
            return None
        verb, memory, param, item, *data = body
        at = address(_BANKS.index(verb & 0xF0) << 7 | item, param)
        if (verb := verb & 0x0F) in (frames.QUERY, _TEXT_QUERY) and not data:
            return Access(memory, at, None, verb == _TEXT_QUERY)
        if (verb == frames.VALUE and len(data) == 1) or (verb == _TEXT and data):
            return Access(memory, at, bytes(data), verb == _TEXT)
        return None


class V3(Wire):
    """A value has one flat number. The globals are the memory after the last preset."""

    has_working_copy = False

    def __init__(self, preset: Layout, settings: Layout, presets: int) -> None:
        super().__init__(preset, settings, range(3, 3 + presets), store_seconds=0.2)
        self.settings_memory = self.memories.stop

    def _query(self, memory: int, at: int) -> tuple[int, ...]:
        high, low = divmod(at % V3_GLOBALS, 128)
        return _V3_QUERY, memory, _V3_PAGE, low, high

    def access(self, body: list[int]) -> Access | None:
        if (*body[:1], len(body)) not in ((_V3_QUERY, 5), (_V3_VALUE, 6)) or body[2] != _V3_PAGE:
            return None
        _, memory, _, low, high, *data = body
        at = high << 7 | low
        return Access(
            memory, at + V3_GLOBALS * (memory == self.settings_memory), bytes(data) or None
        )
