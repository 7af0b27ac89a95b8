"""How deep and how large a value is, found without recursion, for values that no parser has bounded."""

from collections.abc import Iterator

from sbtool.core import limits
from sbtool.core.values import Value

# The members of a dump that lie around its values.
_ENVELOPE_LEVELS = 16


def max_json_depth() -> int:
    """How deep JSON text may nest: enough for the lossless dump of anything that can be read."""
    return limits.max_depth() * limits.JSON_LEVELS_PER_LEVEL + _ENVELOPE_LEVELS


def levels(value: Value) -> Iterator[list[Value]]:
    """The value itself, then the values in it, then those in them."""
    level = [value]
    while level:
        yield level
        containers = [inner for inner in level if isinstance(inner, (dict, list))]
        level = []
        for container in containers:
            level += container.values() if isinstance(container, dict) else container
