"""Finds which pairs of ports some models answer on, with one sweep for all of them."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from contextlib import AsyncExitStack, suppress
from dataclasses import dataclass, field
from functools import partial

from knobdeck.devices.connection import Found
from knobdeck.devices.port_hints import named_ports
from knobdeck.midi.hub import Hub
from knobdeck.midi.limits import longest_stall
from knobdeck.midi.link import LINGER_SECONDS
from knobdeck.midi.names import likeness
from knobdeck.midi.ports import PortList, joined
from knobdeck.studio.probing import PROBE_SECONDS, Answers
from knobdeck.support.tasks import all_finished
from protocols.catalog import Entry
from protocols.kit.errors import DeviceError, KnobdeckError
from protocols.kit.finding import is_identity_reply

_ROUNDS = 2
_ROUNDS_IF_EXPECTED = 6
# Each open port takes one of the 64 ALSA clients that all programs together may have.
_MOST_INPUTS, _MOST_OUTPUTS = 24, 8
_GATHERING_SECONDS = 0.15
# With many outputs a round is long, so the second begins early. Answers to the first still count.
_REPEAT_AFTER = 1 / 3


@dataclass(eq=False)
class Search:
    """One model's part in a sweep."""

    entry: Entry
    ports: PortList
    take: Callable[["Search"], Awaitable[object]]
    """Called at the end, while the ports are still open."""
    seconds: float = PROBE_SECONDS
    found: list[Found] = field(default_factory=list)
    refused: list[KnobdeckError] = field(default_factory=list)
    """Ports that would not open."""
    echoing: set[str] = field(default_factory=set)
    """Inputs on which the probe itself came back."""
    stranger: bytes = b""
    """An identity reply that is not this model's."""


class Sweep:
    """Models that are ready together are probed together; one that is late gets the next turn."""

    def __init__(self, hub: Hub, expected: int = 1) -> None:
        self._hub, self._absent = hub, expected
        self._waiting: list[Search] = []
        self._all_here, self._turn = asyncio.Event(), asyncio.Lock()

    async def join(self, search: Search) -> None:
        self._waiting.append(search)
        self._absent -= 1
        if self._absent <= 0:
            self._all_here.set()
        async with self._turn:
            if search in self._waiting:
                with suppress(TimeoutError):
                    async with asyncio.timeout(_GATHERING_SECONDS):
                        await self._all_here.wait()
                searches, self._waiting = self._waiting, []
                async with AsyncExitStack() as held:
                    await _Prober(self._hub, searches, held).run()


def _in_groups(ports: Sequence[str], size: int) -> list[Sequence[str]]:
    return [ports[start : start + size] for start in range(0, len(ports), size)]


class _Prober:
    def __init__(self, hub: Hub, searches: list[Search], held: AsyncExitStack) -> None:
        self._hub, self._searches, self._held = hub, searches, held
        self._inputs, self._outputs = joined(*(search.ports for search in searches))
        self._outputs_stay_open = len(self._outputs) <= _MOST_OUTPUTS
        self._answers = Answers()
        self._slowest = 0.0

    async def run(self) -> None:
        for port in self._outputs if self._outputs_stay_open else ():
            await self._send(self._held, port)
        for inputs in _in_groups(self._inputs, _MOST_INPUTS):
            if self._outputs:
                await self._listen_on(inputs)
        for search in self._searches:
            await self._pair(search)
        if not any(search.found for search in self._searches):
            try:
                await self._hub.backend.check()
            except DeviceError as error:
                for search in self._searches:
                    search.refused.insert(0, error)
        await all_finished(search.take(search) for search in self._searches)

    def _refuse(self, side: int, port: str, error: DeviceError) -> None:
        for search in self._searches:
            if port in search.ports[side]:
                search.refused.append(error)

    def _hear(self, port: str, message: bytes) -> None:
        for search in self._searches:
            if port in search.ports.inputs:
                self._answers.hear(search.entry, port, message)
                if message == search.entry.probe:
                    search.echoing.add(port)
                elif is_identity_reply(message) and not search.entry.may_answer(message):
                    search.stranger = message

    def _outputs_of(self, search: Search) -> list[str]:
        return [port for port in search.ports.outputs if port in self._outputs]

    async def _send(self, stack: AsyncExitStack, port: str, *probes: bytes) -> None:
        """The port stays open until `stack` ends."""
        try:
            output = await stack.enter_async_context(self._hub.output(port))
            for probe in probes:
                output.send(probe)
        except DeviceError as error:
            self._refuse(1, port, error)
            self._outputs = tuple(other for other in self._outputs if other != port)

    async def _probe(self, searches: Sequence[Search], outputs: Sequence[str]) -> None:
        wanted = [p for p in outputs if any(p in self._outputs_of(each) for each in searches)]
        for group in _in_groups(wanted, _MOST_OUTPUTS):
            async with AsyncExitStack() as stack:
                for port in group:
                    probes = (each.entry.probe for each in searches if port in each.ports.outputs)
                    await self._send(stack, port, *dict.fromkeys(probes))
                if not self._outputs_stay_open:
                    await asyncio.sleep(LINGER_SECONDS)

    async def _listen_on(self, inputs: Sequence[str]) -> None:
        """Those that answer stay open."""
        async with AsyncExitStack() as stack:
            opened: dict[str, AsyncExitStack] = {}
            for port in inputs:
                own = await stack.enter_async_context(AsyncExitStack())
                try:
                    await own.enter_async_context(self._hub.input(port, partial(self._hear, port)))
                    opened[port] = own
                except DeviceError as error:
                    self._refuse(0, port, error)
            await self._ask_everywhere(set(opened))
            for port, own in opened.items():
                if any(port in heard for heard in self._answers.identities.values()):
                    await self._held.enter_async_context(own.pop_all())

    async def _ask_everywhere(self, inputs: set[str]) -> None:
        """On all outputs at once, so that silent ports cost one wait between them."""

        def answered(search: Search) -> int:
            return len(inputs & self._answers.identities[search.entry].keys())

        def may_come(search: Search) -> bool:
            sides = (inputs.intersection(search.ports.inputs), self._outputs_of(search))
            return answered(search) < min(map(len, sides))

        def is_worth_asking(search: Search, done: int) -> bool:
            # Where ports bear the model's name, a busy machine is likelier than no device.
            is_expected = not answered(search) and named_ports(search.entry, search.ports).inputs
            patient = max(
                _ROUNDS_IF_EXPECTED, longest_stall(self._hub.backend.api) / search.seconds
            )
            return may_come(search) and done < (patient if is_expected else _ROUNDS)

        now = asyncio.get_running_loop().time
        start, done = now(), 0
        while asking := [search for search in self._searches if is_worth_asking(search, done)]:
            send = partial(self._probe, asking, self._outputs)
            seconds = max(search.seconds for search in asking)
            if done or self._outputs_stay_open:
                # Outputs that are closed again have lingered, which is part of the wait.
                left = seconds - LINGER_SECONDS * (not self._outputs_stay_open)
                await self._answers.ask(send, lambda: not any(map(may_come, asking)), left)
            else:
                await send()
                left = start + seconds * _REPEAT_AFTER - now()
                await self._answers.wait(lambda: not any(map(may_come, asking)), max(left, 0))
            done += 1
        self._slowest = max(self._slowest, self._answers.latest_at - start)

    async def _leads_to(self, entry: Entry, output: str, source: str, seconds: float) -> bool:
        async with AsyncExitStack() as stack:
            send = partial(self._send, stack, output, entry.probe)
            return await self._answers.come_thrice(entry, source, send, seconds)

    async def _pair(self, search: Search) -> None:
        entry, outputs = search.entry, self._outputs_of(search)
        identities, is_plain = dict(self._answers.identities[entry]), len(outputs) == 1
        seconds = max(search.seconds, 2 * self._slowest)
        likeliest = {
            port: max((likeness(port, o) for o in outputs), default=()) for port in identities
        }
        for source in sorted(identities, key=likeliest.__getitem__, reverse=True):
            for output in sorted(outputs, key=partial(likeness, source), reverse=True):
                if is_plain or await self._leads_to(entry, output, source, seconds):
                    search.found.append(Found(entry.model, source, output, identities[source]))
                    outputs.remove(output)
                    break
        search.found.sort(key=lambda found: search.ports.inputs.index(found.input))
