"""Every model that knobdeck knows. A family's declarations load only when one is asked for."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from importlib import import_module

from protocols.errors import UsageError, suggest
from protocols.model import Model

_BUILT_IN = {
    "graphite49": "graphite.models:GRAPHITE49",
    "pocket-control": "pocket.models:POCKET_CONTROL",
    "se02": "se02.models:SE02",
    "minilab2": "arturia.minilab2:MINILAB2",
    "code25": "code.models:CODE25",
    "code49": "code.models:CODE49",
    "code61": "code.models:CODE61",
}


def _load(place: str) -> Model:
    module, name = place.split(":")
    model: Model = getattr(import_module(f"protocols.{module}"), name)
    return model


class _Models(Mapping[str, Model]):
    def __init__(self) -> None:
        self._models: dict[str, Model | Callable[[], Model]] = {
            model_id: partial(_load, place) for model_id, place in _BUILT_IN.items()
        }

    def __getitem__(self, model_id: str) -> Model:
        if not isinstance(model := self._models[model_id], Model):
            model = self._models[model_id] = model()
        return model

    def __contains__(self, model_id: object) -> bool:
        return model_id in self._models

    def __iter__(self) -> Iterator[str]:
        return iter(self._models)

    def __len__(self) -> int:
        return len(self._models)


MODELS = _Models()


def find_model(model_id: str) -> Model:
    if model := MODELS.get(model_id.strip().lower()):
        return model
    raise UsageError(
        f"Unknown model {model_id!r}.{suggest(model_id, MODELS)} Models: {', '.join(MODELS)}."
    )
