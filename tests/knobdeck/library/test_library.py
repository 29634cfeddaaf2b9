import io
import zipfile
from random import Random

import pytest

from knobdeck import UsageError
from knobdeck.files.writing import render, write_file
from knobdeck.library import sources
from knobdeck.library.collection import Library
from knobdeck.support.folders import Folders
from tests.support.presets import made

PATCH = render([made("se02")], ".syx")


@pytest.fixture
def library(tmp_path):
    return Library(Folders(tmp_path / "own", tmp_path / "own", tmp_path / "own/cache"))


@pytest.fixture
def filled(library, tmp_path):
    bank = [
        made("se02", 1, name="Deep Bass", filter__cutoff=100, common__octave=-1),
        made("se02", 2, name="Bright Bass", filter__cutoff=201, osc1__waveform="square"),
        made("se02", 3, name="100%'; --", filter__cutoff=200),
    ]
    write_file(tmp_path / "in/bank.syx", bank)
    write_file(tmp_path / "in/more/copy.prm", [made("se02", name="Renamed", filter__cutoff=200)])
    write_file(tmp_path / "Drums.minilabmk2", [made("minilab2", pad3__color="blue")])
    (tmp_path / "in/README").write_text("Enjoy. Made with f0e1d2c3 of the editor.")
    (tmp_path / "in/cover.jpg").write_bytes(Random(0).randbytes(9000))
    added = library.add([tmp_path / "in"])
    assert (len(added.ids), len(added.notes), added.errors) == (4, 2, [])
    library.add([tmp_path / "Drums.minilabmk2"], ["Live, drums"])
    return library


def names(library, query):
    return [hit.name for hit in library.search(query)[0]]


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("BASS", ["Bright Bass", "Deep Bass"]),
        ('"deep b"', ["Deep Bass"]),
        ("model:mini", ["Drums"]),
        ("tag:li", ["Drums"]),
        ("filter.cutoff>200", ["Bright Bass"]),
        ("bass filter.cutoff <= 200", ["Deep Bass"]),
        ("bass filter.cutoff>", ["Bright Bass", "Deep Bass"]),
        ("common.octave<0", ["Deep Bass"]),
        ("osc1.waveform=squ", ["Bright Bass"]),
        ("osc1.waveform!=saw", ["Bright Bass"]),
        ("pad*.color=blue", ["Drums"]),
        ("pad1.note=C1", ["Drums"]),
        ("pad1.cc=36", []),
        ("%'", ["100%'; --"]),
        ("is:duplicate", ["100%'; --", "Renamed"]),
    ],
)
def test_search(filled, query, expected):
    assert names(filled, query) == expected


def test_a_wrong_id_gets_the_nearest(filled):
    with pytest.raises(UsageError, match=r"Did you mean filter\.cutoff"):
        filled.search("cutoff>1")


def test_duplicates_are_marked_and_the_same_file_is_not_added_twice(filled, tmp_path):
    assert [hit.duplicates for hit in filled.search("model:se02")[0]] == [1, 0, 0, 1]
    again = filled.add([tmp_path / "in"])
    assert (again.ids, again.already_there) == ([], 4)


@pytest.mark.parametrize("harm", ["delete", "corrupt"])
def test_the_index_can_be_lost(filled, tmp_path, harm):
    index = tmp_path / "own/cache/library.sqlite"
    index.unlink() if harm == "delete" else index.write_bytes(b"rubbish" * 999)
    assert names(filled, "tag:drums") == ["Drums"]


def test_the_folder_can_be_edited_by_hand(filled):
    first, second = (filled.path(hit.id) for hit in filled.search("bass")[0])
    first.write_text(first.read_text().replace('"Bright Bass"', '"By hand"'))
    second.write_text("format = ")
    assert len(filled.sync()) == 1
    assert names(filled, "name:b") == ["By hand"]


def test_names_are_only_names(library, tmp_path):
    odd = [made("se02", name=name) for name in ("../x", "CON", "[bold]")]
    odd[2].image[215] = odd[2].image[214] = 0x1B
    members = {"../../evil.syx": render(odd, ".syx"), "/abs.zip": zipped({"a": PATCH})}
    (tmp_path / "a.zip").write_bytes(zipped(members))
    assert len(library.add([tmp_path / "a.zip"]).ids) == 4
    assert names(library, "") == ["../x", "[bold]��", "CON", "Init"]
    assert {p.parent.name for p in tmp_path.rglob("*.*") if p.is_file()} == {
        tmp_path.name,
        "library",
        "banks",
        "cache",
    }
    with pytest.raises(UsageError):
        library.preset("../../a")


def test_archive_limits(library, tmp_path, monkeypatch):
    def errors(content):
        (tmp_path / "a.zip").write_bytes(content)
        return " ".join(library.add([tmp_path / "a.zip"]).errors)

    assert "nest deeper" in errors(
        zipped({"1": zipped({"2": zipped({"3": zipped({"4": PATCH})})})})
    )
    assert "cannot be read" in errors(zipped({"a": PATCH})[:-30])
    monkeypatch.setattr(sources._Allowance.__init__, "__defaults__", (3, 10_000))
    assert "limit" in errors(zipped({"bomb": bytes(10_001)}))
    assert "limit" in errors(zipped(dict.fromkeys("abcd", PATCH)))
    assert names(library, "") == []


def test_a_whole_model_id_does_not_match_the_longer_ones(library):
    for model in ("minilogue", "minilogue-xd"):
        library.add_preset(made(model), model)
    for term, models in [
        ("minilogue", {"minilogue"}),
        ("minilogue-", {"minilogue-xd"}),
        ("minilog", {"minilogue", "minilogue-xd"}),
    ]:
        assert {hit.model for hit in library.search(f"model:{term}")[0]} == models
    assert library.generate("model:minilogue", 1)[0].model.id == "minilogue"
