"""Banks that are kept as they came: their entries, and their files changed by hand."""

import os
import shutil
from pathlib import Path

import pytest

from knobdeck import UsageError, read_file
from knobdeck.library import collection, sources, stamps
from knobdeck.library.collection import Library
from knobdeck.support.folders import Folders
from tests.knobdeck.library.helpers import bank, listed, put, rebuilds_the_same
from tests.knobdeck.plugins.test_outside_drivers import EXAMPLE
from tests.support.processes import knobdeck

ABC = bank("A", "B", "C")


@pytest.fixture
def source(tmp_path):
    return put(tmp_path / "in/Mine.SYX", ABC)


@pytest.fixture
def ids(library, source):
    return library.add([source], ["old"]).ids


@pytest.fixture
def kept(library, ids):
    return Path(library.search()[0][0].bank)


@pytest.fixture
def its_list(kept):
    return Path(f"{kept}.entries.txt")


def test_a_bank_is_kept_as_it_came_and_outlives_its_source(library, source, ids, kept, run):
    source.unlink()
    assert (kept.read_bytes(), kept.suffix, [*library.folder.glob("*.toml")]) == (ABC, ".syx", [])
    assert [library.preset(each).name for each in ids] == ["A", "B", "C"]
    assert run("library search name:b --json").json["presets"] == [
        {
            "id": ids[1], "model": "se02", "name": "B", "tags": ["old"], "source": str(source),
            "duplicates": 0, "bank": str(kept), "slot": 2,
            "file": str(Folders.standard().data / f"exported/{ids[1]}.toml"),
        }
    ]  # fmt: skip


def test_the_file_in_json_holds_that_entry_alone(library, ids, run, monkeypatch):
    def files(line):
        return [each["file"] for each in run(f"library {line} --json").json["presets"]]

    own = str(library.path(ids[0]))
    for tag in ("first", "second"):
        library.set_tags(ids[1], [tag])
        held = [read_file(each).presets for each in files("search")]
        assert held == [[library.preset(each)] for each in ids]
        assert held[1][0].info["tags"] == tag
    _, copy, other = files("search")
    assert files("similar B") == [own, other]

    monkeypatch.setattr("knobdeck.library.exports.KEPT_SECONDS", -60)
    assert (files("search name:b"), Path(other).exists()) == ([copy], False)
    listed = run("library search --json --no-files").json["presets"]
    assert [(each["id"], "file" in each) for each in listed] == [(each, False) for each in ids]
    assert not Path(other).exists()


def test_editing_the_file_in_json_changes_the_entry(library, ids, run, monkeypatch):
    def listed():
        return {each["id"]: each for each in run("library search --json").json["presets"]}

    path = Path(listed()[ids[1]]["file"])
    text = path.read_text()
    monkeypatch.setattr("knobdeck.library.exports.KEPT_SECONDS", -60)
    path.write_text(text + "not toml")
    assert "not in the library yet" in run("library search --json").err
    assert (path.read_text(), library.preset(ids[1]).name) == (text + "not toml", "B")

    path.write_text(text.replace('"B"', '"Edited"'))
    entry = (now := listed())[ids[1]]
    assert (entry["name"], entry["tags"], entry["bank"], len(now)) == ("Edited", ["old"], None, 3)
    assert (entry["file"], path.exists()) == (str(library.folder / path.name), False)

    path.write_text(text.replace('"B"', '"Again"'))
    assert listed()[ids[1]]["name"] == "Again"
    assert '"Edited"' in (library.folder / f"{path.name}.1.bak").read_text()
    assert run("library search").err == ""


def test_an_entry_is_tagged_renamed_exported_and_removed(library, source, ids, kept, run):
    assert run("library tag A Warm,pad").status == 0
    own = Path(run("library file B").out.strip())
    own.write_text(own.read_text().replace('"B"', '"Renamed"'))
    assert run("convert", own, "out.prm").status == 0
    assert read_file("out.prm").presets[0].name == "Renamed"
    assert run("library remove C --yes").status == 0
    assert [hit.id for hit in library.search()[0]] == ids[:2]
    assert (listed(library), kept.read_bytes()) == (["A pad warm", "Renamed old"], ABC)
    assert rebuilds_the_same(library)
    (removed,) = (Folders.standard().data / "history").rglob("*.toml")
    assert read_file(removed).presets[0].name == "C"

    again = library.add([source], ["new"])
    assert (again.ids, again.already_there) == (ids[2:], 2)
    assert listed(library) == ["A new pad warm", "C new", "Renamed new old"]


def test_a_bank_goes_with_its_last_entry(ids, kept, run):
    assert [run("library remove --yes", each).status for each in ids] == [0, 0, 0]
    assert [path.name for path in kept.parent.iterdir() if path.name != ".lock"] == []


def test_copies_in_other_banks_are_entries_of_their_own(library, ids, tmp_path, run):
    library.add([put(tmp_path / "other.syx", bank("C", "D", "D"))])
    assert [hit.duplicates for hit in library.search()[0]] == [0, 0, 1, 1, 1, 1]
    assert library.search(fold=True)[1] == 4
    run("library remove --yes", ids[2])
    assert listed(library) == ["A old", "B old", "C", "D", "D"]


def test_a_source_that_has_changed_adds_only_what_is_new(library, source, ids):
    again = library.add([put(source, bank("A", "X", "C"))])
    assert (len(again.ids), again.already_there) == (1, 2)
    assert listed(library) == ["A old", "B old", "C old", "X"]
    assert rebuilds_the_same(library)


def test_adding_again_parses_nothing(library, source, ids, monkeypatch):
    monkeypatch.setattr("knobdeck.files.reading.recognise", None)
    assert str(library.add([source], ["old"])) == "Added 0 presets, 3 already there."


def test_a_damaged_bank_gives_its_sound_presets_and_is_named_each_time(library, source, run):
    put(source, ABC[:-20])
    for said in ("Added 2 presets, 1 error.", "Added 0 presets, 2 already there, 1 error."):
        result = run("library add", source.parent)
        assert (result.status, result.out.strip(), source.name in result.err) == (5, said, True)
    assert (listed(library), library.sync()) == (["A", "B"], [])
    assert rebuilds_the_same(library)


def test_a_list_is_edited_by_hand(library, ids, its_list):
    lines = [line for line in its_list.read_text().splitlines() if ids[0] not in line]
    text = "\r\n".join([*lines, "whoops"]).replace('"B" old', '"B"\tWärme  two')
    its_list.write_text(text, "utf-16")
    assert library.sync() == [f"{its_list}: no entry can be read from line 9."]
    assert listed(library) == ["B wärme two", "C old"]
    library.set_tags(ids[2], [])
    assert (listed(library), "whoops" in its_list.read_text()) == (["B wärme two", "C"], True)


def test_an_edit_that_keeps_size_and_time_is_seen(library, its_list):
    before = its_list.stat()
    while its_list.stat().st_ctime_ns == before.st_ctime_ns:
        its_list.write_text(its_list.read_text().replace('" old', '" new'))
    os.utime(its_list, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert (library.sync(), listed(library)) == ([], ["A new", "B new", "C new"])


def test_ids_follow_their_presets_in_a_bank_that_is_edited(library, ids, kept):
    kept.write_bytes(bank("C", "X", "A"))
    (news,) = library.sync()
    assert (ids[1] in news, library.sync()) == (True, [])
    assert [library.preset(each).name for each in ids] == ["A", "X", "C"]
    kept.write_bytes(bank("C", "A"))
    assert f"no longer holds {ids[1]}" in library.sync()[0]


def test_a_spoiled_bank_is_named_and_mended_by_adding_it_again(library, source, ids, kept):
    kept.write_bytes(b"rubbish")
    assert (str(kept) in library.sync()[0], listed(library)) == (True, [])
    assert library.add([source]).ids == ids
    assert (library.sync(), listed(library)) == ([], ["A old", "B old", "C old"])
    assert Path(f"{kept}.1.bak").read_bytes() == b"rubbish"


def test_an_empty_list_is_named_and_mended_too(library, source, ids, its_list):
    its_list.write_bytes(b"")
    assert library.sync() == [f"{its_list} is empty. Add its bank again, or delete both."]
    assert (library.add([source]).ids, library.sync()) == (ids, [])


def test_a_deleted_bank_is_named_and_its_tags_wait_for_it(library, source, ids, kept):
    kept.unlink()
    with pytest.raises(UsageError, match="no entry"):
        library.preset(ids[0])
    assert ("its bank is gone" in library.sync()[0], listed(library)) == (True, [])
    library.add([source])
    assert listed(library) == ["A old", "B old", "C old"]


def test_files_that_are_dropped_in_are_entries_or_are_named(library, kept, its_list, source, run):
    put(library.folder / "loose.syx", ABC)
    put(kept.with_name("dropped.syx"), ABC)
    run("convert", source, library.folder / "all.toml")
    shutil.copy(kept, kept.with_name("copy.syx"))
    shutil.copy(its_list, kept.with_name("copy.syx.entries.txt"))
    said = library.sync()
    assert [line.split(" ")[0].rpartition("/")[2] for line in said] == [
        "dropped.syx", "loose.syx", "all.toml:",
    ]  # fmt: skip
    assert sorted(listed(library)) == ["A", "A old", "B old", "C old"]


def test_a_list_of_a_newer_format_is_left_alone(library, source, its_list):
    its_list.write_text(text := its_list.read_text().replace("format 1", "format 2"))
    assert "needs a newer knobdeck" in library.sync()[0]
    assert "needs a newer knobdeck" in library.add([source]).errors[0]
    assert its_list.read_text() == text


@pytest.mark.parametrize("packing", ["", "zip", "gztar"])
def test_another_library_brings_its_tags_and_removals(library, ids, tmp_path, run, packing):
    run("library remove A --yes")
    run("library file B")
    given = library.folder
    if packing:
        given = shutil.make_archive(tmp_path / "all", packing, given.parent, given.name)
    other = Library(Folders(tmp_path, tmp_path / "other", tmp_path / "other"))
    assert other.add([given], ["theirs"]).errors == []
    assert listed(other) == ["B old theirs", "C old theirs"]


def test_another_knobdeck_indexes_again(library, ids, monkeypatch):
    library.sync((steps := []).append)
    assert steps == []
    monkeypatch.setattr(stamps, "own_code", lambda: 7)
    library.sync(steps.append)
    assert [step.total for step in steps] == [1]


def test_the_index_goes_by_every_source_that_reads_a_preset(monkeypatch):
    monkeypatch.setattr(stamps, "_digest", list)
    names = {"/".join(Path(path).parts[-2:]) for path in stamps.own_code.__wrapped__()}
    assert {"dx7/parameters.py", "files/reading.py", "presets/likeness.py"} <= names


def test_a_driver_that_comes_changes_and_goes(source, home):
    boxes = b"".join(bytes([0xF0, 0x7D, 0x4B, 4, n, *[n] * 20, 0xF7]) for n in (1, 2))
    files = """
from dataclasses import replace
def read(source):
    if source.content.startswith(HEADER):
        return [d.Dump("slot", n, d.image_of(source.content[26 * n - 21 :][:20])) for n in (1, 2)]
KNOB_BOX = replace(KNOB_BOX, formats=(d.VendorFormat(".box", read, None),))
"""
    driver = put(home / "config/knobdeck/drivers/knob_box.py", (EXAMPLE + files).encode())
    assert knobdeck("library", "add", put(source, boxes)).stdout == "Added 2 presets.\n"
    driver.write_text(driver.read_text().replace("source.content[26 * n - 21 :][:20]", "[9] * 20"))
    assert knobdeck("library", "search", "knob1.cc=9").stdout.count("knob-box") == 2
    driver.unlink()
    assert "holds no preset" in knobdeck("library", "search").stderr


def test_a_library_of_the_first_layout_opens_whole_and_does_not_double(library, monkeypatch):
    """An early knobdeck wrote first_layout/library from /music. It is never to be regenerated."""
    first = Path(__file__).with_name("first_layout")
    shutil.copytree(first / "library", library.folder)
    assert library.sync() == []
    hits = library.search()[0]
    assert [(hit.id, hit.name, hit.tags, hit.source) for hit in hits] == [
        ("82148052de90", "Deep Bass", ("live",), "/music/bank.syx"),
        ("14686c0f6bab", "Lead", ("grösse", "solo"), "/music/bank.syx"),
        ("3d312e05dc06", "pads", (), "/music/pads.syx"),
    ]
    files = sorted((first / "sources").iterdir())
    originals = [preset.image for path in files for preset in read_file(path).presets]
    assert [library.preset(hit.id).image for hit in hits] == originals

    def walk(*given):
        for found in sources.walk(*given):
            yield found._replace(source=f"/music/{Path(found.source).name}")

    monkeypatch.setattr(collection, "walk", walk)
    assert str(library.add(files)) == "Added 0 presets, 3 already there."
    assert {path.name: path.read_bytes() for path in library.folder.iterdir()} == {
        path.name: path.read_bytes() for path in (first / "library").iterdir()
    }


def test_comments_in_a_list_outlast_its_changes(library, ids, its_list):
    *head, a, b, c = its_list.read_text().splitlines()
    its_list.write_text("\n".join([*head, "# From Jo", a, "# too loud", f"#{b}", c]))
    library.sync()
    library.set_tags(ids[2], ["new"])
    mine = ["# From Jo", a, "# too loud", f"#{b}", c.replace("old", "new")]
    assert its_list.read_text().splitlines() == head + mine
    library.path(ids[0])
    assert its_list.read_text().splitlines() == [*head, mine[0], mine[4], *mine[2:4]]


def test_commas_part_tags_that_are_typed_into_a_list(library, its_list):
    its_list.write_text(its_list.read_text().replace('"B" old', '"B" Brass,live, old'))
    library.sync()
    assert [hit.tags for hit in library.search("tag:live")[0]] == [("brass", "live", "old")]


def test_a_bank_that_has_lost_its_list_is_named(library, kept, its_list):
    its_list.unlink()
    os.utime(kept, (0, 0))
    assert [line.split(". ")[0] for line in library.sync()] == [f"{kept} is no entry"]


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda kept: Path(f"{kept}.entries.txt").write_text(""), "is empty"),
        (lambda kept: kept.write_bytes(bank("A", "B")), "no longer holds"),
    ],
)
def test_what_another_library_has_lost_is_an_error(library, kept, tmp_path, spoil, said):
    spoil(kept)
    other = Library(Folders(tmp_path, tmp_path / "other", tmp_path / "other"))
    (error,) = other.add([library.folder]).errors
    assert said in error


def test_the_library_is_not_added_to_itself(library, ids, home):
    library.path(ids[0])
    for given in (library.folder, home / "data"):
        added = library.add([given])
        assert (added.ids, added.errors) == ([], [])
        assert f"Passed over {library.folder}: it is the library itself." in added.notes


def test_a_file_is_the_same_by_any_way_to_it(library, source):
    put(source.with_name("one.syx"), bank("D"))
    ways = [source.parent / "../in", source.parent, source.parent / "../in/../in"]
    assert str(library.add(ways[:2])) == "Added 4 presets, 4 already there."
    assert str(library.add(ways[1:])) == "Added 0 presets, 8 already there."


@pytest.mark.parametrize("tags", [[], ["new"]])
def test_a_spoiled_entry_is_not_already_there_and_stops_nothing(library, source, ids, tags):
    (own := library.path(ids[0])).write_text("oops")
    put(source.with_name("z.syx"), bank("D", "E"))
    added = library.add([source.parent], tags)
    assert (str(added), str(own) in added.errors[0], own.read_text()) == (
        "Added 2 presets, 2 already there, 1 error.", True, "oops",
    )  # fmt: skip


def test_read_only_entries_keep_their_tags_and_stop_nothing(library, source, ids, its_list):
    library.path(ids[0]).chmod(0o444)
    its_list.chmod(0o444)
    put(source.with_name("z.syx"), bank("D", "E"))
    errors = library.add([source.parent], ["new"]).errors
    assert ["read-only" in error for error in errors] == [True, True]
    assert listed(library) == ["A old", "B old", "C old", "D new", "E new"]
