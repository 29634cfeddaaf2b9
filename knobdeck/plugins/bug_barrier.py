"""Keeps an outside driver's bugs to its own device."""

import inspect
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, cast

from protocols.kit.driver import Driver, Identity, Link
from protocols.kit.errors import DeviceError, KnobdeckError
from protocols.kit.files import SysexCodec
from protocols.kit.model import Model

Note = Callable[[BaseException], str]
_RAISE = object()


def _guarded(
    function: Callable[..., Any], note: Note, fallback: Any = _RAISE
) -> Callable[..., Any]:
    """With a `fallback`, for code that sees everyone's messages, a bug only means "not mine"."""

    def failed(error: Exception) -> Any:
        if isinstance(error, KnobdeckError):
            raise error
        problem = note(error)
        if fallback is _RAISE:
            raise DeviceError(problem) from error
        return fallback

    def call(*arguments: Any, **options: Any) -> Any:
        try:
            return function(*arguments, **options)
        except Exception as error:
            return failed(error)

    async def call_async(*arguments: Any, **options: Any) -> Any:
        try:
            return await function(*arguments, **options)
        except Exception as error:
            return failed(error)

    return call_async if inspect.iscoroutinefunction(function) else call


class _FencedLink:
    """The driver's reply tests run inside the link, where an exception would reach nobody."""

    def __init__(self, link: Link, note: Note) -> None:
        self._link, self._note = link, note

    def __getattr__(self, name: str) -> Any:
        return getattr(self._link, name)

    async def ask(
        self, request: bytes, accept: Any, complete: Any = bool, **options: Any
    ) -> list[bytes]:
        accept, complete = (_guarded(test, self._note, False) for test in (accept, complete))
        return await self._link.ask(request, accept, complete=complete, **options)


class _FencedDriver:
    def __init__(self, driver: Driver, note: Note) -> None:
        self._driver, self._note = driver, note

    def __getattr__(self, name: str) -> Any:
        fallback = None if name in ("observe", "close") else _RAISE
        method = getattr(self._driver, name)

        async def awaited(*arguments: Any, **options: Any) -> Any:
            if not inspect.isawaitable(result := method(*arguments, **options)):
                raise TypeError(f"{name} must be an async def")
            return await result

        is_async = inspect.iscoroutinefunction(getattr(Driver, name, None))
        return _guarded(awaited if is_async else method, self._note, fallback)


def _fenced_rules(model: Model, note: Note) -> object:
    from protocols.kit.describing.rules import Message, NotHeldError, Rule, Values, rules_of, said

    rules = rules_of(model)

    def safe(some: Sequence[Rule]) -> list[Rule]:
        return [_guarded(lambda v, rule=rule: list(said([rule], v)), note, []) for rule in some]

    def message(values: Values, declared: Message) -> Message | None:
        try:
            return rules.message(values, declared)
        except NotHeldError:
            return Message("")

    def targets(values: Values) -> list[tuple[str, Sequence[int]]]:
        found: list[tuple[str, Sequence[int]]] = []
        with suppress(NotHeldError):
            found.extend(rules.targets(values))
        return found

    improved = _guarded(message, note, None)
    return replace(
        rules,
        lines=[safe(line) for line in rules.lines],
        advice=safe(rules.advice),
        unheard=safe(rules.unheard),
        targets=_guarded(targets, note, []),
        message=lambda values, declared: improved(values, declared) or declared,
    )


def fenced(model: Model, note: Note) -> Model:
    def driver(link: Link, identity: Identity) -> Driver:
        made = _guarded(model.driver, note)(_FencedLink(link, note), identity)
        return cast(Driver, _FencedDriver(made, note))

    def emulator(*kind_and_channel: Any) -> Any:
        made = model.emulator(*kind_and_channel)
        made.receive = _guarded(made.receive, note, [])  # type: ignore[method-assign]
        return made

    guard = _guarded(model.sysex.guard, note, None)
    return replace(
        model,
        identify=_guarded(model.identify, note, None),
        rules=model.rules and _fenced_rules(model, note),
        driver=driver,
        emulator=_guarded(emulator, note),
        sysex=SysexCodec(
            _guarded(model.sysex.decode, note, None),
            _guarded(model.sysex.encode, note),
            lambda message: guard(message) or message,
            _guarded(model.sysex.on_own_port, note, None),
            model.sysex.encode_bank and _guarded(model.sysex.encode_bank, note),
            model.sysex.banks_by_order,
        ),
        formats=tuple(
            replace(
                each,
                read=_guarded(each.read, note, None),
                write=each.write and _guarded(each.write, note),
                caution=each.caution and _guarded(each.caution, note),
            )
            for each in model.formats
        ),
    )
