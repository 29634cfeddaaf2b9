"""The machine's own MIDI system, through python-rtmidi, which is imported only when needed."""

import asyncio
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar

from knobdeck.midi import system_errors as diagnosis
from knobdeck.midi.handles import MOST_WAITING, Deliver, OpenInput, OpenOutput, OpenPort
from knobdeck.midi.jack import Poller, has_missed_a_departure
from knobdeck.midi.limits import bridge_limit, system_limit
from knobdeck.midi.ports import Port, PortList, find, identify, identity_of
from knobdeck.support.tasks import uninterrupted
from protocols.kit.errors import DeviceError, UsageError

T = TypeVar("T")
CLIENT = "knobdeck"
_CALLBACK_SECONDS = 0.01
_OPENING_ATTEMPTS = 3
_NO_SUCH_PORT = 99_999
API_CONSTANTS = {
    "alsa": "API_LINUX_ALSA",
    "coremidi": "API_MACOSX_CORE",
    "winmm": "API_WINDOWS_MM",
    "jack": "API_UNIX_JACK",
}


class SystemBackend:
    """Every call that may block runs on one worker thread, and `deliver` on the event loop.

    Failures are DeviceErrors. Only WinMM hands over parts of a SysEx; elsewhere nothing is seen
    of one before its F7.
    """

    def __init__(self, api: str | None = None) -> None:
        self.api = api or ""
        """One of APIS, at the latest once the ports have been listed."""
        self.poller = Poller()
        self.open_ports: set[OpenPort] = set()
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="midi")
        self._listers: dict[str, Any] = {}
        self._rtmidi: Any = None

    @property
    def name(self) -> str:
        return self.api

    async def call(self, work: Callable[[], T]) -> T:
        # A port that was opened for a caller who has gone would never be closed.
        return await uninterrupted(asyncio.get_running_loop().run_in_executor(self._thread, work))

    def call_back(self, loop: asyncio.AbstractEventLoop, work: Callable[[], None]) -> None:
        with suppress(RuntimeError):
            loop.call_soon_threadsafe(work)

    def let_other_threads_finish(self) -> None:
        time.sleep(_CALLBACK_SECONDS)

    async def list_ports(self) -> PortList:
        return await self.call(self._list_ports)

    async def open_input(self, port: str, deliver: Deliver, virtual_client: str = "") -> OpenInput:
        source = OpenInput(self, port, deliver)
        await self._open("MidiIn", source, virtual_client)
        if self.api == "jack":
            self.poller.add(source.poll)
        return source

    async def open_output(self, port: str, virtual_client: str = "") -> OpenOutput:
        await self._open("MidiOut", output := OpenOutput(self, port), virtual_client)
        return output

    async def send_in_pieces(self, handle: Any, port: str, message: bytes) -> None:
        from knobdeck.midi.alsa_pieces import send_in_pieces

        own = identity_of(port, self.api)
        await asyncio.to_thread(
            send_in_pieces, self._rtmidi, int(own.client), int(own.number), message
        )

    def await_owner(self, port: str, area_kind: str) -> None:
        """Somebody has been asked to press buttons. Only an emulator's owner hears of it here."""

    def catch_up(self) -> None:
        """Deliver at once whatever has arrived."""
        self.poller.hurry()

    def listen_closely(self) -> None:
        """Spend processor time so that what comes unasked after a silence is not noticed late."""
        self.poller.never_idle()

    def largest_message(self, port: str) -> int | None:
        """The most bytes that are not certainly dropped on this output, if a limit is known."""
        return bridge_limit(port) or system_limit(port, self.api)

    async def check(self) -> None:
        """Raise if the MIDI system has died. What was sent before is in its hands on return."""
        for port in list(self.open_ports):
            await port.flush()
        await self.check_server()

    async def check_server(self) -> None:
        if self.api == "jack":
            await self.call(self._be_ready)

    async def close(self) -> None:
        if self._listers:
            await self.call(self._stop)
        self._thread.shutdown(wait=False)

    def _load_library(self) -> Any:
        try:
            import rtmidi
        except (ImportError, OSError) as error:
            raise diagnosis.missing_library(error) from error
        return rtmidi

    def _stop(self) -> None:
        while self._listers:
            self._listers.popitem()[1].delete()

    def _make(self, kind: str, api: str, client: str = CLIENT) -> Any:
        queue = {"queue_size_limit": MOST_WAITING} if (kind, api) == ("MidiIn", "jack") else {}
        number = getattr(self._rtmidi, API_CONSTANTS[api])
        try:
            return getattr(self._rtmidi, kind)(number, client, **queue)
        except Exception as error:
            raise _failure(api, error) from error

    def _start(self) -> None:
        """Make the two clients that list ports for as long as we run."""
        self._rtmidi = rtmidi = self._load_library()
        built = rtmidi.get_compiled_api()
        apis = [api for api, name in API_CONSTANTS.items() if getattr(rtmidi, name) in built]
        if self.api and self.api not in apis:
            raise UsageError(f"This MIDI library has no {self.api}, only: {', '.join(apis)}.")
        failures = []
        for api in [self.api] if self.api else apis:
            try:
                self._make_listers(api)
            except Exception as error:
                self._stop()
                failures.append(error if isinstance(error, DeviceError) else _failure(api, error))
            else:
                self.api = api
                return
        raise failures[0] if failures else diagnosis.missing_library(Exception("no MIDI support"))

    def _make_listers(self, api: str) -> None:
        for _ in range(_OPENING_ATTEMPTS):
            # With its last client, JACK's library forgets all that it knew.
            self._stop()
            for kind in ("MidiIn", "MidiOut"):
                self._listers[kind] = self._make(kind, api)
                # JACK may report a missing server only when it is first asked something.
                self._listers[kind].get_port_count()
            if not (api == "jack" and has_missed_a_departure()):
                return

    def _be_ready(self) -> None:
        if not self._listers:
            self._start()
        elif self.api == "jack":
            self._check_jack()

    def _check_jack(self) -> None:
        """Listings go on as if a dead server lived, and the next new client then frees all the old.

        Using one of those would crash the process, so they are given up first.
        """
        # Not the other one: an output reads past the end of the list for such a number.
        lister = self._listers["MidiIn"]
        try:
            # This asks the server for a port of our own, and then finds nothing to connect it to.
            lister.open_port(_NO_SUCH_PORT, CLIENT)
        except self._rtmidi.SystemError:
            for port in self.open_ports:
                port.failure = diagnosis.jack_is_down()
            self.let_other_threads_finish()
            for port in list(self.open_ports):
                port.release()
            self._stop()
            raise diagnosis.jack_is_down() from None
        except self._rtmidi.RtMidiError:
            pass
        lister.close_port()

    def _list_ports(self) -> PortList:
        if not self._listers:
            self._start()
        sides = map(self._ports_of, self._listers.values())
        return PortList(*(tuple(filter(_is_foreign, side)) for side in sides))

    def _ports_of(self, handle: Any) -> list[Port]:
        names = []
        for index in range(handle.get_port_count()):
            try:
                # RtMidi gives UTF-8 everywhere, whatever python-rtmidi assumes.
                names.append(handle.get_port_name(index, encoding="utf-8") or "")
            except Exception:
                # It went away while they were being listed.
                names.append("")
        return identify(names, self.api)

    async def _open(self, kind: str, port: OpenPort, virtual_client: str) -> None:
        def work() -> None:
            for _ in range(_OPENING_ATTEMPTS):
                self._be_ready()
                try:
                    handle = self._make(kind, self.api, virtual_client or CLIENT)
                except DeviceError as error:
                    if self.api != "jack":
                        raise
                    # The server has just answered, so it is not down.
                    problem = f"does not open: JACK refuses another client ({error.__cause__})"
                    continue
                problem = "went away while it was being opened"
                try:
                    port.start(handle)
                    if virtual_client:
                        handle.open_virtual_port(port.name)
                    if virtual_client or self._connect(handle, port.name):
                        return
                except Exception as error:
                    port.release()
                    raise diagnosis.port_is_busy(port.name, self.api, error) from error
                port.release()
            raise DeviceError(f"{port.name!r} {problem}.")

        try:
            await self.call(work)
        except asyncio.CancelledError:
            await port.close()
            raise

    def _connect(self, handle: Any, wanted: str) -> bool:
        """Ports open by position, and positions shift when any program opens or closes one."""
        ports: list[str] = list(self._ports_of(handle))
        if (port := find(wanted, ports)) is None:
            return False
        index = ports.index(port)
        handle.open_port(index, CLIENT)
        return self._ports_of(handle)[index : index + 1] == [port]


def _is_foreign(port: Port) -> bool:
    """A bridge shows the ports of another knobdeck too."""
    label = port.identity.label
    is_ours = label == CLIENT or (label.startswith(CLIENT) and f":{CLIENT}" in label)
    return bool(label) and not is_ours


def _failure(api: str, error: Exception) -> DeviceError:
    if api == "alsa":
        return diagnosis.alsa_failure(error)
    return diagnosis.jack_is_down() if api == "jack" else DeviceError(f"{api} failed: {error}")
