"""Imports that are killed, that meet each other, and that run out of room."""

import errno
import json
import subprocess
import sys
from pathlib import Path

import pytest

from knobdeck.library.collection import Library
from knobdeck.support.folders import Folders
from tests.knobdeck.library.helpers import bank, listed, put, rebuilds_the_same
from tests.support.processes import KNOBDECK

EVERYTHING = ["A t", "B t", "C t", "D t", "E t"]
# One import after another, each killed one step later, until one comes through.
KILLED = """
import itertools, os, signal, sqlite3, sys
from pathlib import Path
from knobdeck.library import index
from knobdeck.library.collection import Library
from knobdeck.support.folders import Folders

os.fsync, index._BATCH_ENTRIES, connect = lambda file: None, 2, sqlite3.connect

def add(name):
    root = Path(sys.argv[2], name)
    Library(Folders(root, root, root)).add([sys.argv[1]], ["t"])

def step():
    if next(steps) == last:
        os.kill(os.getpid(), signal.SIGKILL)

def traced(*given, **options):
    database = connect(*given, **options)
    database.set_trace_callback(lambda sql: sql == "COMMIT" and step())
    return database

add("imports everything")
for last in itertools.count():
    if not os.fork():
        steps, sqlite3.connect = itertools.count(), traced
        sys.addaudithook(lambda event, _: event in ("os.rename", "sqlite3.connect") and step())
        add(f"killed {last}")
        os._exit(0)
    if os.wait()[1] != signal.SIGKILL:
        break
"""


@pytest.fixture
def folder(tmp_path):
    for number, names in enumerate(["AB", "C", "DE"]):
        put(tmp_path / f"in/{number}.syx", bank(*names))
    return tmp_path / "in"


def test_an_import_that_is_killed_at_any_step_goes_on(folder, library, tmp_path):
    subprocess.run([sys.executable, "-c", KILLED, folder, tmp_path], check=True)
    ids, sizes = sorted(library.add([folder], ["t"]).ids), set()
    for root in tmp_path.glob("killed *"):
        killed = Library(Folders(root, root, root))
        assert killed.sync() == []
        sizes.add(size := len([killed.preset(hit.id) for hit in killed.search()[0]]))
        again = killed.add([folder], ["t"])
        assert (len(again.ids), again.already_there, again.errors) == (5 - size, size, [])
        assert (listed(killed), sorted(hit.id for hit in killed.search()[0])) == (EVERYTHING, ids)
    assert sizes == {0, 2, 3, 5}


def test_two_imports_at_once_add_each_preset_once_with_the_tags_of_both(library, tmp_path):
    contents = bank("A", "B"), bank("C")
    for number in range(200):
        put(tmp_path / f"in/{number}.syx", contents[number % 2])
    command = [*KNOBDECK, "library", "add", tmp_path / "in", "--json", "--tag"]
    both = [subprocess.Popen([*command, tag], stdout=subprocess.PIPE) for tag in "xy"]
    ids = [each for one in both for each in json.loads(one.communicate()[0])["ids"]]
    assert (len(ids), len(set(ids)), [one.returncode for one in both]) == (300, 300, [0, 0])
    assert (library.sync(), library.search("tag:x tag:y")[1]) == ([], 300)


@pytest.mark.parametrize("room", range(4))
def test_a_full_disk_ends_the_import_and_says_how_far_it_came(folder, library, run, room):
    write, writes = Path.write_bytes, iter(range(room))

    def write_while_there_is_room(path, content):
        if next(writes, None) is None:
            write(path, content[:9])
            raise OSError(errno.ENOSPC, "No space left on device")
        write(path, content)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Path, "write_bytes", write_while_there_is_room)
        result = run("library add --tag t", folder)
    added, stop = (0, "0.syx") if room < 2 else (3, "2.syx")
    assert (result.status, result.out) == (5, f"Added {added} presets, 1 error.\n")
    assert f"No space left on device. Stopped at {folder / stop}" in result.err
    assert (library.sync(), listed(library)) == ([], EVERYTHING[:added])
    assert [*library.folder.rglob("*partial")] == []
    assert (run("library add --tag t", folder).status, listed(library)) == (0, EVERYTHING)
    assert rebuilds_the_same(library)
