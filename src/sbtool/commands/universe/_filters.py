"""The filters that systems and planets share."""

from collections.abc import Callable, Iterable, Iterator

import click

from sbtool.commands.options.common import Callback, name_option, type_option
from sbtool.core.values import Value
from sbtool.core.wildcards import name_matcher

Row = dict[str, Value]
Span = tuple[float, float]


def filter_options(some_types: str) -> Callable[[Callback], Callback]:
    description = "Only this threat level, or range: 3, 2-4, 5-."
    threat_option = click.option("--threat", metavar="LEVEL", callback=_to_span, help=description)
    return lambda function: name_option(type_option(some_types)(threat_option(function)))


def filtered(
    rows: Iterable[Row], names: tuple[str, ...], types: tuple[str, ...], threat: Span | None
) -> Iterator[Row]:
    is_wanted_name = name_matcher(names)
    wanted_types = {kind.casefold() for kind in types}
    for row in rows:
        level = row["threat"]
        if threat and not (isinstance(level, int | float) and threat[0] <= level <= threat[1]):
            continue
        if is_wanted_name(row["name"]) and (not types or str(row["type"]).casefold() in wanted_types):
            yield row


def _to_span(ctx: click.Context, param: click.Parameter, text: str | None) -> Span | None:
    if text is None:
        return None
    low, dash, high = text.partition("-")
    try:
        return (float(low or 0), float(high or "inf")) if dash else (float(text), float(text))
    except ValueError:
        raise click.BadParameter(
            f"expected a level such as 3, or a range such as 2-4, not {text!r}"
        ) from None
