"""A conversation with one device: pacing, time-outs, retries, reply matching and echo."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from knobdeck.midi.echo import EchoFilter
from knobdeck.midi.hub import SharedInput, SharedOutput
from knobdeck.midi.limits import bridge_limit, longest_stall
from knobdeck.midi.system_errors import only_short_messages
from knobdeck.support.signals import Signal
from knobdeck.support.text import count
from protocols.kit.driver import Accept
from protocols.kit.emulator import DIN_BYTE_SECONDS
from protocols.kit.errors import DeviceError, NoReplyError, UsageError
from protocols.kit.model import Timing

ATTEMPTS = 4
_DOUBTFUL_ATTEMPTS = 2
_MOST_EXTRA_GAP = 0.05
_COPY_SECONDS = 0.001
_LATEST_ECHO_SECONDS = 3.0
# Output still queued in the system is lost if the port closes at once.
LINGER_SECONDS = 0.03


@dataclass
class _Exchange:
    request: bytes
    accept: Accept
    complete: Callable[[list[bytes]], bool]
    timeout: float
    messages: list[bytes] = field(default_factory=list)
    news: asyncio.Event = field(default_factory=asyncio.Event)
    done: bool = False
    ask_again: bool = False
    strays: int = 0
    empty: int = 0
    echoed: bool = False
    suspects: int = 0


class PortLink:
    """The caller keeps to one request at a time."""

    def __init__(
        self,
        name: str,
        source: SharedInput,
        output: SharedOutput,
        timing: Timing,
        *,
        byte_seconds: float = 0.0,
        refusal: str = "",
    ) -> None:
        self.refusal = refusal
        """Why nothing that changes the device is sent."""
        self.unasked: Signal[bytes] = Signal()
        self.progressed: Signal[tuple[int, int]] = Signal()
        self._name, self._source, self._output = name, source, output
        self._timing, self._byte_seconds = timing, byte_seconds
        self._now = asyncio.get_running_loop().time
        self._exchange: _Exchange | None = None
        self._failure: str | None = None
        self._free_at = self._drained_at = self._extra_gap = 0.0
        self._last_asked = (b"", 0.0)
        self._is_unconfirmed = False
        self._echo = EchoFilter()
        self._largest = bridge_limit(output.name)
        """Until an answer shows that this bridge carries more."""
        self._disconnect = source.messages.connect(self._receive)

    async def send(self, message: bytes, *, settle: float = 0.0) -> None:
        self._check_sendable(message)
        await self._transmit(message, max(settle, self._timing.gap))
        self._drained_at, self._is_unconfirmed = self._free_at + LINGER_SECONDS, True

    async def order(self, message: bytes, accept: Accept) -> bytes:
        self._check_sendable(message)
        return (await self.ask(message, accept))[0]

    def _check_sendable(self, message: bytes) -> None:
        if self.refusal:
            raise UsageError(self.refusal)
        self._refuse_if_dropped(message)

    async def tell(self, message: bytes) -> None:
        await self._transmit(message, 0.0)
        self._drained_at = max(self._drained_at, self._free_at + LINGER_SECONDS)

    async def ask(
        self,
        request: bytes,
        accept: Accept,
        *,
        complete: Callable[[list[bytes]], bool] = bool,
        wake: bytes | None = None,
        doubtful: bool = False,
        reply_bytes: int = 0,
    ) -> list[bytes]:
        timeout = self._timing.timeout / (2 if doubtful else 1) + reply_bytes * DIN_BYTE_SECONDS
        exchange = _Exchange(request, accept, complete, timeout)
        cut_off, failures = self._source.stream.cut_off, 0
        stall_ends = self._now() + longest_stall(self._output.hub.backend.api) * (not doubtful)
        if request == self._last_asked[0]:
            # Asking twice is a check, which a doubled reply to the first must not pass.
            self._free_at = max(self._free_at, self._last_asked[1])
        while True:
            await self._transmit(request, 0.0)
            self._exchange, exchange.ask_again = exchange, False
            await self._wait(exchange)
            self._exchange = None
            if exchange.done:
                break
            if exchange.ask_again:
                continue
            if exchange.suspects:
                # Thru may have been switched off, which would make each reply look like an echo.
                self._echo.echoes = False
            await self._output.hub.backend.check()
            self.slow_down()
            failures += 1
            if failures >= (_DOUBTFUL_ATTEMPTS if doubtful else ATTEMPTS) and (
                self._now() >= stall_ends
            ):
                self._expect_stragglers(timeout)
                if not exchange.messages:
                    self._refuse_if_dropped(request)
                raise self._silence(exchange, self._source.stream.cut_off > cut_off)
            if wake:
                await self.tell(wake)
        if self._largest and len(request) > self._largest:
            self._largest = None
        self._extra_gap = self._extra_gap * 0.8 if self._extra_gap > 0.0005 else 0.0
        self._free_at, self._drained_at = self._now() + self._extra_gap, 0.0
        self._is_unconfirmed = False
        copy_seconds = len(exchange.messages[-1]) * self._byte_seconds + _COPY_SECONDS
        self._last_asked = (request, self._now() + copy_seconds)
        if failures or (exchange.suspects and exchange.echoed):
            self._expect_stragglers(timeout)
        return exchange.messages

    def progress(self, done: int, total: int) -> None:
        self.progressed.emit((done, total))

    def slow_down(self) -> None:
        """After a loss. Clean replies wear it off again."""
        self._extra_gap = min(_MOST_EXTRA_GAP, max(0.002, self._extra_gap * 2))

    def fail(self, reason: str) -> None:
        """End the wait in progress, and refuse whatever follows."""
        if self._failure is None:
            self._failure = reason
            self._disconnect()
        if self._exchange:
            self._exchange.news.set()

    def stop_waiting(self) -> None:
        """No further request will be made, so replies still under way do not matter."""
        self._exchange, self._free_at = None, self._drained_at - LINGER_SECONDS

    @property
    def seconds_until_quiet(self) -> float:
        """Until the device is ready again, and no reply to us can still come."""
        in_flight = self._exchange and not self._exchange.done
        return max(0.0, self._free_at - self._now()) + self._timing.timeout / 2 * bool(in_flight)

    async def drain(self) -> None:
        await asyncio.sleep(max(0.0, self._drained_at - self._now()))

    async def outlast_echoes(self) -> None:
        """After this, what has the very bytes that we sent is the device's own."""
        await self.drain()
        if not self._echo.echoes:
            self._echo.clear()

    async def confirm(self) -> None:
        """Raise if what was sent since the last reply went to a MIDI system that has died."""
        if self._is_unconfirmed:
            self._is_unconfirmed = False
            await self._output.hub.backend.check()

    def _refuse_if_dropped(self, message: bytes) -> None:
        if self._largest and len(message) > self._largest:
            raise only_short_messages(self._output.name, len(message), self._largest)

    def _expect_stragglers(self, seconds: float) -> None:
        """Replies to repeated requests must not be taken for answers to the next one."""
        self._free_at = self._now() + seconds

    async def _transmit(self, message: bytes, pause: float) -> None:
        if self._exchange:
            # Its caller was cancelled; let its reply pass.
            await self._wait(self._exchange)
            self._exchange = None
        if (delay := self._free_at - self._now()) > 0:
            await asyncio.sleep(delay)
        if self._failure:
            raise DeviceError(self._failure)
        self._output.send(message)
        self._echo.sent(message)
        self._free_at = self._now() + len(message) * self._byte_seconds + pause + self._extra_gap

    async def _wait(self, exchange: _Exchange) -> None:
        """Until done or silent. Only parts of the reply extend the wait, and not for ever."""
        start = max(self._now(), self._free_at)
        deadline, limit = start + exchange.timeout, start + 10 * exchange.timeout
        with suppress(TimeoutError):
            while not (exchange.done or exchange.ask_again or self._failure):
                exchange.news.clear()
                async with asyncio.timeout_at(min(deadline, limit)):
                    await exchange.news.wait()
                deadline = self._now() + exchange.timeout
        if self._failure:
            raise DeviceError(self._failure)

    def _receive(self, message: bytes) -> None:
        exchange = self._exchange if self._exchange and not self._exchange.done else None
        if not exchange and self._now() > self._free_at + _LATEST_ECHO_SECONDS:
            # The panel may well set a value that we once sent.
            self._echo.clear()
        if exchange and message == exchange.request:
            self._echo.echoes = exchange.echoed = True
            self._echo.passed(message)
        elif self._echo.may_be_echo(message):
            if exchange and exchange.accept(message):
                exchange.suspects += 1
                exchange.ask_again = not self._echo.echoes
                exchange.news.set()
        elif exchange and exchange.accept(message):
            if not (exchange.echoed or exchange.messages):
                self._echo.passed(exchange.request)
            exchange.messages.append(message)
            exchange.done = exchange.complete(exchange.messages)
            exchange.news.set()
        else:
            if exchange and message[0] == 0xF0:
                exchange.strays += 1
                exchange.empty += len(message) == 2
            self.unasked.emit(message)

    def _silence(self, exchange: _Exchange, cut_off: bool) -> NoReplyError:
        if exchange.empty:
            seen = "Empty SysEx arrived: the MIDI interface drops its content. Try another one."
        elif exchange.messages or cut_off:
            seen = "Its reply was incomplete; the interface or driver may lose long SysEx."
        elif exchange.strays:
            seen = f"{count(exchange.strays, 'unrecognised SysEx message')} arrived instead."
        elif exchange.echoed:
            seen = "Only our own request came back: the port is a loopback, or thru is on."
        else:
            seen = "Nothing arrived; check its power and cables."
        return NoReplyError(
            f"{self._name} does not answer on {self._source.name!r}. {seen}",
            only_echo=exchange.echoed and not exchange.messages,
        )
