"""The CCs and NRPNs that a panel sends, and those CCs that can set a value exactly."""

from collections.abc import Sequence

from protocols.kit.parameters import Field, Image, Parameter
from protocols.kit.values import Scale
from protocols.korg.logue.scales import TEN_BITS
from protocols.korg.logue.synth import Logue

_LOW_BITS, _NRPN, _NRPN_VALUE = 63, 98, 6
_SWITCH_PLACES = {2: (0, 127), 3: (0, 64, 127), 4: (0, 42, 84, 127)}
_NAME_NRPNS = range(1, 13)
_FIRST_USER_TUNING = 112


def _raws(parameter: Parameter) -> Sequence[int]:
    assert isinstance(parameter.type, Scale)
    return parameter.type.raws


class Controllers:
    def __init__(self, synth: Logue) -> None:
        self._synth, self._by_cc = synth, dict[int, list[Parameter]]()
        for parameter in synth.program:
            if parameter.cc is not None:
                self._by_cc.setdefault(parameter.cc, []).append(parameter)
        # A shared CC would change another value if the panel had switched its mode unheard.
        self._exact = {
            first.field: (cc, _raws(first))
            for cc, (first, *others) in self._by_cc.items()
            if not others and cc not in synth.doubtful_ccs
            and len(_raws(first)) <= (len(TEN_BITS) if synth.is_xd else 128)
        }  # fmt: skip
        self._low_bits, self._nrpn = 0, -1

    def setting(self, field: Field, raw: int) -> list[tuple[int, int]]:
        """Controllers with their values; none where they would only come near."""
        cc, raws = self._exact.get(field, (0, ()))
        if raw not in raws:
            return []
        if len(raws) > 128:
            return [(_LOW_BITS, raw & 7), (cc, raw >> 3)]
        if places := _SWITCH_PLACES.get(len(raws)):
            return [(cc, places[raws.index(raw)])]
        return [(cc, (128 * raws.index(raw) + 64) // len(raws))]

    def heard(self, cc: int, value: int, playing: Image) -> dict[Field, int]:
        """What the panel has changed, given what was playing."""
        if self._synth.is_xd and cc == _LOW_BITS:
            self._low_bits = value & 7
            return {}
        if self._synth.is_xd and cc == _NRPN:
            self._nrpn = value
            return {}
        fine, self._low_bits = value << 3 | self._low_bits, 0
        if cc == _NRPN_VALUE:
            return self._heard_nrpn(value, fine)
        for parameter in self._by_cc.get(cc, ()):
            mode, chosen = self._synth.chosen_by.get(parameter.id, ("", 0))
            if mode and self._synth.program.by_id[mode].raw(playing) != chosen:
                continue
            if len(raws := _raws(parameter)) <= 128:
                return {parameter.field: raws[value * len(raws) // 128]}
            is_at_its_end = value == 127 and not self._synth.is_xd
            return {parameter.field: raws[-1] if is_at_its_end else fine}
        return {}

    def _heard_nrpn(self, value: int, fine: int) -> dict[Field, int]:
        if self._nrpn in _NAME_NRPNS:
            return {Field(3 + self._nrpn, bits=8): value}
        if not (parameter := self._synth.program.by_id.get(self._synth.nrpns.get(self._nrpn, ""))):
            return {}
        raws = _raws(parameter)
        if parameter.id == "level":
            value += raws[0]
        elif parameter.id == "micro_tuning" and value >= _FIRST_USER_TUNING:
            value += 128 - _FIRST_USER_TUNING
        elif len(raws) > 128:
            value = fine
        return {parameter.field: value} if value in raws else {}
