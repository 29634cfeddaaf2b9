"""Yamaha's entries."""

import re

from protocols.catalog.entry import IDENTITY_REPLY, Entry, Evidence
from protocols.kit.finding import PortHints


def _may_hold_dx7_voices(content: bytes) -> bool:
    """A dump may lie anywhere in a container, and voices with no header show only by their size."""
    size = len(content)
    is_bare = size and (not size % 128 or not size % 155 or size in (5216, 5663, 9816))
    return bool(is_bare or re.search(rb"\xf0(\xa0\x07|\x81\x22)?\x43[\0-\x0f][\0\x09]", content))


ENTRIES = (
    Entry(
        "dx7", "DX7", "Yamaha", "yamaha.dx7.model:DX7", PortHints("dexed"),
        probe=bytes.fromhex("F0 43 20 00 F7"),
        answer="F0 43 [00-0F] 00",
        starts="F0 43 ([00-0F] [00 05 06 09] | [10-1F] [00 01 08 19] | [20-2F] [00 09])",
        opens=_may_hold_dx7_voices,
        suffixes=(".dx7",),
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
