"""The entries of the makers that have one model each."""

from protocols.catalog.entry import IDENTITY_REPLY, Entry, Evidence
from protocols.kit.finding import PortHints


def _code(keys: int, model_byte: str) -> Entry:
    return Entry(
        f"code{keys}", f"CODE {keys}", "M-Audio", f"maudio.models:CODE{keys}",
        PortHints(rf"\bcode ?{keys}\b", r"Editor|\d:3$|MIDIOUT4", r"Editor|\d:3$|MIDIIN4"),
        answer=f"{IDENTITY_REPLY} 00 01 05 31 {model_byte}",
        starts="F0 00 01 05 .. 31 | F0 5A 57 6E",
        evidence=Evidence.CAPTURED,
    )  # fmt: skip


ENTRIES = (
    Entry(
        "graphite49", "Graphite 49", "Samson", "samson.models:GRAPHITE49",
        PortHints(
            name="graphite",
            send=r"Controller(?! \d+:[02-9])|\d:1$|MIDIOUT2|(MIDI |Port)2\b",
            listen=r"\d:4$|MIDIIN5|(MIDI |Port)5\b",
        ),
        probe=bytes.fromhex("F0 00 00 66 14 1A 00 F7"),
        answer="F0 00 00 66 14 1B",
        # Its replies name no maker.
        starts="F0 00 20 6B 02 | F0 [04 05] | F0 [00-03] (..){7}$",
        evidence=Evidence.CAPTURED,
    ),
    Entry(
        "pocket-control", "Pocket Control", "Doepfer", "doepfer.models:POCKET_CONTROL",
        PortHints(din=True),
        probe=bytes.fromhex("F0 00 20 20 14 00 06 00 00 F7"),
        answer="F0 00 20 20 14 00 00",
        starts="F0 00 20 20 14 00",
        evidence=Evidence.CAPTURED,
    ),
    Entry(
        "se02", "SE-02", "Roland", "roland.models:SE02", PortHints("SE-02", din=True),
        answer=f"{IDENTITY_REPLY} 41 44 03",
        # A bare patch begins with half-bytes.
        starts="F0 41 .. 00 00 00 44 | ([00-0F]{7}){2}",
        text=r"^[ \t]*\w+[ \t]*\(",
        suffixes=(".prm",),
        area_kinds=("slot", "working-pattern", "pattern", "working-song", "song", "block-02"),
        evidence=Evidence.CAPTURED,
    ),
)  # fmt: skip
CODES = (_code(25, "04"), _code(49, "05"), _code(61, "06"))
