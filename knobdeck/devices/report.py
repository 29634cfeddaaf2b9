"""How a write ended."""

from collections.abc import Iterable, Iterator
from enum import StrEnum
from typing import Any

from knobdeck.devices.memory import Written
from knobdeck.support.text import count
from protocols.kit.errors import VerifyError
from protocols.kit.parameters import Parameter, differing
from protocols.kit.records import record
from protocols.kit.values import Value


class Status(StrEnum):
    VERIFIED = "verified"
    SENT = "sent"
    """The device cannot be read there."""
    FAILED = "failed"


@record()
class Outcome:
    id: str
    """A parameter's id, or `raw.HEX` for an unmapped byte."""
    status: Status
    wanted: Value
    held: Value | None
    area: str
    """Such as "working", "globals" or "slot-017"."""


@record()
class Report:
    outcomes: tuple[Outcome, ...]
    writes: tuple[Written, ...]

    @property
    def status(self) -> Status:
        if any(written.wrong for written in self.writes):
            return Status.FAILED
        sent = any(written.held is None for written in self.writes)
        return Status.SENT if sent else Status.VERIFIED

    @property
    def notes(self) -> list[str]:
        """What "verified" leaves open: bytes that were not sent, and stores that may not last."""
        withheld = [w.area.label for w in self.writes if w.withheld]
        where = withheld[0] if len(withheld) == 1 else f"{len(withheld)} areas"
        bytes_left = count(sum(len(written.withheld) for written in self.writes), "byte")
        left = f"{bytes_left} for {where} stayed unwritten: this unit is not known to take them."
        stored = (
            w.area
            for w in self.writes
            if (w.held is None or differing(w.wanted, w.before)) and not w.wrong
        )
        survival = dict.fromkeys(area.survival for area in stored if area.survival)
        remarks = dict.fromkeys(written.remark for written in self.writes if written.remark)
        return [*[left] * bool(withheld), *survival, *remarks]

    @property
    def verdict(self) -> str:
        """The status and the notes, to end a sentence with."""
        return " ".join([f"{self.status}.", *self.notes])

    def __add__(self, other: "Report") -> "Report":
        return Report(self.outcomes + other.outcomes, self.writes + other.writes)

    def raise_if_failed(self) -> None:
        failed = [outcome for outcome in self.outcomes if outcome.status is Status.FAILED]
        if failed:
            held = "nothing" if failed[0].held is None else repr(failed[0].held)
            more = f", and {len(failed) - 1} more differ" if len(failed) > 1 else ""
            remedy = next((w.area.remedy for w in self.writes if w.wrong), "")
            raise VerifyError(
                f"The write did not verify: {failed[0].id} in {failed[0].area} holds {held}, "
                f"not {failed[0].wanted!r}{more}. {remedy}".rstrip()
            )

    def as_json(self) -> dict[str, Any]:
        return {"status": self.status, "results": [vars(outcome) for outcome in self.outcomes]}

    @classmethod
    def of(cls, written: Written, named: Iterable[Parameter] = ()) -> "Report":
        """An outcome for each `named` parameter, and for whatever else changed or failed."""
        return cls(tuple(_outcomes(written, set(named))), (written,))


def _outcomes(written: Written, named: set[Parameter]) -> Iterator[Outcome]:
    good = Status.SENT if written.held is None else Status.VERIFIED
    held, wrong, area = written.held or {}, written.wrong, written.area.key
    unexplained = wrong | differing(written.wanted, written.before)
    layout = written.area.layout
    for parameter, raw in layout.with_derived(layout.raws(written.wanted)).items():
        # Its parts speak for a derived value, unless it was set by its own id.
        if parameter.parts[1:] and parameter not in named:
            continue
        holds = parameter.field.read(held)
        failed = written.held is not None and holds != raw
        if failed or parameter in named or parameter.field.read(written.before) != raw:
            export = parameter.type.export
            status = Status.FAILED if failed else good
            yield Outcome(
                parameter.id, status, export(raw), None if holds is None else export(holds), area
            )
            unexplained -= set(parameter.field.addresses) - (set() if failed else wrong)
    for address in sorted(unexplained):
        status = Status.FAILED if address in wrong else good
        yield Outcome(
            f"raw.{address:04X}", status, written.wanted[address], held.get(address), area
        )
