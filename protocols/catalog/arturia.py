"""Arturia's entries."""

from protocols.catalog.entry import IDENTITY_REPLY, Entry, Evidence
from protocols.kit.model import PortHints


def _arturia(
    model_id: str, name: str, port: str, member: str, evidence: Evidence, *suffixes: str
) -> Entry:
    # A file of MIDI Control Center names its device, or else is known by keys such as 112_3.
    device = r'"device"\s*:\s*"'
    text = rf'{device}\s*{name}\s*"|\A\s*(global_)?\d+_\d|\A(?s:(?!.*^[^/#\n]*{device}).*\d_\d)'
    return Entry(
        model_id, name, "Arturia", f"arturia.{model_id}:{model_id.upper()}", PortHints(port),
        answer=f"{IDENTITY_REPLY} 00 20 6B 02 00 {member}",
        starts="F0 00 20 6B .. 42",
        text=text if suffixes else None,
        suffixes=suffixes,
        evidence=evidence,
    )  # fmt: skip


_INTERFACE = r"MIDI 2|MIDI Inte|MIDI(IN|OUT)2|Port 2"
_SYNTH = f"^(?!.*({_INTERFACE}))"
_MICROBRUTE = Entry(
    "microbrute", "MicroBrute", "Arturia", "arturia.microbrute:MICROBRUTE",
    PortHints("microbrute", _SYNTH, _SYNTH, sockets=_INTERFACE),
    answer=f"{IDENTITY_REPLY} 00 20 6B 04 00 02 01",
    starts="F0 00 20 6B 05 01",
    text=r"^[ \t]*[1-8][ \t]*:[ \t]*((x|[0-9]{1,3})(?!\S)|$)",
    suffixes=(".mbseq",),
    area_kinds=("slot", "sequence"),
    evidence=Evidence.CAPTURED,
)  # fmt: skip
ENTRIES = (
    _arturia(
        "minilab2", "MiniLab mkII", r"minilab mkii\b", "04 02", Evidence.CAPTURED,
        ".minilabmk2", ".minilabmk2_ds",
    ),
    _arturia(
        "minilab1", "MiniLab", r"\bminilab\b(?! ?(mk ?ii|3))", "04 [^02 04]", Evidence.TWO_SOURCES
    ),
    _arturia("beatstep", "BeatStep", r"beatstep(?! ?pro)", "06 00", Evidence.CAPTURED, ".beatstep"),
    _MICROBRUTE,
)  # fmt: skip
