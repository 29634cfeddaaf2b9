"""The text file beside a kept bank: where it came from, and a line for each of its entries."""

import json
import re
from dataclasses import dataclass, field
from typing import NamedTuple

from knobdeck.library.entries import Entry
from protocols.kit.errors import FileError

FORMAT = 1
CHECK_DIGITS = 8
_QUOTED = r'"(?:[^"\\]|\\.)*+"'
_LINE = re.compile(rf"([\w-]{{1,200}})\s+([0-9]{{1,6}})\s+([0-9a-f]+)\s+({_QUOTED})(.*)", re.ASCII)
_SETTING = re.compile(rf"(format)\s+([0-9]{{1,6}})|(source|model)\s+({_QUOTED})")
_TITLE = "# The library's entries in the bank beside this file. Delete a line to remove one."
_HEADINGS = "# id, place in the bank, check of its content, name, tags"


class Line(NamedTuple):
    id: str
    position: int
    """From 0; the file counts from 1."""
    check: str
    name: str
    tags: str

    @classmethod
    def of(cls, entry: Entry, position: int) -> "Line":
        check = entry.content.fingerprint[:CHECK_DIGITS]
        return cls(entry.id, position, check, entry.name, entry.tags)


@dataclass
class EntryList:
    source: str = ""
    model: str = ""
    """Settles doubt between sister models, as it was settled when the bank was added."""
    lines: list[Line] = field(default_factory=list)
    unread: dict[int, str] = field(default_factory=dict)
    """Lines that make no sense, by number. They are written back for their author to mend."""
    comments: dict[str, list[str]] = field(default_factory=dict)
    """The owner's own, by the id of the entry above them; "" for those before the first."""

    @classmethod
    def parse(cls, text: str) -> "EntryList":
        listed = cls()
        for number, line in enumerate(text.split("\n"), 1):
            try:
                listed._take(line.strip())
            except ValueError:
                listed.unread[number] = line
        return listed

    def _take(self, line: str) -> None:
        if match := _LINE.fullmatch(line):
            entry_id, place, check, name, tags = match.groups()
            name = json.loads(name) if "\\" in name else name[1:-1]
            self.lines.append(Line(entry_id, int(place) - 1, check, name, tags.strip()))
        elif match := _SETTING.fullmatch(line):
            if match[3]:
                setattr(self, match[3], json.loads(match[4]))
            elif int(match[2]) > FORMAT:
                raise FileError(f"format {match[2]} needs a newer knobdeck; this reads {FORMAT}.")
        elif line and not line.startswith("#"):
            raise ValueError(line)
        elif line not in ("", _TITLE, _HEADINGS):
            self.comments.setdefault(self.lines[-1].id if self.lines else "", []).append(line)

    def as_bytes(self) -> bytes:
        quoted = json.dumps
        head = [_TITLE, f"format {FORMAT}", f"source {quoted(self.source)}"]
        head += [f"model {quoted(self.model)}"] * bool(self.model)
        comments = dict(self.comments)
        lines = [*comments.pop("", ())]
        for entry_id, position, check, name, tags in self.lines:
            lines.append(f"{entry_id} {position + 1:3} {check} {quoted(name)} {tags}".rstrip())
            lines += comments.pop(entry_id, ())
        lines += (line for rest in comments.values() for line in rest)
        text = "\n".join([*head, "", _HEADINGS, *lines, *self.unread.values(), ""])
        return text.encode(errors="replace")
