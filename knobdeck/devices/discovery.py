"""Finds which pair of ports a model answers on."""

import asyncio
import re
from collections.abc import AsyncIterator, Iterable, Sequence
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from knobdeck.midi.backend import PortList
from knobdeck.midi.hub import Hub, SharedOutput
from knobdeck.midi.names import likeness
from protocols.driver import Identity
from protocols.errors import DeviceError, KnobdeckError
from protocols.model import Model

PROBE_SECONDS = 0.3
_ROUNDS = 2
_ROUNDS_IF_EXPECTED = 6
_MOST_STALLS, _STALLED = 10, 1.25


class Found(NamedTuple):
    model: Model
    input: str
    output: str
    identity: Identity


@dataclass
class Search:
    found: list[Found] = field(default_factory=list)
    refused: list[KnobdeckError] = field(default_factory=list)
    """Ports that would not open."""
    echoing: set[str] = field(default_factory=set)
    """Inputs on which the probe itself came back."""


def _matching(pattern: str, ports: Iterable[str]) -> tuple[str, ...]:
    return tuple(port for port in ports if re.search(pattern, port, re.IGNORECASE))


def named_ports(model: Model, ports: PortList) -> PortList:
    """The ports that bear the model's name, narrowed to its editor ports where those show."""
    if model.ports.name is None:
        return PortList()
    inputs, outputs = (_matching(model.ports.name, side) for side in (ports.inputs, ports.outputs))
    return PortList(
        _matching(model.ports.listen, inputs) or inputs,
        _matching(model.ports.send, outputs) or outputs,
    )


def without(ports: PortList, *taken: PortList) -> PortList:
    return PortList(
        tuple(port for port in ports.inputs if not any(port in some.inputs for some in taken)),
        tuple(port for port in ports.outputs if not any(port in some.outputs for some in taken)),
    )


def socket_ports(models: Iterable[Model], ports: PortList) -> PortList:
    """The ports that may lead to a DIN cable."""
    through = PortList(
        *(_matching("^Midi Through", side) for side in (ports.inputs, ports.outputs))
    )
    return without(ports, through, *(named_ports(model, ports) for model in models))


class _Prober:
    def __init__(self, model: Model, seconds: float) -> None:
        self.result = Search()
        self.outputs: dict[str, SharedOutput] = {}
        self._model, self._seconds = model, seconds
        self._answers: dict[str, Identity] = {}
        self._answered = asyncio.Event()
        self._now = asyncio.get_running_loop().time
        self._last_answer = 0.0

    def hear(self, port: str, message: bytes) -> None:
        if message == self._model.probe:
            self.result.echoing.add(port)
        elif identity := self._model.identify(message):
            self._answers[port], self._last_answer = identity, self._now()
            self._answered.set()

    async def _probe(self, outputs: Sequence[str], awaited: Sequence[str], enough: int) -> bool:
        """Whether `enough` of the awaited inputs answered in time.

        While JACK opens a port, python-rtmidi can stop the whole process for a second. A wait
        that ended late says nothing about the device, and is done again.
        """
        for _ in range(_MOST_STALLS):
            start = self._now()
            if await self._ask(outputs, awaited, enough):
                return True
            if self._now() - start < _STALLED * self._seconds:
                break
        return False

    async def _ask(self, outputs: Sequence[str], awaited: Sequence[str], enough: int) -> bool:
        for name in outputs:
            with suppress(DeviceError):
                self.outputs[name].send(self._model.probe)
        with suppress(TimeoutError):
            async with asyncio.timeout(self._seconds):
                while len(self._answers.keys() & awaited) < enough:
                    self._answered.clear()
                    await self._answered.wait()
                return True
        return False

    async def run(self, inputs: Sequence[str], is_expected: bool) -> None:
        # All outputs at once first, so that silent ports cost one wait between them.
        outputs, start = list(self.outputs), self._now()
        for done in range(1, (_ROUNDS_IF_EXPECTED if is_expected else _ROUNDS) + 1):
            have_all = await self._probe(outputs, inputs, min(len(inputs), len(outputs)))
            if have_all or (self._answers and done >= _ROUNDS):
                break
        answers = dict(self._answers)
        self._seconds = max(self._seconds, 2 * (self._last_answer - start))
        for source in sorted(answers, key=lambda port: max(likeness(port, o) for o in outputs))[
            ::-1
        ]:
            for output in sorted(outputs, key=partial(likeness, source), reverse=True):
                if len(self.outputs) == 1 or await self._is_pair(source, output):
                    self.result.found.append(Found(self._model, source, output, answers[source]))
                    outputs.remove(output)
                    break
        self.result.found.sort(key=lambda found: inputs.index(found.input))

    async def _is_pair(self, source: str, output: str) -> bool:
        """One answer may be a late one to an earlier probe; three in a row are not."""
        answered = missed = 0
        while answered < _ROUNDS + 1 and missed < 2:
            self._answers.pop(source, None)
            if await self._probe([output], [source], 1):
                answered += 1
            else:
                missed += 1
        return answered > _ROUNDS


@asynccontextmanager
async def search(
    hub: Hub, model: Model, ports: PortList, seconds: float = PROBE_SECONDS
) -> AsyncIterator[Search]:
    """The ports stay open inside the block, so that connecting does not open them again.

    Where they bear the model's name, a busy machine is likelier than no device: it tries longer.
    """
    prober = _Prober(model, seconds)
    async with AsyncExitStack() as stack:
        inputs = []
        for name in ports.outputs if ports.inputs else ():
            try:
                prober.outputs[name] = await stack.enter_async_context(hub.output(name))
            except DeviceError as error:
                prober.result.refused.append(error)
        for name in ports.inputs if prober.outputs else ():
            try:
                await stack.enter_async_context(hub.input(name, partial(prober.hear, name)))
                inputs.append(name)
            except DeviceError as error:
                prober.result.refused.append(error)
        if inputs:
            await prober.run(inputs, is_expected=bool(named_ports(model, ports).inputs))
        yield prober.result
