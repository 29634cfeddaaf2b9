"""What the later models' presets are said to do."""

import pytest

from knobdeck import describe
from tests.support.presets import made


@pytest.mark.parametrize(
    ("model", "values", "words"),
    [
        ("minilab3", {"pad1__mode": "DAW", "pad1__command": "Play"}, "Pad 1 sends DAW play"),
        ("minilab3", {"knob1__mode": "NRPN", "knob1__lsb": 9}, "knob 1 sends NRPN 0:9"),
        ("keylab-essential-mk3", {}, "The mod wheel sends CC 1"),
        ("keylab-essential-mk3", {}, "the Record button is red; the Play button is green"),
        ("keylab-mk2", {"keys__split": True, "keys__split_point": 48}, "The keys are split at C2"),
        ("keylab-mk2", {"knob10__cc": 1}, "In bank 2 mode, knobs 10-18 send CC 1 and 36-43"),
        ("beatstep-pro", {"project__swing": 60}, "120 BPM, 60% swing."),
        ("keystep", {"cv__gate": "S-trig"}, "The CV jacks give V/oct and S-trig"),
        ("keystep37", {"sequence__tie": "To next"}, "It sets sequence.tie To next."),
        ("keystep-pro", {"track2__output": "Off"}, "track 2 silent on MIDI"),
        ("drumbrute", {}, "The sync jacks run at 24 PPQ."),
        ("drumbrute-impact", {}, "Drums 1-10 play C1 to A1 on channel 1."),
        ("microlab", {"mod__cc": 74}, "the mod strip sends CC 74"),
    ],
)
def test_it_is_told_in_the_panels_words(model, values, words):
    assert words in str(describe(made(model, **values)))
