"""What a player does on the panel while a dump is on its way is undone when that arrives."""

from knobdeck.devices.memory import Memory
from protocols.kit.areas import Area
from protocols.kit.driver import Event, PresetSelected, ValuesChanged
from protocols.kit.model import Model
from protocols.kit.parameters import Image


class Overtaken:
    """Remembers it, so that the next dump can put it back."""

    def __init__(self, model: Model, memory: Memory) -> None:
        self.dumped: Image = {}
        """The last that was sent in this run of edits."""
        self.selections = 0
        """How often the panel has chosen a preset."""
        self._slots, self._memory = model.slots, memory
        self._moves: dict[frozenset[int], Image] = {}
        self._chosen: Area | None = None

    def hear(self, event: Event) -> None:
        if isinstance(event, ValuesChanged):
            # Moved to the end: where two share a byte, the later one must win.
            self._moves.pop(addresses := frozenset(event.image), None)
            self._moves[addresses] = event.image
        elif isinstance(event, PresetSelected):
            self.selections += 1
            self._moves.clear()
            self._chosen = next((slot for slot in self._slots if slot.slot == event.slot), None)

    def forget(self) -> None:
        self.dumped, self._moves, self._chosen = {}, {}, None

    async def mended(self, held: Image) -> Image:
        """A fresh read, with what was heard wherever the dump has prevailed.

        Elsewhere the read knows better, as a knob's CC may only come near.
        """
        dumped = self.dumped
        self._moves = {
            addresses: move
            for addresses, move in self._moves.items()
            if all(held.get(at) == dumped.get(at) for at in addresses)
        }
        if held != dumped:
            self._chosen = None
        mended = dict(await self._memory.read_surely(self._chosen) if self._chosen else held)
        for move in self._moves.values():
            mended |= move
        return mended
