"""Lists of several types, which Java 1.21.5 and later store as compounds: `[{text: "a"}, {"": "b"}]`.

Decoded trees hold the stored form. SNBT, the tree view and paths show what the game shows.
"""

from sbtool.core.tagged.tags import tag_of
from sbtool.core.values import Value


def is_wrapper(item: Value) -> bool:
    return isinstance(item, dict) and len(item) == 1 and "" in item


def unwrap(item: Value) -> Value:
    return item[""] if is_wrapper(item) else item


def wrapped(items: list[Value]) -> list[Value]:
    """The stored form of a list."""
    if not _is_mixed(items):
        return items
    return [{"": item} if _needs_wrapper(item) else item for item in items]


def unwrapped(items: list[Value]) -> list[Value]:
    """The list without its wrappers, if `wrapped` would put them all back; otherwise `items` itself."""
    inside = [item[""] for item in items if is_wrapper(item)] if items and type(items[0]) is dict else []
    if not inside or not all(map(_needs_wrapper, inside)):
        return items
    bare = list(map(unwrap, items))
    return bare if _is_mixed(bare) else items


def _is_mixed(items: list[Value]) -> bool:
    return len(set(map(tag_of, items))) > 1


def _needs_wrapper(item: Value) -> bool:
    return not isinstance(item, dict) or is_wrapper(item)
