"""Which ports may lead to a model, going by their names."""

from knobdeck.midi.ports import PortList, matching, without
from protocols.catalog import MODELS, Entry
from protocols.catalog.unsupported import UNSUPPORTED, Unsupported
from protocols.kit.errors import UsageError, an
from protocols.kit.model import Model


def _both_sides(pattern: str | None, ports: PortList) -> PortList:
    return PortList() if pattern is None else PortList(*(matching(pattern, s) for s in ports))


def bears_name(model: Model | Entry | Unsupported, port: str) -> bool:
    return bool(_both_sides(model.ports.name, PortList((port,))).inputs)


def models_named_by(port: str) -> list[Model]:
    return [entry.model for entry in MODELS.entries if bears_name(entry, port)]


def named_ports(model: Model | Entry, ports: PortList) -> PortList:
    """The ports that bear the model's name, narrowed to its editor ports where those show."""
    inputs, outputs = _both_sides(model.ports.name, ports)
    return PortList(
        matching(model.ports.listen, inputs) or inputs,
        matching(model.ports.send, outputs) or outputs,
    )


def socket_ports(ports: PortList) -> PortList:
    """The ports that may lead to a DIN cable. A USB device's own get no probe but its own."""
    hints = [*(entry.ports for entry in MODELS.entries), *(each.ports for each in UNSUPPORTED)]
    usb = [(each, _both_sides(each.name, ports)) for each in hints]
    own = (without(named, _both_sides(each.sockets, named)) for each, named in usb if any(named))
    return without(ports, _both_sides("^Midi Through", ports), *own)


def unsupported_among(ports: PortList) -> dict[Unsupported, PortList]:
    """The models that are known by name only, each with its ports."""
    named = {each: _both_sides(each.ports.name, ports) for each in UNSUPPORTED}
    return {model: own for model, own in named.items() if all(own)}


def check_not_anothers(entry: Entry, port: str) -> None:
    """For a port given by hand. A DIN model may sit behind any device."""
    if entry.ports.din or bears_name(entry, port) or any(socket_ports(PortList((port,)))):
        return
    known: list[Entry | Unsupported] = [*MODELS.entries, *UNSUPPORTED]
    for other in known:
        if other.maker == entry.maker and bears_name(other, port):
            raise UsageError(
                f"{port!r} is the port of {an(other.name)}, whose settings lie elsewhere than "
                f"those of {an(entry.name)}."
            )
