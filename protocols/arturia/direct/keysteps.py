"""What the KeySteps share: their hazards, and most settings of the first two."""

from protocols.arturia.direct.declaring import Setting
from protocols.arturia.direct.sequencers import Acknowledged
from protocols.arturia.direct.words import DISPUTED, VELOCITY, WORDS, told, volts
from protocols.kit.files import Does, Effect, Meaning
from protocols.kit.values import SWITCH, Value, channel, choice

_CURVES = ("Linear", "Logarithmic", "Antilog")
_CLOCKS = ("1 step (gate)", "1 step (clock)", "1 pulse (Korg)", "24 PPQ", "48 PPQ")
_CHANGES = ("At the end", "At once, restarting", "At once, going on")
_OWN = {
    "channel": (None, "The MIDI channel of the keys, and of everything set to User."),
    "velocity_curve": (told(_CURVES), WORDS["velocity_curve"].help + DISPUTED),
    "aftertouch_curve": (told([*_CURVES, "Soft"]), WORDS["aftertouch_curve"].help + DISPUTED),
    "clock_rate": (choice(_CLOCKS), ""),
    "clock_start": (
        choice(["On clock", "On gate start"]), "What starts it when it follows the sync jack."
    ),
    "change": (choice(_CHANGES), "When a newly chosen sequence takes over."),
    "transpose_channel": (channel(others={16: "None"}), ""),
    "velocity": (choice(["As recorded", "Fixed"]), "How loud a sequence plays."),
    "fixed_velocity": (VELOCITY, "The velocity of a sequence's notes, where it is fixed."),
    "arm_to_start": (SWITCH, "On: it follows an outside clock only once Play is pressed."),
    "tie": (choice(["To previous", "To next"]), "Which step a tie joins while you record."),
    "cut_steps": (choice(["Keep", "Clear"]), "What becomes of the steps beyond a shorter length."),
    "mod_source": (choice(["Mod strip", "Velocity", "Aftertouch"]), ""),
    "mod_top": (volts(5, 5, 12), ""),
    "play_again": (choice(["Pause", "Restart"]), "What a second press of Play does."),
}  # fmt: skip
_LAWS = {"note_at_0v": (0,), "note_at_1v": (1,)}


def shared(**rows: int | tuple[int, Value]) -> list[Setting]:
    """By key: the item, with its default if that is known."""
    table = []
    for key, given in rows.items():
        place, default = (given, None) if isinstance(given, int) else given
        scale, text = _OWN.get(key, (None, ""))
        table.append(Setting(key, place, default, scale, text, _LAWS.get(key, ()), "pitch_law"))
    return table


class KeyStepHazards(Acknowledged):
    def _harm(self, body: list[int]) -> str:
        match body:
            case [0x08, *_]:
                return "take a new calibration of its strips"
            case [_, 0x70 | 0x7D, *_]:
                return "enter a factory test"
            case [_, _, param, *_] if 0x70 <= param <= 0x74:
                return "drive its CV jacks directly"
        return ""


class KeyStepMessages(KeyStepHazards):
    def decode(self, message: bytes) -> Meaning | None:
        if message.startswith(b"\xf0\x5a"):
            return Meaning(text="enter its firmware updater", effects=[Effect(Does.UPDATER)])
        return super().decode(message)
