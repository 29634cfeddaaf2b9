"""Models that are known by their ports' names, but too little to be written to."""

from typing import NamedTuple

from protocols.kit.finding import PortHints


class Unsupported(NamedTuple):
    maker: str
    name: str
    ports: PortHints

    @property
    def verdict(self) -> str:
        return f"The {self.maker} {self.name} is not supported: too little is known to write to it."

    @property
    def how_to_help(self) -> str:
        return (
            "To help, run `knobdeck doctor --report report.json` with it plugged in, and attach "
            "that to a bug report, with a file saved by its maker's editor."
        )


def _of(maker: str, patterns: dict[str, str]) -> list[Unsupported]:
    return [Unsupported(maker, name, PortHints(pattern)) for name, pattern in patterns.items()]


# No pattern here may fit the port of a model that has an entry, nor the other way round.
UNSUPPORTED = (
    *_of("Korg", {"nanoKEY Studio": "nanokey studio"}),
    *_of(
        "Akai",
        {
            "MPK mini Play": "mpk mini play",
            "MPK mini IV": r"mpk mini iv\b",
            "MPK mini Plus II": r"mpk mini plus ii\b",
            "LPK25 mk2": "lpk25 ?mk2",
        },
    ),
    *_of(
        "Arturia",
        {
            "KeyLab Essential": r"keylab essential \d\d(?! mk3)",
            "KeyLab 25, 49, 61 or 88": r"keylab (25|49|61|88)(?! mk)",
            "KeyLab mk3": r"keylab (\d\d )?mk3",
            "KeyStep mk2": r"keystep (37 )?mk2",
            "MicroLab mk3": "microlab mk3",
            "MiniBrute": r"minibrute\b(?! 2)",
            "MiniBrute 2": r"minibrute 2\b",
            "MiniBrute 2S": "minibrute 2s",
            "MiniLab 37": "minilab ?37",
            "SparkLE": r"\bsparkle\b",
            "The Laboratory": "the laboratory",
        },
    ),
)

UNSUPPORTED_FILES = {
    rb"1480(Scn[DS]|GlbD)": (
        "it is for a Korg nanoKEY Studio. knobdeck recognises that model, but too little is known "
        "of its scenes to read or write them."
    ),
    rb"[0-9]{4}(Scn[DS]|GlbD) \0": (
        "it is a file of KORG KONTROL Editor, for a model whose files knobdeck does not know."
    ),
}
"""By a pattern for a file's start, the reason why it is refused. The first that fits counts."""
