"""The cable between a host and an emulator: its timing, and faults that can be switched on."""

import asyncio
import re
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, field
from random import Random

from knobdeck.midi.handles import Deliver
from knobdeck.midi.stream import MessageStream
from protocols.kit.emulator import Emulator
from protocols.kit.errors import UsageError

CLOCK = b"\xf8"
_CLOCK_SECONDS = 60 / 120 / 24
_CHANCES = ("lost", "late", "doubled", "split", "corrupted", "ignored_writes")
_SWITCHES = ("echo", "clock", "silent")


@dataclass
class Faults:
    """A number is the chance, from 0 to 1, that it strikes any one message."""

    lost: float = 0.0
    late: float = 0.0
    doubled: float = 0.0
    split: float = 0.0
    corrupted: float = 0.0
    ignored_writes: float = 0.0
    echo: bool = False
    clock: bool = False
    silent: bool = False
    late_seconds: float = 1.2
    random: Random = field(default_factory=lambda: Random(0))

    @classmethod
    def parse(cls, words: Iterable[str], seed: int = 0) -> "Faults":
        """From words such as "lost=0.1" and "echo"."""
        faults = cls(random=Random(seed))
        for word in words:
            name, _, chance = word.replace("-", "_").partition("=")
            if name in _SWITCHES and not chance:
                setattr(faults, name, True)
            elif name in _CHANCES and re.fullmatch(r"0?\.[0-9]+|0|1(\.0*)?", chance):
                setattr(faults, name, float(chance))
            else:
                chances = ", ".join(f"{name}=0.1" for name in _CHANCES).replace("_", "-")
                raise UsageError(f"{word!r} is no fault. Use: {chances}, {', '.join(_SWITCHES)}.")
        return faults

    def strikes(self, chance: float) -> bool:
        return chance > 0 and self.random.random() < chance


class Wire:
    """Like a real cable it keeps order: a late message holds up those behind it."""

    def __init__(self, emulator: Emulator, deliver: Deliver, faults: Faults | None = None) -> None:
        self.emulator = emulator
        self.faults = faults or Faults()
        self._deliver = deliver
        self._stream = MessageStream()
        self._queue: deque[tuple[float, bytes]] = deque()
        self._timer: asyncio.TimerHandle | None = None
        self._clock: asyncio.TimerHandle | None = None
        self._received_at = self._sent_at = 0.0

    def receive(self, fragment: bytes) -> None:
        loop, faults = asyncio.get_running_loop(), self.faults
        self.emulator.clock = loop.time
        if faults.clock and self._clock is None:
            self._tick()
        for message in self._stream.feed(fragment):
            self._received_at = max(self._received_at, loop.time())
            self._received_at += len(message) * self.emulator.byte_seconds
            if faults.echo:
                self._emit(message, self._received_at)
            if not (faults.silent or faults.strikes(faults.lost)):
                for reply in self._obey(message):
                    delay = self.emulator.backlog_seconds + self.emulator.reply_delay
                    self._emit(reply, self._received_at + delay)

    def from_panel(self, messages: Iterable[bytes]) -> None:
        """Send what the device says unasked."""
        for message in messages:
            self._emit(message, asyncio.get_running_loop().time())

    def cut(self) -> None:
        self._queue.clear()
        for timer in (self._timer, self._clock):
            if timer:
                timer.cancel()
        self._timer = self._clock = None

    def _obey(self, message: bytes) -> list[bytes]:
        is_ignored = self.faults.strikes(self.faults.ignored_writes)
        return self.emulator.ignore(message) if is_ignored else self.emulator.receive(message)

    def _emit(self, message: bytes, at: float) -> None:
        faults, random = self.faults, self.faults.random
        if faults.strikes(faults.lost):
            return
        if faults.strikes(faults.late):
            at += faults.late_seconds
        if len(message) > 2 and faults.strikes(faults.corrupted):
            damaged = bytearray(message)
            damaged[random.randrange(1, len(message) - 1)] ^= random.randrange(1, 0x80)
            message = bytes(damaged)
        if faults.clock and message[0] == 0xF0:
            message = message[:1] + CLOCK + message[1:]
        cut = random.randrange(len(message)) if faults.strikes(faults.split) else 0
        fragments = [part for part in (message[:cut], message[cut:]) if part]
        for fragment in fragments * (2 if faults.strikes(faults.doubled) else 1):
            self._sent_at = max(self._sent_at, at) + len(fragment) * self.emulator.byte_seconds
            self._queue.append((self._sent_at, fragment))
        self._schedule()

    def _schedule(self) -> None:
        if self._queue and self._timer is None:
            self._timer = asyncio.get_running_loop().call_at(self._queue[0][0], self._flush)

    def _flush(self) -> None:
        due, self._timer = max(self._queue[0][0], asyncio.get_running_loop().time()), None
        while self._queue and self._queue[0][0] <= due:
            self._deliver(self._queue.popleft()[1])
        self._schedule()

    def _tick(self) -> None:
        self._clock = None
        if self.faults.clock:
            self._deliver(CLOCK)
            self._clock = asyncio.get_running_loop().call_later(_CLOCK_SECONDS, self._tick)
