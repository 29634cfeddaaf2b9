"""Knobs that are shown in another unit than they are stored in."""


async def test_a_number_typed_over_cents_is_in_cents(rig, start):
    working = rig.plug("minilogue").emulator.memory["working"]
    async with start() as user:
        await user.press("] ] j j j j j j enter enter")
        await user.sees("+8 ct (540) ✓")
        await user.press("0 enter")
        await user.sees("0 ct (512) ✓", "was +8 ct (540)")
    assert (working[22], working[53] & 3) == (128, 0)
