"""Loads outside drivers from entry points and from the config folder."""

import re
import sys
import traceback
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType

from knobdeck.plugins.bug_barrier import fenced
from knobdeck.plugins.installed import driver_entry_points
from knobdeck.support.folders import Folders
from protocols.catalog import MODELS
from protocols.kit.model import Model

_FILE_MODULE = "knobdeck_driver_"
_WORD = re.compile(r"[a-z0-9][a-z0-9-]{0,31}")
_PARAMETER_ID = re.compile(r"[a-z0-9_-]+(\.[a-z0-9_-]+)?")


def _run_file(path: Path) -> object:
    spec = spec_from_file_location(_FILE_MODULE + path.stem, path)
    assert spec and spec.loader
    module = sys.modules[spec.name] = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _sources() -> Iterator[tuple[str, Callable[[], object]]]:
    for entry_point in driver_entry_points():
        yield entry_point.value, entry_point.load
    for path in sorted((Folders.standard().config / "drivers").glob("[!._]*.py")):
        yield str(path), partial(_run_file, path)


def outside_modules() -> list[ModuleType]:
    """The files and top-level packages that outside drivers have been loaded from."""
    if not any(isinstance(entry.source, Model) for entry in MODELS.entries):
        return []
    names = {each.module.partition(".")[0] for each in driver_entry_points()}
    names.update(name for name in [*sys.modules] if name.startswith(_FILE_MODULE))
    return [sys.modules[name] for name in sorted(names) if name in sys.modules]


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


def load_outside_drivers() -> None:
    """A broken one is noted in MODELS.problems, and stops nothing else."""
    for source, load in _sources():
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
