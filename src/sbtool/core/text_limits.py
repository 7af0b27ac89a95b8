"""Bounds for text, and for the values made from it, which no binary parser has counted."""

from collections.abc import Iterator

from sbtool.core import limits
from sbtool.core.errors import LimitError
from sbtool.core.files.source import Source
from sbtool.core.values import Value

# The members of a dump that lie around its values.
_ENVELOPE_LEVELS = 16


def max_json_depth() -> int:
    """How deep JSON text may nest: enough for the lossless dump of anything that can be read."""
    return limits.max_depth() * limits.JSON_LEVELS_PER_LEVEL + _ENVELOPE_LEVELS


def short_text(source: Source) -> Source:
    """Refuse text that was inflated to more bytes than there may be values, since each can become one."""
    if source.size > limits.max_values():
        problem = f"is text of more than {limits.max_values():,} bytes"
        raise LimitError(source.name, None, problem, "if the file is sound, raise SBTOOL_MAX_VALUES")
    return source


def levels(value: Value) -> Iterator[list[Value]]:
    """The value itself, then the values in it, then those in them."""
    level = [value]
    while level:
        yield level
        containers = [inner for inner in level if isinstance(inner, (dict, list))]
        level = []
        for container in containers:
            level += container.values() if isinstance(container, dict) else container
