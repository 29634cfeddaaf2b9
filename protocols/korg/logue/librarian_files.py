"""The zips of Korg's librarian: one program, a library, or a pack.

What a library holds beside its programs travels in the notes of the first, under `bank_`.
"""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from html import escape
from xml.etree import ElementTree

from protocols.kit.describing.words import listed
from protocols.kit.errors import FileError, UsageError
from protocols.kit.files import Dump, Source, VendorFormat, only_one
from protocols.kit.parameters import image_of
from protocols.korg.logue import frames
from protocols.korg.logue.synth import Logue

_INDEX, _FAVOURITES, _PACK = "FileInformation.xml", "FavoriteData.fav_data", "PresetInformation.xml"
_PROGRAM = re.compile(r"prog_([0-9]{3})\.prog_bin")
_CREDITS = ("Programmer", "Comment")
_TUNINGS = {"TunS": "TuneScale", "TunO": "TuneOct"}
_EXTRAS = {
    _FAVOURITES: "bank_favourites",
    **{
        f"{kind}_{n:03}.{kind}_{part}": f"bank_tunings_{kind}{n}_{part}"
        for kind in _TUNINGS for n in range(6) for part in ("bin", "info")
    },
    _PACK: "bank_description",
}  # fmt: skip
_PRODUCTS = ("minilogue", "monologue", "minilogue xd")
_NOT_XML = re.compile("[^\t\n\r -\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
# A fixed date, so that the same programs make the same file.
_DATE = (2016, 1, 1, 0, 0, 0)
# The zip's comment, where its members could not tell it from a single program.
_SLOT_ONE = b"A library of slot 1 alone"


def _by_name(members: Mapping[str, bytes]) -> dict[str, bytes]:
    """Someone may have zipped the folder that they unpacked."""
    files: dict[str, bytes] = {}
    for path, content in members.items():
        if files.setdefault(name := path.rpartition("/")[2].lower(), content) != content:
            raise FileError(f"it holds two different files called {name!r}.")
    return files


def _xml(name: str, content: bytes) -> ElementTree.Element:
    try:
        # Entities could swell without bound, and Korg's files have none.
        if b"<!DOCTYPE" in content.replace(b"\0", b""):
            raise ValueError("it has a DOCTYPE")
        return ElementTree.fromstring(content)
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise FileError(f"its {name} is damaged: {error}.") from None


def _product(files: Mapping[str, bytes], program: bytes) -> str:
    """With no index, the program itself has to tell."""
    if index := files.get(_INDEX.lower()):
        return (_xml(_INDEX, index).findtext("Product") or "").strip()
    if program[156:160] == b"PRED":
        return "minilogue xd"
    if program[48:52] == b"SEQD" or _is_odd_init(program):
        return "monologue"
    return "minilogue" if program[96:100] == b"SEQD" else ""


def _is_odd_init(program: bytes) -> bool:
    """What Korg's librarian puts into a monologue's unused slots."""
    return program[47:100] == b"\xff" * 49 + b"SEQD"


def _credits(files: Mapping[str, bytes], number: str, notes: list[str]) -> dict[str, str]:
    name = f"Prog_{number}.prog_info"
    if not (content := files.get(name.lower())):
        return {}
    try:
        told = {child.tag: child.text or "" for child in _xml(name, content) if child.text}
    except FileError:
        note = "Left out, as it is damaged: some information on a programmer or a comment."
        notes += [note] * (note not in notes)
        return {}
    if others := sorted(told.keys() - set(_CREDITS)):
        note = f"Left out of the programs' information: {listed(others[:5])[:200]}."
        notes += [note] * (note not in notes)
    return {tag.lower(): told[tag] for tag in _CREDITS if tag in told}


def _check_complete(files: Mapping[str, bytes]) -> None:
    if index := files.get(_INDEX.lower()):
        for each in _xml(_INDEX, index).iter("ProgramBinary"):
            if (name := (each.text or "").strip()).lower() not in files:
                raise FileError(f"its index lists {name[:40]!r}, which it does not hold.")


def _extras(files: Mapping[str, bytes], notes: list[str]) -> dict[str, str]:
    extras = {
        key: files[name.lower()].hex() for name, key in _EXTRAS.items() if name.lower() in files
    }
    if kinds := dict.fromkeys(key.split("_")[1] for key in extras):
        notes.append(f"Kept for a library file, but never sent to a unit: its {listed(kinds)}.")
    return extras


def _read(synth: Logue, source: Source) -> list[Dump] | None:
    files = _by_name(source.members)
    programs = {m[1]: files[name] for name in sorted(files) if (m := _PROGRAM.fullmatch(name))}
    product = _product(files, next(iter(programs.values()), b"")) if files else ""
    if product and product not in _PRODUCTS:
        source.notes.append(f"It is for a Korg {product[:40]!r}.")
    if product != synth.name:
        return None
    _check_complete(files)
    if not programs:
        raise FileError(f"it is for a {synth.name}, but holds no program.")
    extras, dumps = _extras(files, source.notes), list[Dump]()
    is_single = list(programs) == ["000"] and not (extras or source.content.endswith(_SLOT_ONE))
    for number, data in programs.items():
        name = f"Prog_{number}.prog_bin"
        if len(data) != synth.size:
            raise FileError(
                f"its {name} has {len(data)} bytes; a {synth.name}'s have {synth.size}."
            )
        if marker := frames.lacking_marker(synth, "slot", data):
            raise FileError(f"its {name} lacks the mark {marker}.")
        if int(number) >= synth.programs:
            raise FileError(f"it holds {name}, but a {synth.name} has {synth.programs} programs.")
        info = _credits(files, number, source.notes) | ({} if dumps else extras)
        kind, slot = ("working", None) if is_single else ("slot", int(number) + 1)
        dumps.append(Dump(kind, slot, image_of(data), info))
    if synth.name == "monologue" and (odd := sum(map(_is_odd_init, programs.values()))):
        source.notes.append(
            f"Unused slots with a malformed sequence, as Korg's librarian writes them: {odd}. "
            "They are kept as they are; what a monologue makes of them is unknown."
        )
    used = {n.lower() for n in (_INDEX, *_EXTRAS)}
    used |= {f"prog_{number}.prog_{part}" for number in programs for part in ("bin", "info")}
    if strays := sorted(files.keys() - used):
        source.notes.append(f"Left out, as no program or tuning has them: {listed(strays[:5])}.")
    return dumps


def _document(lines: Sequence[str]) -> bytes:
    return "\r\n".join(['<?xml version="1.0" encoding="UTF-8"?>', "", *lines, ""]).encode()


def _leaf(depth: int, tag: str, text: str) -> str:
    safe = escape(_NOT_XML.sub("\ufffd", text), quote=False).replace("\r", "&#13;")
    return f"{'  ' * depth}<{tag}>{safe}</{tag}>"


def _information(synth: Logue, info: Mapping[str, str]) -> bytes:
    root = f"{synth.xml_prefix}_ProgramInformation"
    leaves = (_leaf(1, tag, info.get(tag.lower(), "")) for tag in _CREDITS)
    return _document([f"<{root}>", *leaves, f"</{root}>"])


def _entries(names: Sequence[str], ending: str, tag: str) -> Iterator[list[str]]:
    for name in (each for each in names if each.endswith(f"{ending}_bin")):
        information = _leaf(3, "Information", name.removesuffix("bin") + "info")
        yield [f"    <{tag}Data>", information, _leaf(3, f"{tag}Binary", name), f"    </{tag}Data>"]


def _index(synth: Logue, names: Sequence[str]) -> bytes:
    favourites = [["    <FavoriteData>", _leaf(3, "File", _FAVOURITES), "    </FavoriteData>"]]
    groups = {
        "FavoriteData": favourites * (_FAVOURITES in names),
        "ProgramData": list(_entries(names, "prog", "Program")),
        "PresetInformation": [],
        **{f"{tag}Data": list(_entries(names, kind, tag)) for kind, tag in _TUNINGS.items()},
    }
    lacking = ["FavoriteData"] * (synth.name == "monologue")
    lacking += [f"{tag}Data" for tag in _TUNINGS.values() if not synth.has_tunings]
    counts = (f'Num{tag}="{len(own)}"' for tag, own in groups.items() if own or tag not in lacking)
    return _document(
        [
            "<KorgMSLibrarian_Data>",
            _leaf(1, "Product", synth.name),
            f"  <Contents {' '.join(counts)}>",
            *(line for own in groups.values() for entry in own for line in entry),
            "  </Contents>",
            "</KorgMSLibrarian_Data>",
        ]
    )


def _zipped(
    synth: Logue, programs: Mapping[int, Dump], extras: Mapping[str, bytes], comment: bytes = b""
) -> bytes:
    members = {name: extras[name] for name in [_FAVOURITES] if name in extras}
    for slot, dump in sorted(programs.items()):
        members[f"Prog_{slot - 1:03}.prog_bin"] = frames.data_of(synth, "slot", dump.image or {})
        members[f"Prog_{slot - 1:03}.prog_info"] = _information(synth, dump.info)
    members |= extras
    members[_INDEX] = _index(synth, list(members))
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.comment = comment
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name, _DATE), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _write_program(synth: Logue, dumps: Sequence[Dump]) -> bytes:
    if len(dumps) > 1:
        stem = synth.file_stem
        raise UsageError(f"A .{stem}prog file holds one program. Use .{stem}lib, .syx or .toml.")
    only_one(dumps, f".{synth.file_stem}prog", "working", "slot")
    return _zipped(synth, {1: dumps[0]}, {})


def _write_library(synth: Logue, dumps: Sequence[Dump]) -> bytes:
    """Programs keep their slots. One that has none, or one that is taken, gets a free one."""
    if not (sounds := [dump for dump in dumps if dump.kind != "globals"]):
        raise UsageError(f"A .{synth.file_stem}lib file holds no settings. Use .syx or .toml.")
    if len(sounds) > synth.programs:
        raise UsageError(f"A {synth.name} library holds {synth.programs} programs at most.")
    placed = {int(dump.slot): dump for dump in reversed(sounds) if dump.slot is not None}
    homeless = [dump for dump in sounds if placed.get(int(dump.slot or 0)) is not dump]
    free = [slot for slot in range(1, synth.programs + 1) if slot not in placed]
    placed |= zip(free, homeless, strict=False)
    notes = next((d.info for d in sounds if not d.info.keys().isdisjoint(_EXTRAS.values())), {})
    try:
        # A pack's description has no place in a library.
        extras = {
            n: bytes.fromhex(notes[k]) for n, k in _EXTRAS.items() if k in notes and n != _PACK
        }
    except ValueError:
        raise UsageError("The bank_ lines under [info] must be hex. Mend or remove them.") from None
    return _zipped(synth, placed, extras, _SLOT_ONE * (list(placed) == [1]))


def formats(synth: Logue) -> tuple[VendorFormat, ...]:
    stem, read = synth.file_stem, partial(_read, synth)
    return (
        VendorFormat(f".{stem}prog", read, partial(_write_program, synth)),
        VendorFormat(f".{stem}lib", read, partial(_write_library, synth), bank_of="slot"),
        VendorFormat(f".{stem}preset", read, None),
    )
