"""The later Arturias on the screen, whose controls mostly follow a channel set elsewhere."""

import pytest

from tests.support.rig import hexes


@pytest.mark.parametrize(
    ("model", "touch", "control"),
    [
        ("minilab3", "B0 53 10", "slider2.cc"),
        ("keylab-essential-mk3", "99 26 40", "pad3.note"),
        ("keylab-mk2", "B0 47 10", "knob2.mode"),
        ("beatstep-pro", "B0 15 7F", "step2.cc"),
        ("keystep", "B0 40 7F", "pedal.cc"),
        ("keystep37", "B0 6B 10", "knob6.channel"),
        ("keystep-pro", "B0 4B 10", "knob2.cc"),
        ("drumbrute", "90 26 40", "pad3.note"),
        ("drumbrute-impact", "90 26 40", "pad3.note"),
        ("microlab", "B0 01 10", "mod.cc"),
    ],
)
async def test_a_touched_control_is_found_and_learns_another_number(
    rig, start, model, touch, control
):
    plug = rig.plug(model)
    async with start() as user:
        await user.sees("Not covered")
        await user.idle()
        plug.wire.from_panel(hexes(touch))
        await user.sees(control)
        await user.press("n")
        await user.sees("Play a note or turn a knob")
        plug.wire.from_panel(hexes(f"{touch[0]}2 03 40"))
        await user.sees("Learned", "1 change not stored")
