"""The DrumBrute Impact: one set of 46 settings."""

from collections.abc import Iterator

from protocols.arturia.direct import drumbrutes, sequencers
from protocols.arturia.direct.declaring import Setting
from protocols.kit.parameters import Confidence, Parameter
from protocols.kit.values import NOTE, choice

_DRUMS = (
    "Kick", "Snare 1", "Snare 2", "Tom high", "Tom low", "Cymbal", "Cowbell", "Closed hat",
    "Open hat", "FM",
)  # fmt: skip
_SOLO = Setting(
    "solo_mute", 0x2C, "Toggle", choice(["Toggle", "Latch"]), "How the Solo and Mute buttons hold.",
    column="Solo and mute",
)  # fmt: skip
_COLOURED = "The note that plays it with its Color effect."


def _settings() -> Iterator[Parameter]:
    own = drumbrutes.settings(Confidence.CORROBORATED, drumbrutes.IMPACT, _SOLO)
    sequencers.transport(own, 0x60, "Both", 1, (51, 0, 54))
    coloured = iter(range(0x3A, 0x43))
    for n, name in enumerate(_DRUMS, 1):
        table = [Setting("note", 0x2F + n, 35 + n, column="Note")]
        if name != "Cowbell":
            table += [
                Setting("color_note", next(coloured), 47 + n, NOTE, _COLOURED, column="With Color")
            ]
        yield from drumbrutes.drum(n, name, table, own)
    yield from own


DRUMBRUTE_IMPACT = drumbrutes.drumbrute_model("Arturia DrumBrute Impact", _settings(), 5)
