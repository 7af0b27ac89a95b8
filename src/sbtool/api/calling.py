"""Calling an operation from Python: its options, its warnings, and plain values for its results."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager
from typing import Any, Concatenate, ParamSpec, TypedDict

from sbtool.core.files.source import PathName
from sbtool.core.values import Float, Value
from sbtool.documents.nodes import items_of, loaded, members_of
from sbtool.ops.context import Context, Frontend
from sbtool.ops.result import Listing, NoMatchError, Result

P = ParamSpec("P")


class SbtoolWarning(UserWarning):
    """A warning of a call that gives no `Result` to hold it."""


class Options(TypedDict, total=False):
    """What every function takes beside its own arguments."""

    #: Where snapshots are kept.
    store: PathName | None
    #: Do every check, and change nothing.
    dry_run: bool
    #: Write a result even if it breaks a rule of the game.
    unchecked: bool
    #: How many processes to work with: one unless it is given, and with None one for each core.
    jobs: int | None
    #: Is given each warning as it arises.
    on_warning: Callable[[str], object]


class _Caller(Frontend):
    def __init__(self, on_warning: Callable[[str], object] | None) -> None:
        super().__init__()
        self._on_warning = on_warning

    def warn(self, message: str) -> None:
        if self._on_warning:
            self._on_warning(message)


def context(options: Options, has_result: bool = True) -> Context:
    for name in options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    return Context(
        _Caller(options.get("on_warning", None if has_result else _python_warning)),
        store=options.get("store"),
        dry_run=options.get("dry_run", False),
        unchecked=options.get("unchecked", False),
        jobs=options.get("jobs", 1),
    )


def run(
    options: Options,
    operation: Callable[Concatenate[Context, P], Result],
    /,
    *args: P.args,
    **named: P.kwargs,
) -> Result:
    ctx = context(options)
    with ctx.running():
        result = operation(ctx, *args, **named)
    result.facts = to_builtins(result.facts)
    result.rows = list(map(to_builtins, result.rows))
    result.data = ctx.frontend.sent.getvalue() if result.is_streamed else b""
    return result


def value(
    options: Options, operation: Callable[Concatenate[Context, P], Value], /, *args: P.args, **named: P.kwargs
) -> Any:
    """For an operation that gives one value. Damage that it went past is raised."""
    ctx = context(options, has_result=False)
    with ctx.running():
        found = to_builtins(operation(ctx, *args, **named))
    for error in ctx.errors:
        raise error
    return found


def rows(
    options: Options,
    operation: Callable[
        Concatenate[Context, P], Iterable[Mapping[str, Value]] | AbstractContextManager[Listing]
    ],
    /,
    *args: P.args,
    **named: P.kwargs,
) -> Iterator[dict[str, Any]]:
    """For a listing, which is empty if its filters leave nothing. Damage is raised after the last row."""
    ctx = context(options, has_result=False)
    if isinstance(found := operation(ctx, *args, **named), AbstractContextManager):
        with found as listing:
            yield from map(to_builtins, listing.pages(iter) if listing.pages else listing.rows)
    else:
        yield from map(to_builtins, found)
    for error in ctx.errors:
        if not isinstance(error, NoMatchError):
            raise error


def to_builtins(node: Value) -> Value:
    found = loaded(node)
    if (members := members_of(found)) is not None:
        return {str(key): to_builtins(member) for key, member in members}
    if (items := found if isinstance(found, tuple) else items_of(found)) is not None:
        return list(map(to_builtins, items))
    if isinstance(found, Float):
        return found.shortest()
    for kind in (bool, int, float, str):
        if isinstance(found, kind):
            return kind(found)
    return found


def _python_warning(message: str) -> None:
    warnings.warn(message, SbtoolWarning, stacklevel=2)
