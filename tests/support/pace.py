"""Keeps a whole run short."""

import compileall
import gc
import os
from functools import cache

import pytest

LONGEST_FIRST = ("alsa-vm", "jack")


def _is_worker(config):
    return hasattr(config, "workerinput")


def pytest_sessionstart(session):
    # As the command does.
    gc.set_threshold(100_000)
    if not _is_worker(session.config):
        # With PYTHONDONTWRITEBYTECODE, or in the read-only guest, each process would compile anew.
        for folder in ("knobdeck", "protocols", "tui", "tests/support"):
            compileall.compile_dir(session.config.rootpath / folder, quiet=2)


def _rank(item):
    needs = [marker.args[0] for marker in item.iter_markers("needs")]
    return next((n for n, need in enumerate(LONGEST_FIRST) if need in needs), len(LONGEST_FIRST))


def pytest_collection_modifyitems(items):
    items.sort(key=_rank)


def pytest_collection_finish():
    gc.freeze()


@cache
def _give_way():
    os.nice(5)


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    """The virtual machine and JACK each take minutes and cannot be split, so they come first."""
    if _is_worker(item.config) and _rank(item) == len(LONGEST_FIRST):
        _give_way()
