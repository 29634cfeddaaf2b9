"""Every codec round-trips, and no byte string makes a reader raise anything but our own error."""

from contextlib import suppress
from dataclasses import replace
from functools import cache
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from knobdeck import MODELS, FileError, Protection, UsageError
from knobdeck.files.reading import parse
from knobdeck.files.writing import render, suffixes
from tests.support.models import EVERY_MODEL, ends_of, free_slots, name_of
from tests.support.presets import made, random_preset

every_model = pytest.mark.parametrize("model", EVERY_MODEL, ids=name_of)


def some_presets(model, kinds=None, listed=False):
    """Of each kind of area: the first, the last and one at random."""
    random = Random(model.id)
    areas = [a for a in model.areas if a.layout.addresses and a.kind in (kinds or [a.kind])]
    chosen = [*ends_of(areas), random.choice(areas)]
    return [random_preset(model, area, random, listed) for area in chosen]


@every_model
def test_toml_keeps_any_bytes(model):
    presets = some_presets(model)
    assert parse(render(presets, ".toml")).presets == presets


@given(st.randoms(use_true_random=True), st.dictionaries(st.text(), st.text(), max_size=2))
@settings(max_examples=25)
def test_toml_keeps_any_name_and_any_remark(random, info):
    model = MODELS["se02"]
    areas = random.choices([model.working, model.globals, *model.slots[:2]], k=random.randint(1, 3))
    presets = [random_preset(model, area, random) for area in areas]
    presets[0] = replace(presets[0], info=info)
    read = parse(render(presets, ".toml")).presets
    assert (read, read[0].info) == (presets, info)


@every_model
def test_sysex_keeps_every_byte(model):
    presets = some_presets(model, listed=True)
    # A MIDI file only wraps the same messages, and slowly.
    for preset, suffix in [*((each, ".syx") for each in presets), (presets[-1], ".mid")]:
        given = [preset, preset]
        if model.sysex.encode_bank and preset.area.kind == "slot":
            given = [replace(preset, area=slot) for slot in model.slots]
        contents = parse(render(given, suffix), prefer=model)
        assert [p.image for p in contents.presets] == [preset.image] * len(given)
        assert contents.remarks == []
        assert contents.presets[0].model is model
        if preset.area.readable and preset.area.protection is not Protection.READ_ONLY:
            assert contents.presets[0].area is given[0].area


@pytest.mark.parametrize(
    ("model", "vendor_format"),
    [
        pytest.param(model, each, id=f"{model.id}{each.suffix}")
        for model in EVERY_MODEL
        for each in model.formats
        if each.write
    ],
)
def test_vendor_formats_keep_every_value(model, vendor_format):
    kinds = ["globals"] if vendor_format.settings_only else ["working", "slot"]
    for preset in some_presets(model, kinds, listed=True):
        random = Random(str(preset.image))
        bank = [area for area in model.areas if area.kind == vendor_format.bank_of]
        bank = bank if len(bank) < 100 else ends_of(bank)
        presets = [random_preset(model, area, random, listed=True) for area in bank] or [preset]
        content = render(presets, vendor_format.suffix)
        read = parse(content, prefer=model).presets
        assert [(p.model, p.values()) for p in read] == [(model, p.values()) for p in presets]


@cache
def sound_files():
    files = []
    for model in EVERY_MODEL:
        preset = made(model.id, next((area.slot for area in free_slots(model)[::-1]), None))
        for suffix in suffixes(model):
            with suppress(UsageError):
                files.append(render([preset], suffix))
        files.append(render([preset], ".syx").hex(" ").encode())
    return files


FRAGMENTS = [
    *(bytes([byte]) for byte in b'\0\n"{}[]=,.;(\x7f\xf0\xf7\xf8\xff'),
    *(b"9" * 5000, b"[" * 3000, b"-1", b"1e999", b"true", b"\xff\xfe", b"\\ud800", b"[[presets]]"),
]


def read_or_refuse(content):
    with suppress(FileError):
        for preset in parse(content).presets:
            assert parse(render([preset], ".toml")).presets[0].image == preset.image


@given(st.binary(max_size=300) | st.lists(st.sampled_from(FRAGMENTS)).map(b"".join))
@settings(max_examples=300)
def test_any_bytes_are_read_or_refused(content):
    read_or_refuse(content)


@given(st.randoms(use_true_random=True))
@settings(max_examples=700)
def test_any_damage_to_a_sound_file_is_read_or_refused(random):
    content = bytearray(random.choice(sound_files()))
    for _ in range(random.randint(1, 3)):
        at = random.randrange(min(len(content) + 1, random.choice([30, 120, 10**6])))
        insert = random.choice([b"", random.randbytes(1), random.choice(FRAGMENTS)])
        content[at : at + random.choice([0, 1, 1, 5, 10**6])] = insert
    read_or_refuse(bytes(content))
