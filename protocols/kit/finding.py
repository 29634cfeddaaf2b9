"""How a model is looked for. The catalog needs this of the kit, and nothing else."""

from protocols.kit.records import record

IDENTITY_REQUEST = bytes.fromhex("F0 7E 7F 06 01 F7")


def is_identity_reply(message: bytes) -> bool:
    return message[:2] == b"\xf0\x7e" and message[3:5] == b"\x06\x02"


@record()
class PortHints:
    """Regular expressions, searched in port names without regard to case."""

    name: str | None = None
    """Matches every USB port of the device."""
    send: str = ""
    """Among those, the output that takes requests."""
    listen: str = ""
    """Among those, the input that carries replies."""
    din: bool = False
    """It can sit behind any interface, so other ports are probed for it too."""
    sockets: str = r"\bDIN"
    """Among its ports, those that lead to a DIN socket, and so perhaps to another device."""
    name_decides: bool = False
    """A sister gives the same answer, so nothing is written on a port that lacks the name."""
