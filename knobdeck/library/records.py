"""Presets as rows of bytes, so that a value of all of them is one slice."""

import json
import sys
from array import array
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from itertools import groupby
from typing import NamedTuple

from knobdeck.library.entries import loose_values, picker
from knobdeck.presets.preset import Preset
from protocols.catalog import MODELS
from protocols.kit.areas import Area
from protocols.kit.model import Model
from protocols.kit.parameters import Layout, Parameter

# Below this, a table for every byte costs more than looking at each row.
_MANY = 200
_BITS = [bytes((byte >> bit & 1) << 7 for byte in range(256)) for bit in range(8)]


class Shape(NamedTuple):
    """What presets must share to be rows of one table."""

    model: str
    kind: str
    """"working" for sounds, "globals", or nothing where no value can be searched for."""
    addresses: tuple[int, ...]
    """Those that the presets hold and a parameter covers."""
    loose: tuple[tuple[str, int], ...]

    @staticmethod
    def of(preset: Preset) -> "Packer":
        return _packer(preset.model, preset.area.layout, tuple(preset.image), loose_values(preset))

    @classmethod
    def parse(cls, text: str) -> "Shape":
        model, kind, spans, loose = json.loads(text)
        addresses = (at for span in spans for at in range(*span))
        return cls(model, kind, tuple(addresses), tuple(map(tuple, loose)))

    def __str__(self) -> str:
        runs = [list(run) for _, run in groupby(enumerate(self.addresses), lambda p: p[1] - p[0])]
        spans = [(run[0][1], run[-1][1] + 1) for run in runs]
        return json.dumps([self.model, self.kind, spans, self.loose], separators=(",", ":"))

    @property
    def area(self) -> Area:
        model = MODELS[self.model]
        return model.working if self.kind == "working" else model.globals

    def preset(self, row: bytes) -> Preset:
        """With every value, but without its slot, its notes and its unmapped bytes."""
        area, image = self.area, dict(zip(self.addresses, row, strict=True))
        loose = {area.layout.by_id[name]: raw for name, raw in self.loose}
        return Preset(MODELS[self.model], area, image, loose)


class Packer:
    """Makes the rows of one shape."""

    def __init__(self, shape: Shape) -> None:
        self.shape, self.text, self._pick = shape, str(shape), picker(shape.addresses)

    def rows(self, presets: Sequence[Preset]) -> bytes:
        return b"".join([bytes(self._pick(preset.image)) for preset in presets])


@lru_cache(maxsize=64)
def _packer(
    model: Model, layout: Layout, held: tuple[int, ...], loose: tuple[tuple[str, int], ...]
) -> Packer:
    kinds = {model.globals.layout: "globals", model.working.layout: "working"}
    if layout not in kinds:
        return Packer(Shape(model.id, "", (), ()))
    covered = {at for parameter in layout for at in parameter.field.addresses}
    return Packer(Shape(model.id, kinds[layout], tuple(sorted(covered.intersection(held))), loose))


class Table:
    """Values of one byte go through `bytes.translate`. Others are read row by row, though only
    once for each different content: those with a mode, and those that span bytes."""

    def __init__(self, shape: Shape, size: int, rows: bytes, flags: bytes = b"") -> None:
        """`flags` has the same number of bytes for each row, with the first flag lowest."""
        self.shape, self.size, self._rows, self._flags = shape, size, rows, flags
        self._offsets = {at: offset for offset, at in enumerate(shape.addresses)}
        self._loose = dict(shape.loose)

    def flag(self, number: int) -> bytes:
        """80 (hex) for each row that has it, and 0 for the others."""
        width = len(self._flags) // self.size
        return self._flags[number // 8 :: width].translate(_BITS[number % 8])

    def _reading(self, parameter: Parameter) -> tuple[list[bytes], Callable[..., int | None]]:
        """The columns that decide its raw, and how they do."""
        held = sorted(parameter.addresses & self._offsets.keys())
        if parameter.id in self._loose or not held:
            return [bytes(self.size)], lambda _: self._loose.get(parameter.id)
        columns = [self._rows[self._offsets[at] :: len(self._offsets)] for at in held]
        return columns, lambda *row: parameter.raw(dict(zip(held, row, strict=True)))

    def test(self, parameter: Parameter, holds: Callable[[int], bool]) -> bytes:
        """1 for each row that has the value and passes, and 0 for the others."""
        columns, read = self._reading(parameter)

        def passes(*row: int) -> bool:
            return (raw := read(*row)) is not None and holds(raw)

        if len(columns) == 1 and self.size > _MANY:
            return columns[0].translate(bytes(map(passes, range(256))))
        return bytes(map(cache(passes), *columns))

    def score(
        self, parameter: Parameter, flag: bytes, points: Callable[[int | None, bool], int]
    ) -> int:
        """Each row's points, which are below 2**24, in 32 bits of one long number.

        Adding such numbers adds all rows at once; `scores` takes the sum apart.
        """
        columns, read = self._reading(parameter)
        is_flagged = 0x80 in flag
        if len(columns) > 1 or self.size <= _MANY or (is_flagged and not columns[0].isascii()):
            of_row = cache(lambda flagged, *row: points(read(*row), bool(flagged)))
            return int.from_bytes(array("I", map(of_row, flag, *columns)), sys.byteorder)
        keys = columns[0]
        if is_flagged:
            keys = (int.from_bytes(keys) | int.from_bytes(flag)).to_bytes(self.size)
            raws = [*map(read, range(128))]
            table = [points(raw, flagged) for flagged in (False, True) for raw in raws]
        else:
            table = [points(read(byte), False) for byte in range(256)]
        planes, lanes = array("I", table).tobytes(), bytearray(4 * self.size)
        for place in range(4):
            if any(plane := planes[place::4]):
                lanes[place::4] = keys.translate(plane)
        return int.from_bytes(lanes, sys.byteorder)

    def scores(self, total: int) -> Sequence[int]:
        return array("I", total.to_bytes(4 * self.size, sys.byteorder))
