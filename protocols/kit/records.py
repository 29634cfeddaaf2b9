"""Frozen dataclasses that are quick to declare.

`dataclass` compiles six methods for each class, which was a fifth of the time of a short command.
These share one set of methods, and are dataclasses in every other way.
"""

import inspect
from collections.abc import Callable
from dataclasses import MISSING, dataclass, field, fields, make_dataclass
from functools import cache
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def record(*, eq: bool = True, kw_only: bool = False) -> Callable[[type[T]], type[T]]:
    """Like `dataclass(frozen=True, ...)`, less `__post_init__`, `InitVar` and `init=False`."""

    def declare(cls: Any) -> Any:
        cls.__doc__ = cls.__doc__ or cls.__name__
        dataclass(init=False, repr=False, eq=False, frozen=True, kw_only=kw_only)(cls)
        methods = {"__init__": _init_of(cls), "__repr__": _repr} | (_equality(cls) if eq else {})
        for name, method in methods.items():
            if name not in vars(cls):
                setattr(cls, name, method)
        cls.__signature__ = _Signature()
        return cls

    return declare


def _init_of(cls: type) -> Callable[..., None]:
    own = fields(cls)
    names, positional = {each.name for each in own}, [e.name for e in own if not e.kw_only]
    defaults = {each.name: each.default for each in own if each.default is not MISSING}
    factories = [(e.name, e.default_factory) for e in own if e.default_factory is not MISSING]

    def init(self: object, /, *arguments: object, **keywords: object) -> None:
        given = dict(zip(positional, arguments, strict=False), **keywords)
        values = self.__dict__
        values |= defaults
        for name, factory in factories:
            if name not in given:
                values[name] = factory()
        values |= given
        if len(given) < len(arguments) + len(keywords) or values.keys() != names:
            # For Python's own error.
            _compiled(cls)(*arguments, **keywords)

    return init


def _equality(cls: type) -> dict[str, Callable[..., object]]:
    key = attrgetter(*(each.name for each in fields(cls) if each.compare))

    def equal(self: object, other: object) -> object:
        return key(self) == key(other) if other.__class__ is self.__class__ else NotImplemented

    return {"__eq__": equal, "__hash__": lambda self: hash(key(self))}


def _repr(self: Any) -> str:
    shown = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
    return f"{type(self).__qualname__}({', '.join(shown)})"


@cache
def _compiled(cls: type) -> type:
    """An ordinary dataclass with the same fields."""
    options = ("default", "default_factory", "kw_only")
    own = [(e.name, e.type, field(**{o: getattr(e, o) for o in options})) for e in fields(cls)]
    return make_dataclass(cls.__name__, own)


class _Signature:
    def __get__(self, instance: object, owner: type) -> inspect.Signature:
        if instance is not None:
            raise AttributeError("__signature__")
        return inspect.signature(_compiled(owner))
