from knobdeck import write_file
from knobdeck.library.collection import Library
from tests.support.presets import made
from tui.panes.library.view import LibraryPane


def collect(rig):
    library = Library(rig.studio.folders)
    for source, name, cutoff in [
        ("a", "Airy", 250), ("b", "Boom", 20), ("c", "Boom", 20), ("d", "Dull", 40),
    ]:  # fmt: skip
        library.add_preset(made("se02", name=name, filter__cutoff=cutoff, osc2__fine=200), source)


def names(user):
    return [hit.name for hit in user.app.main.pane.hits]


async def open_library(user):
    await user.press("d")
    await user.sees("3 presets")


async def test_duplicates_fold_and_the_cursor_stays_on_its_sound(rig, start):
    rig.plug("se02")
    collect(rig)
    async with start() as user:
        await open_library(user)
        await user.sees("2 copies", "Filter wide open", "tuned but muted")
        await user.press("j j f")
        await user.sees("4 presets", "Filter nearly closed")
        assert names(user) == ["Airy", "Boom", "Boom", "Dull"]
        assert user.app.main.pane.hit.name == "Dull"
        await user.press("k f")
        await user.sees("3 presets")
        assert user.app.main.pane.hit.name == "Boom"


async def test_similar_sounds_and_the_way_back(rig, start):
    rig.plug("se02")
    collect(rig)
    async with start() as user:
        await open_library(user)
        await user.press("/ d u l l enter m")
        await user.sees("nearest to Dull")
        assert names(user) == ["Boom", "Airy"]
        await user.press("escape")
        await user.sees("1 preset")
        assert names(user) == ["Dull"]


async def test_a_long_list_is_whole_and_makes_only_the_rows_on_show(rig, start, monkeypatch):
    rig.plug("se02")
    patches = [made("se02", n + 1, name=f"No {n:03}", filter__cutoff=n) for n in range(128)]
    write_file(long := rig.folders.data / "long.syx", patches)
    Library(rig.studio.folders).add([long])
    made_for, cells = set(), LibraryPane._cells
    monkeypatch.setattr(LibraryPane, "_cells", lambda *a: made_for.add(a[1].name) or cells(*a))
    monkeypatch.setattr("tui.panes.library.arranging._MOST_SELECTED", 100)
    async with start() as user:
        await user.press("d")
        await user.sees("128 presets", "No 000")
        await user.press("G f")
        await user.sees("No 127", "Every copy is listed.")
        assert (user.app.main.pane.hit.name, "No 064" in made_for) == ("No 127", False)
        await user.press("t o k enter V")
        await user.sees("ok", "That would select 128 sounds.")
        await user.press("k k v V")
        await user.sees("2 selected", "●2 No 126")


async def test_space_plays_the_audition(rig, start, monkeypatch):
    memory, played = rig.plug("se02").emulator.memory, []

    async def play_note(hub, port, channel, note):
        played.append((channel, note, any(b"Airy" in bytes(each) for each in memory.values())))

    monkeypatch.setattr("tui.panes.library.actions.play_note", play_note)
    collect(rig)
    async with start() as user:
        await open_library(user)
        await user.press("enter space")
        await user.until(lambda: played, "a note")
        assert played == [(1, 60, True)]


async def test_files_that_are_changed_by_hand_while_it_is_open(rig, start):
    rig.plug("se02")
    collect(rig)
    async with start() as user:
        await open_library(user)
        pane = user.app.main.pane
        Library(rig.studio.folders).set_tags(pane.hit.id, ["theirs"])
        await user.press("t end space x enter")
        await user.sees("theirs x")
        pane.library.path(pane.hit.id).unlink()
        await user.press("enter")
        await user.sees("Airy is no longer in the library.", "2 presets")
