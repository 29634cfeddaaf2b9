"""What Akai's messages mean, and which of them do harm."""

from collections.abc import Callable, Mapping

from protocols.akai.frames import LENGTH_AT, PROGRAM_AT, SELECT_SECONDS, Dialect, Zero
from protocols.kit.areas import Area
from protocols.kit.errors import FileError
from protocols.kit.files import Asked, Does, Dump, Effect, Meaning, SysexCodec
from protocols.kit.parameters import Image

Decode = Callable[[bytes], Meaning | None]
"""For the messages that only one model has."""
_CRASHING_WRITE = 0x64
_WRONG_LENGTH = "take a write of the wrong length, which has crashed an Akai and spoilt a program"
_PROGRAM_ZERO = "use program 0, which is not known to be safe: a write there locks an LPK25 up"


def hazard(text: str, dump: Dump | None = None, damage: str = "") -> Meaning:
    return Meaning(dump, text=text, effects=[Effect(Does.HAZARD)], damage=damage)


def _place(program: bytes) -> tuple[str, int | None]:
    number = program[0] if program else 1
    return ("slot", number) if number else ("working", None)


class _Codec:
    def __init__(self, dialect: Dialect, own: Decode) -> None:
        self._dialect, self._own = dialect, own

    def _is_unsafe(self, message: bytes) -> bool:
        return self._dialect.zero is Zero.UNSAFE and self._dialect.program_in(message) == b"\0"

    def decode(self, message: bytes) -> Meaning | None:
        dialect, command = self._dialect, self._dialect.command_of(message)
        if (meaning := self._own(message)) or command is None:
            return meaning
        has_one_byte = len(message) == PROGRAM_AT + 2
        if command == dialect.read and (has_one_byte or dialect.zero is Zero.ABSENT):
            return self._request(message)
        if command == dialect.select and has_one_byte:
            return self._selection(message)
        if command in (dialect.reply, dialect.write):
            return self._program(message)
        if command in (dialect.active or ()) and has_one_byte:
            return Meaning(text=f"slot {message[PROGRAM_AT]} is selected")
        if command in (dialect.active or ()):
            return Meaning(text="which slot is selected?")
        return Meaning(text=f"unknown command {command:02X}")

    def _request(self, message: bytes) -> Meaning:
        if self._is_unsafe(message):
            return hazard(_PROGRAM_ZERO)
        kind, slot = _place(self._dialect.program_in(message))
        what = f"slot {slot}" if slot else "the working preset"
        return Meaning(text=f"read {what}", asks=Asked(kind, slot))

    def _selection(self, message: bytes) -> Meaning:
        if self._is_unsafe(message):
            return hazard(_PROGRAM_ZERO)
        recall = Effect(Does.RECALL, "slot", message[PROGRAM_AT])
        return Meaning(settle=SELECT_SECONDS, text=f"select slot {recall.slot}", effects=[recall])

    def _program(self, message: bytes) -> Meaning:
        dialect, command = self._dialect, self._dialect.command_of(message)
        if len(message) != dialect.size:
            damage = f"this Akai program has {len(message)} bytes, not {dialect.size}"
            if command != _CRASHING_WRITE:
                raise FileError(damage)
            return hazard(_WRONG_LENGTH, damage=damage)
        # Where the length field is untrue anyway, editors may spell it either way.
        is_counted = command == dialect.write and not dialect.claimed_length
        if is_counted and message[LENGTH_AT:PROGRAM_AT] != dialect.length:
            return hazard(_WRONG_LENGTH, damage="this Akai program's length field is wrong")
        dump = Dump(*_place(dialect.program_in(message)), dialect.content(message))
        if self._is_unsafe(message):
            # A file may hold a good preset there. What a unit answers for it is no preset.
            return hazard(_PROGRAM_ZERO, dump if command == dialect.write else None)
        return Meaning(dump, dialect.settle(dump.slot))

    def encode(self, area: Area, image: Image, info: Mapping[str, str]) -> list[bytes]:
        return [self._dialect.dump(area.slot, image)]

    def guard(self, message: bytes) -> bytes:
        """A saved reply goes out as the write that puts it back."""
        dialect = self._dialect
        is_reply = dialect.command_of(message) == dialect.reply and len(message) == dialect.size
        if not is_reply or self._is_unsafe(message):
            return message
        return dialect.frame(dialect.write, *dialect.length, *message[PROGRAM_AT:-1])


def codec(dialect: Dialect, own: Decode) -> SysexCodec:
    made = _Codec(dialect, own)
    return SysexCodec(made.decode, made.encode, made.guard)
