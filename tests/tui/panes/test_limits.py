"""Each device says what is not covered."""

from knobdeck import MODELS


async def test_the_table_says_so_at_80_columns_and_one_key_tells_the_rest(rig, start):
    rig.plug("code49")
    async with start() as user:
        await user.sees("Not covered (H more): faders")
        await user.press("H")
        await user.sees("Set those on the keyboard")
        await user.press("G")
        await user.sees("What the global settings mean is unknown.")


def test_only_models_whose_every_setting_is_mapped_have_nothing_to_say():
    whole = {m.id for m in MODELS.values() if not m.working.layout.not_covered}
    assert whole == {"nanokontrol", "nanokontrol2", "nanopad2", "nanokey2"}
