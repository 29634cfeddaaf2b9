"""Akai's entries. All answer the universal probe; command 64 would be a write to some of them."""

from protocols.catalog.entry import IDENTITY_REPLY, Entry, Evidence
from protocols.kit.finding import PortHints


def _akai(
    model_id: str,
    name: str,
    model: str,
    ports: str | PortHints,
    *suffixes: str,
    also: str = "",
    evidence: Evidence = Evidence.CAPTURED,
) -> Entry:
    """`also` is how other messages or files of its own begin."""
    module = model_id.replace("-", "_")
    return Entry(
        model_id, name, "Akai", f"akai.{module}:{module.upper()}",
        PortHints(ports) if isinstance(ports, str) else ports,
        answer=f"{IDENTITY_REPLY} 47 {model}",
        starts=f"F0 47 .. {model}" + f" | {also}" * bool(also),
        text=rf"\A240 71 127 {int(model, 16)} " if ".txt" in suffixes else None,
        suffixes=suffixes,
        evidence=evidence,
    )  # fmt: skip


_RECORDS = "(00){9} 00 00 28"
_PORT = r"(MIDI|Port|Anschluss|Puerto|Porto) "
_FIRST_PORT = rf"{_PORT}1\b|^MPK mini Plus( \d+)?$"
_PLUS_PORTS = PortHints(
    r"\bmpk mini plus\b(?! ii\b)", _FIRST_PORT, _FIRST_PORT, sockets=rf"{_PORT}2\b|MIDI(IN|OUT)2"
)

ENTRIES = (
    _akai(
        "mpk-mini1", "MPK mini", "7C", r"\bmpk mini\b(?! (3\b|mk|plus|play|iv\b))", ".txt", ".mk1"
    ),
    _akai("mpk-mini2", "MPK mini mk2", "26", r"\bmpkmini2|\bmpk mini mk ?(ii|2)\b", ".mk2"),
    _akai(
        "mpk-mini3", "MPK mini mk3", "49", r"\bmpk mini (mk)?3\b", ".mpkmini3",
        also=f"01 {_RECORDS}",
    ),
    _akai(
        "mpk-mini-plus", "MPK mini Plus", "54", _PLUS_PORTS, ".mpkminiplus",
        also=f"04 {_RECORDS}", evidence=Evidence.ONE_SOURCE,
    ),
    _akai("lpd8", "LPD8", "75", r"\blpd8\b(?! ?mk2)", ".txt", ".lpd8"),
    _akai("lpd8-mk2", "LPD8 mk2", "4C", r"\blpd8 ?mk2"),
    _akai("lpk25", "LPK25", "76", r"\blpk25\b(?! ?mk2)", ".txt"),
    _akai(
        "midimix", "MIDImix", "31", r"\bmidi ?mix\b", ".midimix",
        also="F0 42 72 57 72", evidence=Evidence.TWO_SOURCES,
    ),
    _akai("mpd218", "MPD218", "34", r"\bmpd218\b", ".mpd218"),
)  # fmt: skip
