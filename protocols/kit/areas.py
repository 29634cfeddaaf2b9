"""Areas: the separately readable parts of a device's memory."""

from enum import Enum, auto

from protocols.kit.parameters import Layout
from protocols.kit.records import record


class Protection(Enum):
    NONE = auto()
    GUARDED = auto()
    """Written only when forced."""
    READ_ONLY = auto()


@record(eq=False)
class Area:
    kind: str
    """"working", "globals", "slot", or a family's own word such as "pattern"."""
    layout: Layout
    slot: int | str | None = None
    """Its number as on the panel."""
    bank: str = ""
    note: str = ""
    protection: Protection = Protection.NONE
    readable: bool = True
    selectable: bool = False
    """The driver's `recall` can bring it into the working preset."""
    read_by_recall: bool = False
    """Reading it replaces the working preset. Unless it is `selectable`, `read` alone does that."""
    write_by_store: bool = False
    """It is written by filling the working preset and storing that.

    If it cannot be read, the working preset stands for it, and stays as it was stored.
    """
    in_backup: bool = True
    may_be_silent: bool = False
    """It is not known that it can be read, so a backup goes on without it."""
    is_number_doubtful: bool = False
    """The panel may count it one off, so its neighbours are kept too before it is written."""
    survival: str = ""
    """Said after each write, where it is not known that the content outlasts the power."""
    remedy: str = ""
    """Said after a write that it did not take: what the owner can do instead."""
    writable: bool = True
    """False only for the working preset of a device that has none; see `no_working_copy`."""

    @property
    def is_write_only(self) -> bool:
        return self.writable and not self.readable

    @property
    def label(self) -> str:
        if self.slot is not None:
            return f"{self.kind} {self.slot}"
        return {"working": "working preset", "globals": "global settings"}.get(self.kind, self.kind)

    @property
    def in_a_sentence(self) -> str:
        return f"the {self.label}" if self.slot is None else self.label

    @property
    def described(self) -> str:
        return f"{self.label} ({self.note})" if self.note else self.label

    @property
    def key(self) -> str:
        """A stable name that is safe as a file name."""
        return self.kind if self.slot is None else f"{self.kind}-{self.slot:0>3}"

    @property
    def number(self) -> int:
        """The slot's number within its bank."""
        return int(str(self.slot).removeprefix(self.bank))


def no_working_copy(layout: Layout) -> Area:
    """In place of the working preset, where every write is stored. Files can still hold one."""
    return Area("working", layout, readable=False, writable=False, in_backup=False)
