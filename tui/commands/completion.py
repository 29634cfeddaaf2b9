"""What the shell offers for devices, parameter ids and values."""

from collections.abc import Iterable
from contextlib import suppress

import typer

import knobdeck
from knobdeck import MODELS, KnobdeckError
from knobdeck.storage.config import Config, load_config
from knobdeck.support.folders import Folders


def _config() -> Config:
    with suppress(KnobdeckError):
        return load_config(Folders.standard().config_file)
    return Config()


def _starting(words: Iterable[str], start: str) -> list[str]:
    """Each as far as it was typed, or the shell would pass it over."""
    found = (word for word in dict.fromkeys(words) if word.startswith(start.lower()))
    return [start + word[len(start) :] for word in found]


def _model(context: typer.Context) -> "knobdeck.Model | None":
    named = (
        context.params.get("device") or context.params.get("model") or next(iter(context.args), "")
    )
    with suppress(KnobdeckError):
        return _config().model_of(named)
    return None


def models(incomplete: str) -> list[str]:
    return _starting(MODELS, incomplete)


def devices(incomplete: str) -> list[str]:
    kinds = (kind.id for entry in MODELS.entries for kind in entry.kinds)
    return _starting([*_config().devices, *MODELS, *kinds], incomplete)


def ids(context: typer.Context, incomplete: str) -> list[str]:
    from knobdeck.presets.assignments import ids_after

    model = _model(context)
    return _starting(ids_after(model, incomplete.lower()), incomplete) if model else []


def _labels(model: "knobdeck.Model", name: str) -> list[str]:
    """Dashes stand for spaces, and what a shell would want quoted is left out."""
    parameters = model.working.layout.matching(name) or model.globals.layout.matching(name)
    labels = (
        label
        for p in parameters[:1]
        if isinstance(p.type, knobdeck.Scale)
        for label in p.type.labels.values()
    )
    words = (
        label.lower().replace(" ", "-").replace("'", "").partition(":-")[0] for label in labels
    )
    return [word for word in words if not set(word) & set("&()")]


def assignments(context: typer.Context, incomplete: str) -> list[str]:
    if (model := _model(context)) is None:
        return []
    name, equals, _ = incomplete.partition("=")
    if equals:
        return _starting((f"{name}={label}" for label in _labels(model, name)), incomplete)
    # Bash hands over id, = and the value's start as three words.
    earlier = list(context.params.get("values") or context.args[1:])
    if earlier[-1:] == ["="] and len(earlier) > 1:
        return _starting(_labels(model, earlier[-2]), incomplete)
    if earlier and "=" not in "".join(earlier[-2:]):
        return _starting(_labels(model, earlier[-1]), incomplete)
    return ids(context, incomplete)
