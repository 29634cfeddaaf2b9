"""Checks outside drivers, and adds them to the catalog."""

import re
import traceback
from collections.abc import Iterable
from functools import partial

from knobdeck.plugins.bug_barrier import fenced
from knobdeck.plugins.sources import Source
from protocols.catalog import MODELS
from protocols.kit.model import Model

_WORD = re.compile(r"[a-z0-9][a-z0-9-]{0,31}")
_PARAMETER_ID = re.compile(r"[a-z0-9_-]+(\.[a-z0-9_-]+)?")


def check_declarations(model: Model) -> None:
    """Ids become file names and TOML keys. Raises ValueError, or whatever a wrong type causes."""
    words = [model.id, *(area.key.lower() for area in model.areas)]
    ids = [parameter.id for parameter in model.parameters]
    wrong = [word for word in words if not _WORD.fullmatch(word)]
    wrong += [name for name in ids if not _PARAMETER_ID.fullmatch(name)]
    if wrong:
        raise ValueError(f"{wrong[0]!r} is not allowed as an id")
    if len(set(ids)) < len(ids) or len(set(words[1:])) < len(model.areas):
        raise ValueError("two parameters or two areas have one id")
    if not model.working.layout.parameters or not model.probe.startswith(b"\xf0"):
        raise ValueError("it needs a working preset with parameters, and a SysEx probe")
    if any(area.selectable for area in model.areas) and model.working.writable and not model.marker:
        raise ValueError("slots that are recalled need a marker")
    for pattern in (model.ports.name or "", model.ports.send, model.ports.listen):
        re.compile(pattern)
    model.working.layout.build()


def load_outside_drivers(sources: Iterable[Source]) -> None:
    """A broken one is noted in MODELS.problems, and stops nothing else."""
    for source, load in sources:
        try:
            loaded = load()
            found = [loaded] if isinstance(loaded, Model) else vars(loaded).values()
            # A driver may well import one of ours to build on.
            models = [
                m
                for m in dict.fromkeys(x for x in found if isinstance(x, Model))
                if MODELS.get(m.id) is not m
            ]
            if not models:
                raise ValueError("it defines no Model")
            for model in models:
                check_declarations(model)
                MODELS.add(fenced(model, partial(_note, source)))
        except (Exception, SystemExit) as error:
            _note(source, error)


def _note(source: str, error: BaseException) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    line = "".join([f" at line {each.lineno}" for each in frames if each.filename == source][-1:])
    problem = f"The driver {source} is broken{line}: {type(error).__name__}: {error}"
    if problem not in MODELS.problems and len(MODELS.problems) < 20:
        MODELS.problems.append(problem)
    return problem
