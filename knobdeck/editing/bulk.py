"""Changes to many cells at once. Each function only works out the raws; nothing is applied."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from knobdeck.editing.grid import Cell, in_force
from knobdeck.midi.notes import Touch
from knobdeck.presets.modes import modes_for
from protocols.kit.errors import UsageError
from protocols.kit.parameters import Image, Parameter
from protocols.kit.values import Scale, ValueType

Raws = dict[Parameter, int]
Block = Sequence[Sequence[Cell]]


def _key(parameter: Parameter) -> str:
    return parameter.id.rpartition(".")[2]


def _is_numeric(value_type: ValueType) -> bool:
    return isinstance(value_type, Scale) and value_type.kind in ("number", "note")


def _converted(source: ValueType, raw: int, target: Parameter) -> int:
    return raw if source is target.type else target.parse(source.export(raw))


def in_force_in(block: Block, image: Image) -> list[Parameter]:
    return [parameter for row in block for cell in row if (parameter := in_force(cell, image))]


def set_all(block: Block, image: Image, like: Parameter, raw: int) -> Raws:
    """Cells that hold another kind of value are passed over."""
    return {
        parameter: _converted(like.type, raw, parameter)
        for parameter in in_force_in(block, image)
        if parameter.type is like.type
        or (_is_numeric(parameter.type) and _is_numeric(like.type))
        or (
            parameter.type.kind == like.type.kind
            and _key(parameter) == _key(like)
            and _takes(parameter, like, raw)
        )
    }


def _takes(parameter: Parameter, like: Parameter, raw: int) -> bool:
    scale = parameter.type
    return isinstance(scale, Scale) and like.type.show(raw) in map(scale.show, scale.raws)


def brought_into_force(image: Image, raws: Raws) -> Raws:
    """With the modes that these values need."""
    return modes_for(raws, image) | raws


def fill_targets(block: Block, image: Image, like: Parameter) -> list[Parameter]:
    """In each cell, the parameter that is of a kind with `like`, even if its mode is another."""
    cells = (cell for row in block for cell in row)
    kin = (
        next((p for p in cell if _key(p) == _key(like)), None) or in_force(cell, image)
        for cell in cells
    )
    return [
        p for p in kin if p and p.type.kind == like.type.kind and p.field.read(image) is not None
    ]


def fill_raws(like: Parameter, targets: Sequence[Parameter], raws: Sequence[int]) -> Raws:
    return {p: _converted(like.type, raw, p) for p, raw in zip(targets, raws, strict=True)}


def fill(image: Image, like: Parameter, targets: Sequence[Parameter], raws: Sequence[int]) -> Raws:
    return brought_into_force(image, fill_raws(like, targets, raws))


class Clip(NamedTuple):
    rows: tuple[tuple[tuple[ValueType, int] | None, ...], ...]
    whole_rows: bool
    """It is pasted from the first column, wherever the cursor is."""

    @classmethod
    def of(cls, block: Block, image: Image, whole_rows: bool) -> "Clip":
        def held(cell: Cell) -> tuple[ValueType, int] | None:
            parameter = in_force(cell, image)
            return None if parameter is None else (parameter.type, parameter.raw(image) or 0)

        return cls(tuple(tuple(map(held, row)) for row in block), whole_rows)

    def pasted(self, block: Block, image: Image) -> Raws:
        """Repeated to fill the block. Modes go first, as they decide what the other cells are."""
        pairs = [
            (cell, self.rows[r % len(self.rows)][c % len(self.rows[0])])
            for r, row in enumerate(block)
            for c, cell in enumerate(row)
        ]
        image, raws = dict(image), {}
        for cell, value in sorted(pairs, key=lambda pair: any(p.when for p in pair[0])):
            if value and (parameter := in_force(cell, image)):
                raws[parameter] = _converted(*value, parameter)
                parameter.field.write(image, raws[parameter])
        return raws


def cell_to_learn(image: Image, cell: Cell, row: Sequence[Cell], touch: Touch) -> Cell:
    """Where a control has a note and a CC side by side, each goes to its own cell.

    So it does from a cell that takes no number, such as the mode.
    """

    def takes(some: Iterable[Parameter]) -> bool:
        return any(p.sends and touch.kind in p.sends.kinds.values() for p in some)

    is_plain = not any(parameter.sends for parameter in cell)
    has_number = any(p.type.kind == "channel" or _is_numeric(p.type) for p in cell)
    if takes(cell) or (is_plain and has_number):
        return cell
    in_mode = (each for each in row if takes(p for p in each if p.applies(image)))
    return next(in_mode, next(filter(takes, row), cell) if is_plain else cell)


def learned(image: Image, cell: Cell, touch: Touch) -> Raws:
    """A cell that names a message takes its kind too; a channel cell takes the channel."""
    for parameter in sorted(cell, key=lambda parameter: not parameter.applies(image)):
        if (sends := parameter.sends) and touch.kind in sends.kinds.values():
            raws = brought_into_force(image, {parameter: parameter.parse(touch.number)})
            if sends.chosen_by:
                raws[sends.chosen_by] = next(
                    r for r, kind in sends.kinds.items() if kind == touch.kind
                )
            return raws
    current = in_force(cell, image)
    if current and current.type.kind == "channel":
        return {current: current.parse(touch.channel)}
    if current and _is_numeric(current.type) and not current.sends:
        return {current: current.parse(touch.number)}
    raise UsageError(f"This cell cannot take a {'note' if touch.kind == 'note' else 'CC'}.")
