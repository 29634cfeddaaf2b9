"""The catalog's patterns hide nothing that a model itself would take."""

from contextlib import suppress
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from knobdeck import FileError, UsageError
from knobdeck.devices.port_hints import bears_name
from knobdeck.files.decoding import decode_text
from knobdeck.files.meanings import reading_of
from knobdeck.files.sysex import scan_binary
from protocols.catalog import BUILT_IN, MODELS, Entry
from protocols.catalog.unsupported import UNSUPPORTED
from protocols.kit.files import Dump, Source
from tests.support.rig import hexes

every_entry = pytest.mark.parametrize("entry", BUILT_IN, ids=lambda entry: entry.id)
# No model's own traffic holds these: an updater, a guarded preset, and a reply with no maker.
RARE = hexes("F0 5A 57 6E 28 3C 4E 45 F7", "F0 00 01 05 00 31 7E 62 0D F7", "F0 05 F7")


def takes(model, message):
    try:
        return reading_of(model, message) is not None or model.sysex.guard(message) != message
    except UsageError:
        return True


def check_message(entry, message):
    assert entry.identify(message) == entry.model.identify(message), message.hex(" ")
    assert entry.may_read(message) or not takes(entry.model, message), message.hex(" ")


def check_file(content):
    source = Source(content, decode_text(content))
    for entry in BUILT_IN:
        for vendor_format in () if entry.may_open(source) else entry.model.formats:
            assert vendor_format.read(source) is None, (entry.id, content[:80])


def with_each_early_byte_changed(message):
    places = range(1, min(13, len(message) - 1))
    return (message[:at] + bytes([b]) + message[at + 1 :] for at in places for b in range(128))


@every_entry
def test_it_lists_the_suffixes_and_kinds_of_area_that_the_model_has(entry):
    derived = Entry.of(entry.model)
    assert entry.suffixes == derived.suffixes
    assert set(entry.area_kinds) == set(derived.area_kinds)


@every_entry
def test_only_its_own_entry_fits_a_models_answer(entry):
    answers = entry.model.emulator().receive(entry.probe)
    others = [e for e in BUILT_IN if any(map(e.identify, answers)) and e is not entry]
    assert any(map(entry.identify, answers)) is not bool(entry.kinds)
    assert [each.id for each in others if not each.ports.name_decides] == []


@every_entry
def test_its_ports_bear_no_other_models_name(entry):
    ports = entry.model.emulator().ports
    for port in {*ports.inputs, *ports.outputs}:
        named = [each for each in (*BUILT_IN, *UNSUPPORTED) if bears_name(each, port)]
        assert named in ([entry], []), port


@every_entry
async def test_it_hides_no_message_that_the_model_takes(rig, entry):
    device, _ = await rig.device(entry.id)
    area = next(area for area in (*device.model.slots, device.model.working) if area.in_backup)
    preset = await device.read(area)
    written = device.model.sysex.encode(area, preset.image, {})
    answers = device.model.emulator().receive(entry.probe)
    messages = [*answers, *rig.sent, *rig.received, *written, *RARE]
    for message in {(each[:7], len(each)): each for each in messages if each[0] == 0xF0}.values():
        for changed in with_each_early_byte_changed(message):
            check_message(entry, changed)


@every_entry
def test_it_hides_no_file_that_the_model_writes(entry):
    model = entry.model
    for each in (each for each in model.formats if each.write):
        area = model.globals if each.settings_only else model.working
        image = dict.fromkeys(area.layout.required, 0) | area.layout.build()
        bank = [
            Dump(a.kind, a.slot, a.layout.build()) for a in model.areas if a.kind == each.bank_of
        ]
        content = each.write(bank or [Dump(area.kind, None, image)])
        assert entry.may_open(Source(content, decode_text(content))), each.suffix


LINES = [
    "{", "}", '"device": "MiniLab mkII",', '"DEVICE" : " beatstep ",', '// "device": "Other",',
    '"device": "Other",', '"112_3": 36,', "6_64", "global_6_64", "1", " name1 (Bass);", "",
]  # fmt: skip


@given(st.lists(st.sampled_from(LINES), max_size=5))
def test_it_hides_no_untidy_text_file(lines):
    check_file("\n".join(lines).encode())


def test_it_hides_no_file_without_a_header():
    assert MODELS.entry("se02").may_open(Source(bytes([1] * 208) + b"A" * 32, ""))


@pytest.mark.needs("samples")
def test_it_hides_nothing_in_real_files(samples):
    seen = set()
    for content in (path.read_bytes() for path in samples.rglob("*") if path.is_file()):
        messages = []
        with suppress(FileError):
            messages = scan_binary(content).messages[:20]
        check_file(content)
        for entry, message in product(BUILT_IN, {each.data for each in messages} - seen):
            check_message(entry, message)
        seen.update(each.data for each in messages)
