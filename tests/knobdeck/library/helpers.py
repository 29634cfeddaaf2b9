"""Banks to add, and what a library holds."""

import shutil

from knobdeck.files.writing import render
from knobdeck.library.collection import Library
from knobdeck.support.folders import Folders
from tests.support.presets import made


def bank(*names):
    """SE-02 patches whose sound goes by their name."""
    patches = (
        made("se02", slot, name=name, filter__cutoff=sum(name.encode()) % 256)
        for slot, name in enumerate(names, 1)
    )
    return render([*patches], ".syx")


def put(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return path


def listed(library):
    """Each entry's name and tags."""
    return [" ".join([hit.name, *hit.tags]) for hit in library.search()[0]]


def rebuilds_the_same(library):
    before = library.search()
    shutil.rmtree(Folders.standard().cache)
    return Library(Folders.standard()).search() == before
