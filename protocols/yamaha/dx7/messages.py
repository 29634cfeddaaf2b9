"""What each of the DX7's messages carries and does, and the messages for a voice or a bank."""

from collections.abc import Mapping, Sequence

from protocols.kit.areas import Area
from protocols.kit.errors import UsageError
from protocols.kit.files import Asked, Does, Dump, Effect, Meaning, SysexCodec
from protocols.kit.parameters import Image
from protocols.yamaha.dx7 import frames
from protocols.yamaha.dx7.frames import BANK, ONE_VOICE
from protocols.yamaha.dx7.parameters import FUNCTION_NUMBERS, VOICE_SIZE

_CHANNEL = "syx_channel"
_SWITCHES = range(42)
_ALL_SLOTS = [Effect(Does.WRITE, "slot", n) for n in range(1, frames.VOICES + 1)]
_ADDITIONAL = {
    frames.ADDITIONAL_VOICE: ("a voice's additional data", [Effect(Does.WRITE, "working")]),
    frames.ADDITIONAL_BANK: ("a bank's additional data", _ALL_SLOTS),
}


def _noted(channel: int) -> dict[str, str]:
    return {_CHANNEL: str(channel + 1)} if channel else {}


def dumps_of(form: int, data: bytes, channel: int = 0) -> list[Dump]:
    """Voices beyond a bank's begin another."""
    info, voices = _noted(channel), frames.voices_in(form, data)
    if form == ONE_VOICE:
        return [Dump("working", None, voices[0], info)]
    return [Dump("slot", n % frames.VOICES + 1, voice, info) for n, voice in enumerate(voices)]


def oddities(frame: bytes) -> list[str]:
    """Of a dump that has the right length."""
    what, data = "bank" if frame[3] == BANK else "voice", frames.data_of(frame)
    found = []
    if tuple(frame[4:6]) != divmod(len(data), 128):
        found.append(f"the {what}'s byte count is wrong ({frame[4:6].hex(' ').upper()}); ignored")
    if not data.isascii():
        found.append(f"the {what} has bytes above 7F, which MIDI cannot carry; cut to 7 bits")
    if frame[-2] & 0x7F != frames.checksum(data):
        found.append(f"the {what}'s checksum is wrong, so it may be damaged")
    elif frame[-2] > 0x7F:
        found.append(f"the {what}'s checksum has bit 7 set; ignored")
    return found


def _dump(message: bytes) -> Meaning | None:
    form = message[3]
    if form in _ADDITIONAL:
        what, effects = _ADDITIONAL[form]
        remark = f"left out {what} for a TX802 or DX7II"
        return Meaning(None, frames.PAUSE, what, effects, remarks=[remark])
    if form not in frames.DATA_SIZES:
        return None
    if not frames.is_dump(form, message):
        what, whole = "bank" if form == BANK else "voice", frames.DATA_SIZES[form] + 8
        return Meaning(
            text=f"take a {what} of the wrong length, and overwrite part of its memory",
            effects=[Effect(Does.HAZARD)],
            damage=f"a DX7 {what} has {len(message)} bytes, not {whole}",
        )
    dumps, remarks = dumps_of(form, frames.data_of(message), message[2]), oddities(message)
    if form == ONE_VOICE:
        return Meaning(dumps[0], frames.PAUSE, remarks=remarks)
    text = f"a bank of {frames.VOICES} voices"
    return Meaning(None, frames.BANK_PAUSE, text, _ALL_SLOTS, bank=dumps, remarks=remarks)


def _hazard(text: str, remarks: Sequence[str] = ()) -> Meaning:
    return Meaning(None, frames.PAUSE, text, [Effect(Does.HAZARD)], remarks=remarks)


def _change(message: bytes) -> Meaning | None:
    group, number, value = message[3:6]
    if changed := frames.changed_in(message):
        return Meaning(
            None, frames.PAUSE, f"voice parameter {min(changed)} = {value}",
            [Effect(Does.WRITE, "working")], remarks=["left out a change of one value"],
        )  # fmt: skip
    if group * 128 + number == VOICE_SIZE:
        return Meaning(None, frames.PAUSE, f"operators on: {value:06b}", [Effect(Does.WRITE)])
    if group == frames.FUNCTIONS and number in FUNCTION_NUMBERS:
        return Meaning(
            Dump("globals", None, {number: value}, _noted(message[2] & 0xF)),
            frames.PAUSE,
            needs_yes=False,
        )
    if group == frames.FUNCTIONS and number in _SWITCHES:
        return _hazard(f"act as if panel switch {number} were pressed, which can store or erase")
    if group in (1, frames.FUNCTIONS):
        return _hazard(f"write outside its parameters, at number {number + 128 * (group == 1)}")
    if message[3:5] != frames.BLOCK:
        return None
    remarks = [f"left out a TX802's choice of voices {'33-64' if value else '1-32'}"]
    if value:
        return _hazard("put the next bank in voices 33-64, of which no copy is kept", remarks)
    return Meaning(None, frames.PAUSE, "the next bank is for voices 1-32", remarks=remarks)


def _decode(message: bytes) -> Meaning | None:
    if frames.is_a(frames.DUMP, message):
        return _dump(message)
    if frames.is_a(frames.CHANGE, message) and len(message) == 7:
        return _change(message)
    if frames.is_a(frames.REQUEST, message) and len(message) == 5:
        if message[3] == ONE_VOICE:
            return Meaning(text="ask for the voice", asks=Asked("working"))
        if message[3] == BANK:
            return Meaning(text="ask for the bank")
    return None


def _channel(info: Mapping[str, str]) -> int:
    noted = info.get(_CHANNEL, "1")
    if noted not in map(str, range(1, 17)):
        raise UsageError(f"info.{_CHANNEL} must be a channel from 1 to 16.")
    return int(noted) - 1


def _encode(area: Area, image: Image, info: Mapping[str, str]) -> list[bytes]:
    """No message stores one voice, so a slot's goes to the edit buffer too."""
    channel = _channel(info)
    given = sorted(image.items())
    if area.kind == "globals":
        return [
            frames.function_change(*each, channel) for each in given if each[0] in FUNCTION_NUMBERS
        ]
    if all(address in image for address in range(VOICE_SIZE)):
        return [frames.voice_dump(image, channel)]
    return [frames.voice_change(*each, channel) for each in given if each[0] < VOICE_SIZE]


def _encode_bank(voices: Sequence[Image], info: Mapping[str, str]) -> list[bytes]:
    return [frames.bank_dump(voices, _channel(info))]


def _corrected(message: bytes) -> bytes:
    """A DX7 has overwritten its voices by the time that it objects to a checksum."""
    for form in frames.DATA_SIZES:
        if frames.is_dump(form, message):
            return frames.dump(form, frames.data_of(message), message[2])
    return message


SYSEX = SysexCodec(_decode, _encode, _corrected, encode_bank=_encode_bank)
