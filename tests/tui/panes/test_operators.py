import pytest

from knobdeck import MODELS
from knobdeck.files.writing import write_file
from knobdeck.presets.preset import new_preset

pytestmark = pytest.mark.real_time
DX7, REFACE = MODELS["dx7"], MODELS["reface-dx"]


def operator(memory, n):
    return bytes(memory[10 + 28 * n : 38 + 28 * n])


async def test_a_frequency_is_typed_stepped_locked_and_undone_as_one_value(rig, start):
    working = rig.plug("reface-dx").emulator.memory["working"]
    before = bytes(working)
    async with start() as user:
        await user.press("] ] j l 4 4 0 h z")
        await user.sees("Gives 436.5 Hz")
        await user.press("enter")
        await user.sees("436.5 Hz✓", "2 436.5 Hz", "Op 2 envelope")
        assert operator(working, 2)[0x15:0x18] == bytes([1, 16, 64])
        await user.press("u")
        await user.idle()
        assert working == before
        await user.press("+ !")
        await user.sees("1.01✓=", "3 values locked")


async def test_an_operator_is_copied_across_its_tabs_and_voices_in_one_step(rig, start):
    memory = rig.plug("reface-dx").emulator.memory
    working, before = memory["working"], bytes(memory["working"])
    async with start() as user:
        await user.press("] ] j j j y k k k p")
        await user.sees("Pasted 25 values")
        await user.idle()
        assert operator(working, 1) == operator(before, 4) != operator(before, 1)
        await user.press("u")
        await user.idle()
        assert working == before
        await user.press("[ p")
        await user.sees("Paste it on a row like its own")
        editor = user.app.main.pane.editor
        await editor.recall(REFACE.slots[1])
        await user.press("] ] v j p")
        await user.sees("Pasted 50 values")
        await user.idle()
        assert [operator(working, n) for n in (1, 2, 3)] == [
            *[operator(before, 4)] * 2,
            operator(memory["2"], 3),
        ]


@pytest.mark.parametrize("model", [DX7, REFACE], ids=lambda model: model.id)
async def test_every_operator_tab_fits_the_smallest_screen_with_its_pictures(
    start, tmp_path, model
):
    write_file(tmp_path / "voice.toml", [new_preset(model)])
    async with start(file=tmp_path / "voice.toml") as user:
        pane = user.app.main.pane
        await user.sees("[1 1.00]", "Op 1 ─")
        await user.press("]")
        for _ in model.pictures[0].also_with:
            await user.press("] G")
            await user.idle()
            last = len(model.pictures[0].units)
            own = f"Op {last} {'by key' if pane.tab == 'Scaling' else 'envelope'}"
            await user.sees("Algorithm 1 ─", own, pane.table.grid.columns[-1])
            assert (pane.table.max_scroll_x, pane.table.max_scroll_y) == (0, 0), pane.tab


async def test_a_whole_dx7_voice_has_one_page(start, tmp_path):
    write_file(tmp_path / "voice.toml", [new_preset(DX7)])
    async with start((140, 40), file=tmp_path / "voice.toml") as user:
        await user.sees(*(section.title for section in DX7.overview), "(6 1.00)╯")
        assert user.app.main.pane.table.max_scroll_y == 0


async def test_the_cursor_keeps_its_operator_across_tabs_and_a_large_screen_draws_all(
    start, tmp_path
):
    write_file(tmp_path / "voice.toml", [new_preset(DX7)])
    async with start((120, 36), file=tmp_path / "voice.toml") as user:
        await user.press("] ] j j j l ]")
        await user.sees("op4.rate1", *(f"Op {n} envelope" for n in range(1, 7)))
        await user.press("k ]")
        await user.sees("op3.left_curve", "Op 6 by key")
        await user.press("[ [")
        await user.sees("op3.frequency")


async def test_the_tables_follow_the_sliders_and_the_choice_of_a_voice(rig, start):
    plug = rig.plug("reface-dx")
    async with start() as user:
        await user.press("] ]")
        await user.sees("Algorithm 8 ─")
        await user.idle()
        for control, value in ((80, 127), (105, 0), (106, 3), (107, 50)):
            plug.wire.from_panel(plug.emulator.turn(control, value))
        await user.sees("Algorithm 12 ─", "3.50*")
        plug.wire.from_panel(plug.emulator.select(2))
        await user.sees("Algorithm 3 ─")
