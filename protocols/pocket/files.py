"""A Pocket Control .syx holds dumps, each followed by a store if it is for a slot."""

from collections.abc import Mapping

from protocols.areas import Area
from protocols.errors import FileError, UsageError
from protocols.files import Dump, Meaning, SysexCodec
from protocols.parameters import Image
from protocols.pocket import frames
from protocols.pocket.driver import STORE_SECONDS


def _decode(message: bytes) -> Meaning | None:
    if not message.startswith(frames.HEADER):
        return None
    if not frames.is_frame(message, message[6]):
        raise FileError(f"a Pocket Control message of {len(message)} bytes has the wrong length")
    if message[6] == frames.DUMP:
        return Meaning(Dump("slot", message[7], frames.content(message)))
    if message[6] == frames.SETTINGS:
        return Meaning(Dump("globals", None, frames.content(message)), STORE_SECONDS)
    if message[6] == frames.STORE:
        return Meaning(settle=STORE_SECONDS, text=f"store in slot {message[7]}")
    asked = {frames.ASK_DUMP: f"read slot {message[7]}", frames.ASK_SETTINGS: "read the globals"}
    return Meaning(text=asked.get(message[6], ""))


def _encode(area: Area, image: Image, info: Mapping[str, str]) -> list[bytes]:
    if image.keys() != area.layout.addresses:
        raise UsageError("Pocket Control SysEx cannot hold part of a preset. Use .toml.")
    if area.kind == "globals":
        return [frames.settings(image)]
    if area.slot is None:
        return [frames.dump(0, image)]
    return [frames.dump(area.number, image), frames.frame(frames.STORE, area.number)]


SYSEX = SysexCodec(_decode, _encode)
