"""Korg's entries."""

from protocols.catalog.entry import IDENTITY_REPLY, Entry, Evidence
from protocols.kit.finding import PortHints


def _nano(
    name: str,
    port: str,
    member: str,
    header: str,
    evidence: Evidence,
    code: str = "",
    *suffixes: str,
) -> Entry:
    """`code` is how the model's files from KORG KONTROL Editor begin."""
    model_id = name.lower().replace(" ", "-")
    module = model_id.replace("-", "_")
    files = f" | {code.encode().hex().upper()} (53 63 6E | 47 6C 62)" if code else ""
    return Entry(
        model_id, name, "Korg", f"korg.nano.{module}:{module.upper()}",
        # Korg's driver and macOS give the two ends of the one cable different names.
        PortHints(port, send=r"\bCTRL?\b"),
        answer=f"{IDENTITY_REPLY} 42 {member}",
        starts=f"F0 42 [40-4F] 00 01 {header}{files}",
        suffixes=suffixes,
        evidence=evidence,
    )  # fmt: skip


# The second of the two cables, as each system spells it. ALSA may cut SOUND short.
_SYNTH_CABLE = r"\bSOU|KBD/KNOB|MIDI 2\b|MIDI(IN|OUT)2"


def _logue(name: str, port: str, code: str, stem: str, evidence: Evidence) -> Entry:
    model_id = name.replace(" ", "-")
    module = model_id.replace("-", "_")
    return Entry(
        model_id, name, "Korg", f"korg.logue.{module}:{module.upper()}",
        PortHints(port, _SYNTH_CABLE, _SYNTH_CABLE, din=True, sockets=f"^(?!.*({_SYNTH_CABLE}))"),
        answer=f"{IDENTITY_REPLY} 42 {code} 01 00 00",
        starts=f"F0 42 [30-3F] 00 01 {code}",
        suffixes=(f".{stem}prog", f".{stem}lib", f".{stem}preset"),
        members=r"(File|Preset)Information\.xml|FavoriteData\.fav_data"
        r"|(Prog|TunS|TunO)_[0-9]{3}\.(prog|TunS|TunO)_(bin|info)",
        evidence=evidence,
    )  # fmt: skip


ENTRIES = (
    _nano(
        "nanoKONTROL2", "nanokontrol2", "13 01 00 00", "13 00", Evidence.CAPTURED,
        "0840", ".nktrl2_data",
    ),
    _nano(
        "nanoPAD2", "nanopad2", "12 01 00 00", "12 00", Evidence.DOCUMENTED,
        "0830", ".nanopad2_data", ".nanopad2_set", ".nanopad2_glob",
    ),
    _nano("nanoKEY2", "nanokey2", "11 01 01 00", "11 01", Evidence.DOCUMENTED),
    # ALSA cuts the Studio's port off after a second, bare "nanoKONTROL".
    _nano(
        "nanoKONTROL", r"^(?!.*nanokontrol(2| studio)).*nanokontrol\b", "04 01 00 00", "04 00",
        Evidence.TWO_SOURCES, "7850", ".nktrl_set", ".nktrl_data",
    ),
    _nano(
        "nanoKONTROL Studio", "nanokontrol studio", "37 01 00 00", "37", Evidence.ONE_SOURCE,
        "1482", ".nktrl_st_data", ".nktrl_st_set", ".nktrl_st_glob",
    ),
    _logue("minilogue", "minilogue(?! x)", "2C", "mnlg", Evidence.CAPTURED),
    _logue("monologue", "monologue", "44", "molg", Evidence.DOCUMENTED),
    _logue("minilogue xd", "minilogue xd", "51", "mnlgxd", Evidence.DOCUMENTED),
)  # fmt: skip
