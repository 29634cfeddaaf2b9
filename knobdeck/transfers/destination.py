"""Which devices a raw transfer concerns. Only the models that may be meant are looked for."""

from collections.abc import Iterable

from knobdeck.devices.device import Device
from knobdeck.devices.port_hints import models_named_by
from knobdeck.midi.ports import find
from knobdeck.sharing.custody import DeviceBusyError
from knobdeck.studio.studio import Studio
from knobdeck.transfers.shipment import Shipment
from protocols.catalog import MODELS
from protocols.kit.errors import DeviceError, UsageError
from protocols.kit.model import Model


def devices_on(studio: Studio, port: str, direction: str = "output") -> list[Device]:
    """Several may share a DIN cable, and a USB device may take messages on any of its ports."""

    def is_on_it(device: Device) -> bool:
        own, other = device.output, device.input
        own, other = (own, other) if direction == "output" else (other, own)
        # An input and an output may share a name, and still be sockets with different cables.
        return bool(find(port, [own])) or (
            device.presence.has_port(port) and not find(port, [other])
        )

    return [device for device in studio.devices if device.online and is_on_it(device)]


async def look_for(studio: Studio, models: Iterable[Model]) -> None:
    """Connects all their units. It is no error if there are none, or several."""
    names: list[str] = []
    for model in models:
        own = (each.name for each in studio.config.devices.values() if each.entry.id == model.id)
        names += own if model.kinds else [model.id]
    for name in names:
        try:
            await studio.connect(name)
        except DeviceBusyError:
            raise
        except (DeviceError, UsageError):
            continue


async def find_devices_on(studio: Studio, port: str, shipment: Shipment) -> list[Device]:
    """Messages that no model knows cause no probe."""
    knowing = {model for parcel in shipment.parcels for model in parcel.meanings}
    configured = {config.entry.id for config in studio.config.devices.values() if config.output}
    named = models_named_by(port) if knowing else []
    anywhere = sorted(
        (m for m in knowing if m.ports.din or m.id in configured), key=MODELS.position
    )
    await look_for(studio, dict.fromkeys(named + anywhere))
    # A unit on USB ends the search for its model, but a second one may be behind this socket.
    if not devices_on(studio, port) and any(
        d.model in anywhere and not d.model.kinds for d in studio.devices
    ):
        await studio.scan()
    return devices_on(studio, port)
