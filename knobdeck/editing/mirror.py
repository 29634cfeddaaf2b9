"""What is known of a device's content. It follows the device's panel, and other processes."""

from knobdeck.devices.device import Device
from knobdeck.editing.audition import Audition
from knobdeck.editing.document import Document
from knobdeck.sharing.custody import ORIGIN
from knobdeck.support.signals import Signal
from protocols.kit.areas import Area
from protocols.kit.driver import Arrived, ButtonEvent, Event, PresetSelected, ValuesChanged
from protocols.kit.parameters import Image, differing


class Mirror:
    """Whatever it reads, the user's own edits stay on top."""

    def __init__(self, device: Device, audition: Audition) -> None:
        model = self._model = device.model
        first = model.working if model.working.readable else model.slots[0]
        self.documents = {first: Document(first)}
        self.settings = Document(model.globals)
        if not model.globals.readable:
            # They can be set all the same, so each has a stand-in that is not shown.
            self.settings.take(dict.fromkeys(model.globals.layout.addresses, 0))
            self.settings.absent = set(self.settings.image)
        self.known: dict[Area, Image] = {}
        self.origin: Area | None = None
        """The slot that the working preset last came from or went to."""
        self.first_tab = ""
        """The tab that `read_live_areas` reads before the others."""
        self.stale = True
        """The device may hold something other than what is shown."""
        self.is_replaced = False
        """Its working preset is another one altogether."""
        self.loading = self.was_away = False
        self.doubt = ""
        """Of a working preset that cannot be asked for: why what is shown may not be it."""
        self.changed: Signal[None] = Signal()
        self.notices: Signal[str] = Signal()
        self.replaced: Signal[Document] = Signal()
        """The panel has sent another preset in its place."""
        self._device, self._audition, self._was_online = device, audition, device.online
        self._changed_elsewhere: set[str] = set()
        self._has_just_written = False
        """How that ended is on show, and no advice may take its place."""
        device.events.connect(self._follow_panel)
        device.owner.warned.connect(self.notices.emit)
        device.presence.changed.connect(self._notice_connection)
        device.custody.changed_elsewhere.connect(self._changed_elsewhere.update)

    @property
    def working(self) -> Document | None:
        return self.documents.get(self._model.working)

    async def read_live_areas(self) -> None:
        """The working preset and the globals, tab by tab."""
        live = [document for document in (self.working, self.settings) if document]
        if self.working and not self._device.is_verified(self.working.area):
            self._assume(self.working)
        live = [document for document in live if self._device.is_verified(document.area)]
        unread = {tab: document for document in live for tab in document.area.layout.tabs}
        fresh: dict[Document, Image] = {document: {} for document in live}
        while unread:
            tab = self.first_tab if self.first_tab in unread else next(iter(unread))
            document = unread.pop(tab)
            fields = (p.field for p in document.area.layout if p.tab == tab)
            wanted = {at for where in fields for at in where.addresses}
            if document not in unread.values():
                wanted = set(document.area.layout.addresses)
            if wanted := wanted - fresh[document].keys():
                fresh[document] |= (image := await self._device.peek(document.area, wanted))
                self._take_read(document, image)

    def _assume(self, document: Document) -> None:
        """It shows the last that was seen or sent, or else a new preset, until the panel tells."""
        device, area = self._device, document.area
        if known := device.known(area):
            self.doubt = "as last seen" if self.doubt or not document.image else ""
            document.take(known)
        else:
            self.doubt = "a stand-in"
            document.take(area.layout.build() | document.image)
        if self.doubt and not self._has_just_written:
            self.invite(area, f"The {device.title} cannot be asked what it plays.")
        self._has_just_written = False
        self.changed.emit(None)

    def invite(self, area: Area, why: str) -> None:
        """Says what to press, and waits for nothing: whatever the panel sends is taken."""
        owner, press = self._device.owner, self._device.buttons_for(area)
        if press and owner.shares_input:
            remedy = " It shares its input, so it is heard only while its slots are read again."
            self.notices.emit(why + remedy * (area.kind == "slot"))
            return
        self.notices.emit(f"{why} {press}".strip())
        if press:
            owner.awaited.emit(area.kind)

    def _take_arrived(self, event: Arrived) -> None:
        title = self._device.title
        if not event.images:
            self.notices.emit(f"A dump from the {title} arrived damaged.")
        elif event.kind == "slot":
            for slot, image in zip(self._model.slots, event.images, strict=True):
                self.take_slot(slot, image)
            self.notices.emit(f"The {title} sent its {len(event.images)} slots.")
        elif self.working and (self.doubt or differing(event.images[0], self.working.image)):
            self._audition.keep()
            self.working.unsent.clear()
            self.working.reset(event.images[0])
            same = (a for a in self._model.slots if self.known.get(a) == event.images[0])
            self.doubt, self.origin = "", next(same, None)
            self.replaced.emit(self.working)
            self.notices.emit(f"The {title} sent the preset that it plays.")

    def unsaved_bytes(self, document: Document) -> Image:
        is_saved = document is self.settings or self._audition.explains(document)
        return document.edited_bytes(only_unsent=is_saved)

    def _take_read(self, document: Document, image: Image) -> None:
        """Unplugging may have cut the power. Edits that went with it wait to be sent again."""
        mine = self.unsaved_bytes(document) if self.was_away and not document.set_aside else {}
        document.take(image)
        if mine:
            document.unsent |= (lost := document.edits_towards(document.image | mine))
            document.apply(lost)
        self.changed.emit(None)

    def take_slot(self, area: Area, image: Image) -> None:
        """It has been read or written."""
        self.known[area] = image
        if (document := self.documents.get(area)) and image != document.stored:
            document.take_stored(image)
        if self.working and area is self.origin and not self._audition.original:
            self.working.stored = self.working.stored | image
        self.changed.emit(None)

    def forget(self) -> None:
        """Anything may have been written to the device."""
        self.known.clear()
        self._has_just_written = True
        self.origin, self.stale, self.is_replaced = None, True, True
        self.changed.emit(None)

    async def catch_up(self) -> None:
        """Read again what another process has changed."""
        self._device.custody.catch_up()
        if not self._changed_elsewhere:
            return
        async with self._device.operation():
            keys = set(self._changed_elsewhere)
            self._changed_elsewhere.clear()
            # The working preset in any case: what its panel said meanwhile was not believed.
            for document in [self.working, self.settings][: 1 + (self._model.globals.key in keys)]:
                if document and document.image and self._device.is_at_hand(document.area):
                    self._take_from_others(document, await self._device.peek(document.area))
            if ORIGIN in keys:
                keys.add(origin := self._device.custody.ledger.origin)
                self.origin = next((a for a in self._model.slots if a.key == origin), None)
                if self.working:
                    self.working.stored, self.working.tried = dict(self.working.edited), None
            for area in self._model.areas:
                if area.slot is not None and area.key in keys:
                    await self._catch_up_on(area)
        self.changed.emit(None)

    def _take_from_others(self, document: Document, image: Image) -> None:
        before = dict(document.image)
        document.take(image)
        moved = {at: document.image[at] for at in differing(document.image, before)}
        if document.set_aside:
            document.set_aside |= moved
        if moved and document is not self.settings:
            # Going back would now undo the other's change.
            self._audition.keep()

    async def _catch_up_on(self, slot: Area) -> None:
        was_known, is_open = self.known.pop(slot, None) is not None, slot in self.documents
        if not (slot.readable and self._device.is_at_hand(slot)):
            return
        if slot.read_by_recall and (self._device.read_only or not is_open):
            return
        if is_open or (slot is self.origin and self.working):
            self.take_slot(slot, (await self._device.read(slot)).image)
        elif was_known:
            await self.glance_at(slot)

    async def glance_at(self, slot: Area) -> None:
        """Read enough of it to describe it."""
        name = slot.layout.by_id.get("name")
        self.known[slot] = await self._device.peek(slot, name.addresses if name else None)
        self.changed.emit(None)

    def _notice_connection(self, _: object) -> None:
        if not self._device.online:
            self.stale = self.was_away = True
        if self._device.online != self._was_online:
            # Whatever was last said of it no longer holds.
            self._was_online = self._device.online
            self.notices.emit("")
        self.changed.emit(None)

    def _follow_panel(self, event: Event) -> None:
        if isinstance(event, ValuesChanged) and self.working and self.working.image:
            self.working.take_moved(event.image)
        elif isinstance(event, Arrived):
            self._take_arrived(event)
        elif isinstance(event, PresetSelected):
            self._audition.keep()
            self.stale = self.is_replaced = True
            self.origin = next((a for a in self._model.slots if a.slot == event.slot), None)
            chosen = self.origin.label if self.origin else "another preset"
            self.notices.emit(f"The panel of the {self._model.name} selected {chosen}.")
        elif isinstance(event, ButtonEvent) and event.pressed:
            self.notices.emit(f"{event.button} was pressed on the {self._model.name}.")
        self.changed.emit(None)
