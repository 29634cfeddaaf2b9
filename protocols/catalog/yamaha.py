"""Yamaha's entries."""

import re

from protocols.catalog.entry import IDENTITY_REPLY, Entry, Evidence
from protocols.kit.finding import PortHints
from protocols.kit.kinds import Kind

_BOTH = ("working", "slot")
# Their numbers are known for the original alone, and Dexed takes them for voice parameters.
_FUNCTIONS = ("globals",)
_SYS_INFO = "FUNCTION, 8 until SYS INFO shows, YES"
_DX7_KINDS = (
    Kind(
        "dx7", "DX7", aliases=("original", "dx7 mk1"), selects=True,
        by_hand={
            "working": f"Make SYS INFO AVAIL ({_SYS_INFO}), then press INTERNAL and a voice's "
            "number. That drops any edits on the DX7.",
            "slot": f"Make SYS INFO AVAIL ({_SYS_INFO}), then press 8 until MIDI TRANSMIT shows, "
            "and YES.",
        },
        preparation="A DX7 needs SYS INFO AVAIL, and memory protect off for whole voices and "
        f"banks. After each power-on press {_SYS_INFO}; then INTERNAL MEMORY PROTECT, NO.",
    ),
    Kind("tx7", "TX7", ("TX216", "TX816"), answers=_BOTH, lacks=_FUNCTIONS),
    Kind("tx802", "TX802", answers=_BOTH, lacks=_FUNCTIONS),
    Kind(
        "volca-fm", "volca fm", aliases=("volca", "korg volca fm"), takes_single_values=False,
        lacks=_FUNCTIONS,
        preparation="A volca fm has no MIDI out, so only your ears can confirm it.",
    ),
    Kind("dexed", "Dexed", answers=_BOTH, lacks=_FUNCTIONS, bank_replaces_working=True),
    Kind("minidexed", "MiniDexed", answers=("working",), lacks=("slot", *_FUNCTIONS)),
)  # fmt: skip


def _may_hold_dx7_voices(content: bytes) -> bool:
    """A dump may lie anywhere in a container, and voices with no header show only by their size."""
    size = len(content)
    is_bare = size and (not size % 128 or not size % 155 or size in (5216, 5663, 9816))
    return bool(is_bare or re.search(rb"\xf0(\xa0\x07|\x81\x22)?\x43[\0-\x0f][\0\x09]", content))


ENTRIES = (
    Entry(
        "dx7", "DX7", "Yamaha", "yamaha.dx7.model:DX7", PortHints(din=True),
        # It has no answer by which a scan could know it.
        answer="(?!)",
        starts="F0 43 ([00-0F] [00 05 06 09] | [10-1F] [00 01 08 19] | [20-2F] [00 09])",
        opens=_may_hold_dx7_voices,
        suffixes=(".dx7",),
        kinds=_DX7_KINDS,
        evidence=Evidence.DOCUMENTED,
    ),
    Entry(
        "reface-dx", "reface DX", "Yamaha", "yamaha.reface.models:REFACE_DX",
        PortHints("reface ?DX", din=True),
        # It ignores the usual request, which is to device 7F.
        probe=bytes.fromhex("F0 7E 00 06 01 F7"),
        answer=f"{IDENTITY_REPLY} 43 00 41 53 06",
        starts="F0 43 ([00-0F] 7F 1C .. .. | [10-3F] 7F 1C) 05",
        evidence=Evidence.CAPTURED,
    ),
)  # fmt: skip
