"""Asks the person at a unit to send what no request can fetch, and waits for it."""

import asyncio
from collections.abc import Callable, Sequence

from knobdeck.support.signals import Signal
from protocols.kit.driver import Arrived, Event
from protocols.kit.errors import DeviceError
from protocols.kit.parameters import Image

UNATTENDED_SECONDS, ATTENDED_SECONDS = 60.0, 600.0


class Owner:
    def __init__(self) -> None:
        self.told: Signal[str] = Signal()
        self.request = ""
        """What to press, as last `told`. Empty once the wait is over."""
        self.awaited: Signal[str] = Signal()
        """The kind of area, for the owner of an emulator."""
        self.warned: Signal[str] = Signal()
        """What a dump has brought to light."""
        self.is_there = False
        """Somebody is known to be watching, so the wait is longer."""
        self.is_spared = False
        """Reads make do with a copy, where there is one."""
        self.shares_input = False
        """With a unit whose messages look the same. Only what is waited for is then its own."""
        self._arrivals: asyncio.Queue[Arrived | DeviceError] | None = None
        self._awaited_kind = ""

    def waits_for(self, event: Event) -> bool:
        return (
            bool(self._arrivals) and isinstance(event, Arrived) and event.kind == self._awaited_kind
        )

    def _tell(self, request: str) -> None:
        self.request = request
        self.told.emit(request)

    def hear(self, news: Arrived | DeviceError) -> None:
        if self._arrivals:
            self._arrivals.put_nowait(news)

    async def fetch(
        self, kind: str, what: str, press: str, waiting: Callable[[str], object]
    ) -> Sequence[Image]:
        """`what` is such as "the slots of the DX7"."""
        self._arrivals = arrivals = asyncio.Queue[Arrived | DeviceError]()
        self._awaited_kind = kind
        seconds = ATTENDED_SECONDS if self.is_there else UNATTENDED_SECONDS
        news = f"Waiting for {what}."
        try:
            async with asyncio.timeout(seconds):
                while True:
                    self._tell(f"{news} {press}")
                    waiting(f"Waiting for {what}")
                    self.awaited.emit(kind)
                    while isinstance(got := await arrivals.get(), Arrived) and got.kind != kind:
                        pass
                    if isinstance(got, DeviceError):
                        raise got
                    if got.images:
                        return got.images
                    news = "What arrived was damaged. Send it again."
        except TimeoutError:
            raise DeviceError(
                f"Nobody sent {what} in {seconds:g} s, and it answers no request. {press}"
            ) from None
        finally:
            self._arrivals = None
            self._tell("")
