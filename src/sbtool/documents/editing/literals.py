"""Values as a person types them."""

from __future__ import annotations

from typing import NamedTuple

from sbtool.core.errors import EncodeError, FormatError
from sbtool.core.values import Value
from sbtool.documents.value_types import ValueTypes


class RawLiteral(NamedTuple):
    """A value as a person typed it, whose meaning depends on the type that is stored."""

    text: str


def parse_literal(value: Value, old: Value, types: ValueTypes) -> Value:
    """What `value` means in the place of `old`. Anything that is not `RawLiteral` means itself.

    Where a string is stored, text is taken as it is. Elsewhere it is a literal, or else a string.
    """
    if not isinstance(value, RawLiteral):
        return value
    if isinstance(old, str):
        return value.text
    try:
        return types.parse(value.text, "the value")
    except FormatError as error:
        _require_bare_string(value.text, old, types, error)
        return value.text


def _require_bare_string(text: str, old: Value, types: ValueTypes, error: FormatError) -> None:
    """Refuse text that does not parse, if it was surely meant as something other than a string."""
    unreadable = EncodeError(f"cannot read the value: {error.problem}", error.hint)
    if text.lstrip().startswith(("{", "[", '"')):
        raise unreadable from None
    if isinstance(old, int | float):
        hint = "write true or false" if isinstance(old, bool) else "write a plain number, such as 1000"
        raise EncodeError(f"is {types.name(old)}, and cannot hold {text}", hint) from None
    if not types.is_dynamic and text.lstrip("+-")[:1].isdigit():
        raise unreadable from None
