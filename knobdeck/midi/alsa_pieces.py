"""Gets a long SysEx through to hardware on ALSA.

The kernel copies each event into a port's buffer of 4,096 bytes, and drops one that does not fit.
RtMidi makes one event of a whole message, and refuses parts of one. So the parts are sent here,
with the ALSA library that RtMidi has loaded, no faster than a DIN cable takes them.
"""

import ctypes
import struct
import time
from typing import Any

from protocols.kit.emulator import DIN_BYTE_SECONDS
from protocols.kit.errors import DeviceError

_PIECE_BYTES = 256
_OPEN_OUTPUT, _SYSEX, _VARIABLE_LENGTH, _DIRECT = 1, 130, 4, 253
_NO_EXPORT, _APPLICATION = 1 << 7, 1 << 20
# snd_seq_event_t: type, flags, tag, queue, time, source, destination, length and address of data.
_EVENT = struct.Struct("=4B8x4BI8s")
_REMEDY = (
    "Raise the kernel's buffer, as root, and try again: "
    "echo 65536 > /sys/module/snd_seq_midi/parameters/output_buffer_size"
)


def _library(rtmidi: Any) -> Any:
    """A wheel brings a copy of its own, which is reached through the module that links to it."""
    try:
        library = ctypes.CDLL(rtmidi._rtmidi.__file__)
        library.snd_seq_event_output_direct.argtypes = (ctypes.c_void_p, ctypes.c_void_p)
    except (OSError, AttributeError) as error:
        raise DeviceError(
            f"A long message cannot be sent in pieces ({error}). {_REMEDY}"
        ) from error
    return library


def send_in_pieces(rtmidi: Any, client: int, port: int, message: bytes) -> None:
    """Blocks to the last piece. The caller holds the port open."""
    library, sequencer = _library(rtmidi), ctypes.c_void_p()
    if library.snd_seq_open(ctypes.byref(sequencer), b"default", _OPEN_OUTPUT, 0) < 0:
        raise DeviceError(f"A long message was not sent: ALSA gives no further client. {_REMEDY}")
    try:
        own = library.snd_seq_create_simple_port(sequencer, b"knobdeck", _NO_EXPORT, _APPLICATION)
        for start in range(0, len(message), _PIECE_BYTES):
            if start:
                time.sleep(_PIECE_BYTES * DIN_BYTE_SECONDS)
            piece = message[start : start + _PIECE_BYTES]
            data = ctypes.create_string_buffer(piece, len(piece))
            address = struct.pack("P", ctypes.addressof(data))
            route = (0, max(0, own), client, port)
            fields = (_SYSEX, _VARIABLE_LENGTH, 0, _DIRECT, *route, len(piece), address)
            event = ctypes.create_string_buffer(_EVENT.pack(*fields))
            if own < 0 or library.snd_seq_event_output_direct(sequencer, event) < 0:
                raise DeviceError(f"A message broke off after {start:,} of {len(message):,} bytes.")
    finally:
        library.snd_seq_close(sequencer)
