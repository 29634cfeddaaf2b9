"""What Arturia messages carry and do: those that the models share, and one model's own."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cached_property

from protocols.arturia import frames
from protocols.arturia.driver import RECALL_SECONDS, STORE_SECONDS
from protocols.kit.errors import FileError
from protocols.kit.files import Asked, Does, Dump, Effect, Meaning
from protocols.kit.parameters import Image, Layout

_PRESENT_VALUE, _LIGHT, _FIRST_SETTING = 0x00, 0x10, 0x40


class Messages:
    def __init__(self, preset: Layout, settings: Layout) -> None:
        self.preset, self.settings = preset, settings

    def decode(self, message: bytes) -> Meaning | None:
        # Whatever its device ID says.
        body = frames.body(message[:4] + frames.HEADER[4:5] + message[5:])
        return self._meaning(body) if body else None

    @cached_property
    def _names(self) -> dict[int, str]:
        everything = (*self.preset, *self.settings)
        return {
            p.field.address: f"{p.row} {p.column}".lower() if p.when else p.id for p in everything
        }

    def _meaning(self, body: list[int]) -> Meaning | None:
        match body:
            case [frames.VALUE, memory, param, item, value]:
                return self._write(memory, param, {frames.address(item, param): value})
            case [frames.VALUE, memory, param, _, _, *_] | [frames.RUN, memory, param, *_]:
                return self._write(memory, param, {})
            case [frames.VALUE, *_]:
                raise FileError("an Arturia message is too short to hold its value")
            case [frames.STORE, memory, *_]:
                return Meaning(Dump("slot", memory), STORE_SECONDS)
            case [frames.RECALL, memory, *_]:
                recall = Effect(Does.RECALL, "slot", memory)
                return Meaning(None, RECALL_SECONDS, f"recall slot {memory}", [recall])
            case [frames.SELECTED, index]:
                return Meaning(text=f"the panel selected slot {index + 1}", aside=True)
            case [frames.QUERY, memory, param, item]:
                return self._read(memory, param, [item])
        return None

    def _place(self, memory: int, param: int) -> tuple[str, int | None]:
        if param >= _FIRST_SETTING and self.settings.addresses:
            return "globals", None
        return ("slot", memory) if memory else ("working", None)

    def _known(self, addresses: Collection[int]) -> list[int]:
        return [at for at in addresses if at in self._names]

    def _write(self, memory: int, param: int, values: Image) -> Meaning:
        kind, slot = self._place(memory, param)
        if image := {at: values[at] for at in self._known(values)}:
            return Meaning(Dump(kind, slot, image), effects=[Effect(Does.WRITE, kind, slot)])
        is_passing = kind == "working" and param in (_PRESENT_VALUE, _LIGHT)
        effect = Effect(Does.WRITE) if is_passing else Effect(Does.WRITE, kind, slot)
        return Meaning(text=f"write param {param:02X}", effects=[effect], unmapped=True)

    def _read(self, memory: int, param: int, items: Sequence[int]) -> Meaning:
        kind, slot = self._place(memory, param)
        known = self._known([frames.address(item, param) for item in items])
        what = self._names[known[0]] if known else "a value"
        more = f" and {len(items) - 1} more" * (len(items) > 1)
        where = f" of slot {slot}" if slot else ""
        return Meaning(text=f"read {what}{more}{where}", asks=Asked(kind, slot, known))


class MiniLab2Messages(Messages):
    """As firmware 1.1.2 has them."""

    _CALIBRATE, _RESET = 0x08, 0x1D
    _CALIBRATION, _FACTORY_TEST = 0x40, 0x7D
    _MEMORIES = range(1, 9)
    _LONGEST_RUN = 77
    _BUTTONS = (0x10, 0x11, 0x2E, 0x2F)
    _LIVE_MODE, _PAD_BANK = frames.address(0x10, 0x40), frames.address(0x11, 0x40)

    def _meaning(self, body: list[int]) -> Meaning | None:
        return self._hazard(body) or self._own(body) or super()._meaning(body)

    def _hazard(self, body: list[int]) -> Meaning | None:
        match body:
            case [self._RESET, self._CALIBRATION, *_]:
                text = "replace the calibration of the pads and strips by defaults"
            case [self._RESET, memory, *_] if memory in self._MEMORIES:
                reset = Effect(Does.RESET, "slot", memory)
                return Meaning(text=f"reset slot {memory} to factory values", effects=[reset])
            case [self._RESET, *_]:
                resets = [Effect(Does.RESET, "slot", memory) for memory in self._MEMORIES]
                return Meaning(text="reset all eight slots to factory values", effects=resets)
            case [self._CALIBRATE | frames.STORE, self._CALIBRATION, *_]:
                text = "take or save a new calibration"
            case [frames.VALUE, self._FACTORY_TEST, *_]:
                text = "enter what seems to be a factory test"
            case [frames.QUERY_RUN, _, _, _, _, count, *_] if count > self._LONGEST_RUN:
                text = "read more values than the reply's buffer holds"
            case _:
                return None
        return Meaning(text=text, effects=[Effect(Does.HAZARD)])

    def _own(self, body: list[int]) -> Meaning | None:
        match body:
            case [frames.VALUE, 0, 0, item, state] if item in self._BUTTONS:
                text = f"button {item:02X} {'pressed' if state else 'released'}"
                return replace(self._write(0, 0, {}), text=text, aside=True)
            case [frames.VALUE, memory, param, *pairs] if len(pairs) > 2:
                values = zip(pairs[::2], pairs[1::2], strict=False)
            case [frames.RUN, memory, param, 0, first, count, *run]:
                values = zip(range(first, first + count), run, strict=False)
            case [frames.QUERY_RUN, memory, param, 0, first, count]:
                return self._read(memory, param, range(first, first + count))
            case [frames.DONE, 0]:
                return Meaning(text="done", aside=True)
            case _:
                return None
        meaning = self._write(memory, param, {frames.address(i, param): byte for i, byte in values})
        # Scripts rely on sending these unasked. What they overwrite is kept all the same.
        return replace(meaning, needs_yes=False)

    def _write(self, memory: int, param: int, values: Image) -> Meaning:
        meaning = super()._write(memory, param, values)
        # Of several writes straight to a memory before a commit, only the last is kept.
        meaning = replace(meaning, awaits_commit=self._place(memory, param)[0] == "slot")
        if values and values.keys() <= {self._LIVE_MODE, self._PAD_BANK}:
            # These two switches are not saved with the settings.
            meaning = replace(meaning, effects=[Effect(Does.WRITE)])
        if values.get(self._LIVE_MODE):
            effects = [*(meaning.effects or ()), Effect(Does.RECALL, "slot", 8)]
            text = "switch to Ableton Live's mode, and recall slot 8"
            meaning = replace(meaning, text=text, effects=effects, unmapped=False)
        return meaning
