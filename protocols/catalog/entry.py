"""What is known of one model without importing it."""

from __future__ import annotations

import re
from collections.abc import Callable
from enum import StrEnum
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

from protocols.kit.finding import IDENTITY_REQUEST, PortHints
from protocols.kit.kinds import Kind
from protocols.kit.records import record

if TYPE_CHECKING:
    from protocols.kit.driver import Identity
    from protocols.kit.files import Source
    from protocols.kit.model import Model

IDENTITY_REPLY = "F0 7E .. 06 02"
_loaded: dict[Entry, Model] = {}


@cache
def _hex_pattern(pattern: str) -> re.Pattern[bytes]:
    escaped = re.sub("([0-9A-F]{2})", r"\\x\1", pattern)
    return re.compile(escaped.replace("..", ".").replace(" ", "").encode(), re.DOTALL)


class Evidence(StrEnum):
    """The best that is known of how a model is read and written."""

    CAPTURED = "captured"
    DOCUMENTED = "maker's document"
    TWO_SOURCES = "two sources"
    ONE_SOURCE = "one source"
    OUTSIDE = "outside driver"


@record(eq=False)
class Entry:
    """`answer` and `starts` are regular expressions over bytes in hex, with .. for any byte.

    A pattern that fits too much costs an import; one that fits too little hides the model.
    """

    id: str
    name: str
    maker: str
    source: str | Model
    """The module:NAME of its declaration below `protocols`, or an outside driver's model."""
    ports: PortHints
    answer: str
    """How the answer to `probe` begins."""
    starts: str
    """How its other SysEx messages and its binary files begin."""
    probe: bytes = IDENTITY_REQUEST
    text: str | None = None
    """A regular expression that is found in each of its vendor's text files."""
    opens: Callable[[bytes], bool] | None = None
    """A quick test for binary files that do not show by how they begin."""
    suffixes: tuple[str, ...] = ()
    area_kinds: tuple[str, ...] = ("slot",)
    """Besides "working" and "globals". A backup's files are named after them."""
    evidence: Evidence = Evidence.ONE_SOURCE
    kinds: tuple[Kind, ...] = ()
    members: str = ""
    """Where its vendor's files are zips: a regular expression for the names of their members."""
    defers: bool = False
    """An older sister has its frames too, and keeps a file that holds no whole preset of ours."""

    @classmethod
    def of(cls, model: Model) -> Entry:
        """A model that is loaded already may as well look at everything."""
        return cls(
            model.id, model.name, model.maker, model, model.ports,
            answer="", starts="", probe=model.probe,
            suffixes=tuple(each.suffix for each in model.formats if each.suffix),
            area_kinds=tuple({area.kind for area in model.areas} - {"working", "globals"}),
            evidence=Evidence.OUTSIDE, kinds=tuple(model.kinds),
        )  # fmt: skip

    @property
    def model(self) -> Model:
        if not isinstance(self.source, str):
            return self.source
        if self not in _loaded:
            module, name = self.source.split(":")
            declared = getattr(import_module(f"protocols.{module}"), name)
            keys = ("id", "name", "maker", "ports", "probe", "kinds")
            listed = {key: vars(self)[key] for key in keys}
            # Models are compared by identity, so two threads must end up with the same one.
            _loaded.setdefault(self, declared(**listed))
        return _loaded[self]

    def may_answer(self, message: bytes) -> bool:
        return bool(_hex_pattern(self.answer).match(message))

    def identify(self, message: bytes) -> Identity | None:
        return self.model.identify(message) if self.may_answer(message) else None

    def may_read(self, message: bytes) -> bool:
        return bool(_hex_pattern(self.starts).match(message))

    def may_open(self, file: Source) -> bool:
        if file.content.startswith(b"PK\3\4"):
            return bool(self.members)
        fits_text = self.text and re.search(self.text, file.text, re.IGNORECASE | re.MULTILINE)
        # Frames that a sister shares are plain SysEx, not a vendor's file.
        if fits_text or (not self.defers and self.may_read(file.content)):
            return True
        return self.opens is not None and self.opens(file.content)
