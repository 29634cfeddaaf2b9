"""Arturia's entries."""

from protocols.catalog.entry import IDENTITY_REPLY, Entry, Evidence
from protocols.kit.finding import PortHints

_HEADER = "F0 00 20 6B .. 42"
_DEVICE = r'"device"\s*:\s*"'


def _arturia(
    model_id: str, name: str, port: str, member: str, evidence: Evidence, *suffixes: str
) -> Entry:
    # A file of MIDI Control Center names its device, or else is known by keys such as 112_3.
    text = rf'{_DEVICE}\s*{name}\s*"|\A\s*(global_)?\d+_\d|\A(?s:(?!.*^[^/#\n]*{_DEVICE}).*\d_\d)'
    return Entry(
        model_id, name, "Arturia", f"arturia.{model_id}:{model_id.upper()}", PortHints(port),
        answer=f"{IDENTITY_REPLY} 00 20 6B 02 00 {member}",
        starts=f"{_HEADER} [01 02 05 06 08 0B 0C 1B 1C 1D]",
        text=text if suffixes else None,
        suffixes=suffixes,
        evidence=evidence,
    )  # fmt: skip


def _later(
    model_id: str,
    name: str,
    ports: PortHints,
    member: str | None,
    bodies: str,
    evidence: Evidence,
    *,
    also: str = "",
    export: tuple[str, str] | None = None,
    text: str | None = None,
    module: str = "",
) -> Entry:
    """`bodies` is what follows the header in its own messages; `export` a device and a suffix."""
    plain = model_id.replace("-", "_")
    return Entry(
        model_id, name, "Arturia", f"arturia.{module or plain}:{plain.upper()}", ports,
        answer=f"{IDENTITY_REPLY} 00 20 6B" + f" 02 00 {member}" * bool(member),
        starts=f"{_HEADER} ({bodies})" + f" | {also}" * bool(also),
        text="|".join(filter(None, [export and rf'{_DEVICE}\s*{export[0]}\s*"', text])) or None,
        suffixes=export[1:] if export else (),
        evidence=evidence,
        defers=True,
    )  # fmt: skip


def _on(name: str, editor_port: str) -> PortHints:
    return PortHints(name, editor_port, editor_port)


_ONE_SET, _UPDATER = "[01 02] 00 41 | 1C", "F0 5A"
_NOT_SECOND = r"midi(in|out) ?2|midi 2\b"
_LATER = (
    _later(
        "minilab3", "MiniLab 3", _on(r"\bminilab ?3\b", r"minilab ?3 midi\b"), "04 04",
        "[20 21] [03-08] 40 | 06 [03-07] | 02 00 40 [01 62 63] | 04 00 20 3F", Evidence.TWO_SOURCES,
        export=("MiniLab 3", ".minilab3"),
    ),
    _later(
        "microlab", "MicroLab", PortHints(r"\bmicrolab\b(?! ?mk ?3)"), "04 03",
        "[01 02] 00 [01-06 0A] [2F 30 40 41]", Evidence.ONE_SOURCE,
    ),
    _later(
        "keylab-essential-mk3", "KeyLab Essential mk3",
        _on(r"\b(kl|keylab) essential (\d\d )?mk3", r"mk3 midi\b"), "05 [72 74 78]",
        "[20 21] [03-09 11] 40 | 06 [03-08]", Evidence.ONE_SOURCE,
        export=("KeyLab Essential Mk3", ".keylabessential3"),
    ),
    _later(
        "keylab-mk2", "KeyLab mkII", _on(r"\bkeylab mkii\b", rf"^(?!.*(\bdaw\b|{_NOT_SECOND}))"),
        "05 [62 64 68]", "[01-04 31-34 41-44] [00 03-0C] [00-40] | 06 [03-0C]",
        Evidence.CAPTURED, export=(r"keylab[ _]*(\d\d *)?mk *(ii|2)( *\d\d)?", ".keylabmkii"),
        text=r'\A\s*\{\s*"\d+"\s*:\s*\{\s*"\d+"\s*:\s*\[',
        module="keylab_mk2.model",
    ),
    _later(
        "keystep", "KeyStep", PortHints(r"\bkeystep\b(?! (37|pro|(32 )?mk ?2))", name_decides=True),
        "08 00", _ONE_SET, Evidence.TWO_SOURCES, also=_UPDATER,
    ),
    _later(
        "keystep37", "KeyStep 37", PortHints(r"\bkeystep ?37(?! ?mk ?2)", name_decides=True),
        "08 00", _ONE_SET, Evidence.CAPTURED, also=_UPDATER,
    ),
    _later(
        "keystep-pro", "KeyStep Pro", PortHints(r"\bkeystep ?pro"), "09 00",
        f"[31 32] 00 41 | {_ONE_SET}", Evidence.CAPTURED,
    ),
    _later(
        "beatstep-pro", "BeatStep Pro",
        _on(r"beatstep ?pro", rf"^(?!.*(editor|pro beatsteppr|{_NOT_SECOND}))"), "07 00",
        f"[01 02] [00-10] ([01-08] [20-3F 70-7F] | [64-6F] 5A) | {_ONE_SET}", Evidence.TWO_SOURCES,
        export=("BeatStepPro", ".beatsteppro"),
    ),
)  # fmt: skip
# They take any Arturia's answer, so they come last.
_DRUMBRUTES = (
    _later(
        "drumbrute", "DrumBrute", PortHints(r"drumbrute(?! ?impact)", name_decides=True), None,
        _ONE_SET, Evidence.ONE_SOURCE,
    ),
    _later(
        "drumbrute-impact", "DrumBrute Impact", PortHints("drumbrute ?impact", name_decides=True),
        None, _ONE_SET, Evidence.TWO_SOURCES,
    ),
)  # fmt: skip
_INTERFACE = r"MIDI 2|MIDI Inte|MIDI(IN|OUT)2|Port 2"
_SYNTH = f"^(?!.*({_INTERFACE}))"
_MICROBRUTE = Entry(
    "microbrute", "MicroBrute", "Arturia", "arturia.microbrute.model:MICROBRUTE",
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
        "minilab1", "MiniLab", r"\bminilab\b(?! ?(mk ?ii|3))", "04 [^02-05]", Evidence.TWO_SOURCES
    ),
    _arturia("beatstep", "BeatStep", r"beatstep(?! ?pr)", "06 00", Evidence.CAPTURED, ".beatstep"),
    *_LATER,
    _MICROBRUTE,
    *_DRUMBRUTES,
)  # fmt: skip
