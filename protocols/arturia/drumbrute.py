"""The DrumBrute: one set of 43 settings."""

from collections.abc import Iterator

from protocols.arturia.direct import drumbrutes, sequencers
from protocols.arturia.direct.declaring import Setting
from protocols.kit.parameters import Confidence, Parameter

_DRUMS = (
    "Kick 1", "Kick 2", "Snare", "Clap", "Rim", "Claves", "Closed hat", "Open hat", "Conga high",
    "Tom high", "Conga low", "Tom low", "Cymbal", "Reverse cymbal", "Maracas", "Tambourine", "Zap",
)  # fmt: skip


def _settings() -> Iterator[Parameter]:
    own = drumbrutes.settings(Confidence.REPORTED, {})
    sequencers.transport(own, 0x60, ccs=[None] * 3)
    for n, name in enumerate(_DRUMS, 1):
        yield from drumbrutes.drum(n, name, [Setting("note", 0x2F + n, column="Note")], own)
    yield from own


DRUMBRUTE = drumbrutes.drumbrute_model("Arturia DrumBrute", _settings(), 6)
