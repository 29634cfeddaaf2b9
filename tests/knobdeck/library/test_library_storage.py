"""The library's archives, and its index when that is shared or cannot be written."""

import errno
import gzip
import io
import sqlite3
import tarfile
from contextlib import closing

import pytest

from knobdeck import FileError
from knobdeck.library import cache, sources
from knobdeck.library.collection import Library
from knobdeck.storage.history import History
from knobdeck.support.folders import Folders
from tests.knobdeck.library.test_library import PATCH, names, zipped
from tests.support.presets import made


def tarred(members, mode="w:gz"):
    """A member is its content, or a type and a link."""
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode=mode) as archive:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            if isinstance(content, tuple):
                (member.type, member.linkname), content = content, b""
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return buffer.getvalue()


@pytest.fixture
def library(tmp_path):
    return Library(Folders(tmp_path / "own", tmp_path / "own", tmp_path / "cache"))


@pytest.fixture
def add(library, tmp_path):
    def add(content):
        (tmp_path / "given").write_bytes(content)
        return library.add([tmp_path / "given"])

    return add


ARCHIVES = {
    "tar.gz": tarred({"./a/b.syx": PATCH}),
    "tar": tarred({"b.syx": PATCH}, "w"),
    "gz": gzip.compress(PATCH),
    "tar in zip": zipped({"a.tgz": tarred({"b": PATCH})}),
    "zip in tar in tar": tarred({"a": tarred({"b": zipped({"c": PATCH})}, "w")}),
}


@pytest.mark.parametrize("kind", ARCHIVES)
def test_archives_nest_either_way(add, library, kind):
    added = add(ARCHIVES[kind])
    assert (added.notes + added.errors, [*map(library.preset, added.ids)]) == ([], [made("se02")])


def test_a_tars_names_and_links_lead_nowhere(add, tmp_path):
    (tmp_path / "outside.syx").write_bytes(PATCH)
    added = add(
        tarred(
            {
                "../up.syx": PATCH,
                "same.syx": (tarfile.LNKTYPE, "../up.syx"),
                "soft": (tarfile.SYMTYPE, str(tmp_path / "outside.syx")),
                "hard": (tarfile.LNKTYPE, str(tmp_path / "outside.syx")),
                "pipe": (tarfile.FIFOTYPE, ""),
                "._up.syx": b"\0\5\x16\7",
            }
        )
    )
    assert (len(added.ids), added.errors) == (2, [])
    assert [note.split("given/")[1].split(":")[0] for note in added.notes] == [
        "soft",
        "hard",
        "pipe",
        "._up.syx",
    ]
    assert {path.name for path in tmp_path.iterdir()} == {"given", "outside.syx", "own", "cache"}


LINKS = {"a": bytes(20_000)} | dict.fromkeys("bc", (tarfile.LNKTYPE, "a"))
PLAIN = tarred({"a": PATCH, "b": PATCH}, "w")
REFUSED = {
    "many": (tarred(dict.fromkeys("abcdef", PATCH)), "more than the limit"),
    "large": (tarred({"a": bytes(60_000)}), "more than the limit"),
    "large and plain": (tarred({"a": bytes(60_000)}, "w"), "more than the limit"),
    "large by links": (tarred(LINKS), "more than the limit"),
    "large inside": (zipped({"a": tarred({"a": bytes(60_000)})}), "more than the limit"),
    "deep": (tarred({"1": zipped({"2": tarred({"3": zipped({"4": PATCH})})})}), "nest deeper"),
    "cut off": (tarred({"a": PATCH})[:-9], "cannot be read"),
    "cut between members": (PLAIN[:1024], "cut off"),
    "a damaged header": (PLAIN[:1030] + b"x" + PLAIN[1031:], "damaged"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_tar_has_the_limits_of_zip_and_damage_is_an_error(add, monkeypatch, case):
    monkeypatch.setattr(sources._Allowance.__init__, "__defaults__", (5, 50_000))
    content, message = REFUSED[case]
    assert message in " ".join(add(content).errors)


@pytest.fixture
def other_process(add, tmp_path, monkeypatch):
    """Holds the index locked."""
    add(PATCH)
    connect = sqlite3.connect
    monkeypatch.setattr(sqlite3, "connect", lambda path, **_: connect(path, timeout=0))
    with closing(connect(tmp_path / "cache/library.sqlite")) as other:
        other.execute("BEGIN EXCLUSIVE")
        other.execute("UPDATE runs SET names = ?", [b"Theirs"])
        yield other


def test_a_locked_index_is_waited_for(library, other_process, monkeypatch):
    monkeypatch.setattr("time.sleep", lambda seconds: other_process.commit())
    assert names(library, "") == ["Theirs"]


def test_an_index_that_stays_locked_is_left_alone(library, other_process, monkeypatch):
    monkeypatch.setattr(cache, "PATIENCE_SECONDS", 0)
    with pytest.raises(FileError, match="locked"):
        library.search()
    other_process.commit()
    assert names(library, "") == ["Theirs"]


def test_the_library_works_where_no_index_can_be_written(add, library, tmp_path):
    (tmp_path / "cache").write_text("in the way")
    add(PATCH)
    assert len(names(library, "")) == 1
    assert len(names(Library(Folders(tmp_path, tmp_path / "own", tmp_path / "cache")), "")) == 1


def test_a_read_only_history_refuses_in_plain_words(add, library, tmp_path, monkeypatch):
    def refuse(*args, **kwargs):
        raise OSError(errno.EROFS, "Read-only file system")

    (entry,) = add(PATCH).ids
    monkeypatch.setattr("pathlib.Path.mkdir", refuse)
    with pytest.raises(FileError, match=r"left as it is, .*history: Read-only .*XDG_DATA_HOME"):
        library.remove(entry, History(tmp_path / "history"))
    assert library.preset(entry) == made("se02")
