"""The nano series in .syx, and in the files of KORG KONTROL Editor."""

import pytest

from knobdeck import FileError, UsageError, find_model, read_file, write_file
from knobdeck.files.reading import parse
from knobdeck.files.writing import render
from knobdeck.presets.preset import new_preset
from tests.protocols.korg.dumps import KONTROL2_SCENE, PAD2_GLOBALS
from tests.support.presets import made

PAD_SET = render([made("nanopad2", slot) for slot in range(1, 5)], ".nanopad2_set")


def through_toml(content):
    contents = parse(content)
    assert contents.remarks == []
    return parse(render(contents.presets, ".toml")).presets


@pytest.mark.parametrize("dump", [KONTROL2_SCENE, PAD2_GLOBALS], ids=["scene", "globals"])
@pytest.mark.parametrize("channel", ["40", "4C"])
def test_a_syx_comes_back_on_its_own_channel(dump, channel):
    content = bytes.fromhex(dump.replace("42 40", f"42 {channel}", 1))
    assert render(through_toml(content), ".syx") == content


def test_a_dump_of_the_wrong_length_is_damage():
    with pytest.raises(FileError, match="nanoKONTROL2 dump of 401 bytes has the wrong length"):
        parse(bytes.fromhex(KONTROL2_SCENE.replace("00 F7", "F7")))


def test_a_sets_header_counts_padding_that_is_not_there():
    assert (len(PAD_SET), PAD_SET[:14]) == (548, b"0830ScnS\x20\0" + (576).to_bytes(4, "little"))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (PAD_SET[:20], "offset 20: the file is cut off inside a header"),
        (PAD_SET[:-1], "offset 547: the file is cut off inside its scene"),
        (PAD_SET[:20] + b"\x09" + PAD_SET[21:], "a set of 9 scenes, and a nanoPAD2 has 4"),
        (PAD_SET[:161] + b"x" + PAD_SET[162:], "offset 161: this is not the header of"),
        (b"0840GlbD" + PAD_SET[8:], "not the header of a nanoKONTROL2's settings"),
        (b"1480" + PAD_SET[4:], "it is for a Korg nanoKEY Studio"),
        (b"9999" + PAD_SET[4:], "KORG KONTROL Editor, for a model whose files"),
    ],
    ids=["header", "scene", "count", "chunk", "globals", "nanokey-studio", "unknown"],
)
def test_what_cannot_be_read_is_named(content, words):
    with pytest.raises(FileError, match=words):
        parse(content)


def test_a_set_takes_a_backups_slots_and_names_the_rest(tmp_path):
    backup = [made("nanopad2"), *parse(PAD_SET).presets]
    path = tmp_path / "a.nanopad2_set"
    assert write_file(path, backup) == [".nanopad2_set cannot hold the working preset; left out."]
    assert path.read_bytes() == PAD_SET
    with pytest.raises(UsageError, match="all of slots 1-4"):
        write_file(path, backup[:3])


@pytest.mark.needs("samples")
def test_real_files_come_back_byte_for_byte(samples):
    paths = [path for path in samples.glob("nano*/*") if path.parent.name != "nanokey-studio"]
    assert len(paths) == 11
    unlisted = set()
    for path in paths:
        presets = through_toml(path.read_bytes())
        assert {preset.model.id for preset in presets} == {path.parent.name}
        assert render(presets, path.suffix) == path.read_bytes(), path
        assert parse(render(presets, ".syx")).presets == presets
        unlisted |= {
            (p.id, r) for each in presets for p, r in each.raws().items() if not p.type.allows(r)
        }
    assert unlisted == {("jog.mode", 5)}


@pytest.mark.needs("samples")
def test_the_defaults_are_the_factorys(samples):
    (factory,) = read_file(samples / "nanokontrol2/wosc--factory.nktrl2_data").presets
    assert factory == new_preset(find_model("nanokontrol2"))
    scenes = read_file(next(samples.glob("nanokontrol-studio/echolevel*"))).presets
    emulated = find_model("nanokontrol-studio").emulator().memory
    assert [bytes(p.image.values()) for p in scenes[2:]] == [emulated[slot] for slot in "345"]


@pytest.mark.needs("samples")
def test_a_real_nanokey_studio_file_is_refused_by_name(samples):
    with pytest.raises(FileError, match="it is for a Korg nanoKEY Studio"):
        read_file(next(samples.glob("nanokey-studio/*")))


def test_saving_to_a_set_reads_all_the_slots(run):
    assert run("save nanokontrol a.nktrl_set --demo").status == 0
    assert [p.name for p in read_file("a.nktrl_set").presets] == [f"Scene {n}" for n in range(1, 5)]
