"""Trees as JSON that encodes back to the same bytes. Every later release must read what this one writes.

Fixed layouts appear as they are, since they know their own types. A tag is `{"name", "type", "value"}`.
"""

from __future__ import annotations

from sbtool.core import limits
from sbtool.core.binary.cursor import Cursor
from sbtool.core.binary.mutf8 import RawString
from sbtool.core.errors import EncodeError
from sbtool.core.json.fields import at, convert_items, expect, expect_base64, expect_object
from sbtool.core.json.write import to_base64
from sbtool.core.values import Long, Value
from sbtool.games.starmade.formats import tag_values
from sbtool.games.starmade.formats.layout import split_off
from sbtool.games.starmade.formats.parts import KINDS, PartKind, Tree
from sbtool.games.starmade.formats.tag_values import ByteArray, TagList, TagType
from sbtool.games.starmade.formats.tags import TagDocument, check_depth, check_items

FORMAT = "starmade"
FORMAT_VERSION = 1

_BY_NAME = {tag_type.name: tag_type for tag_type in tag_values.TYPES}
# Tools that hold numbers as doubles, such as jq, round larger integers.
_LARGEST_EXACT = 1 << 53
# The deepest tag documents of a dump are at chunks[0].docks[0].tags.
_TAGS_WITHIN = 5


def envelope(kind: str) -> Tree:
    """The members that every dump starts with."""
    return {"format": FORMAT, "format_version": FORMAT_VERSION, "kind": kind}


def to_json(value: Value) -> Value:
    """The lossless JSON of a decoded file, without the envelope."""
    if isinstance(value, TagDocument):
        document = {**value, "root": tag_to_json(value["root"], value["root_name"])}
        del document["root_name"]
        return document
    if isinstance(value, dict):
        return {key: to_json(member) for key, member in value.items()}
    if isinstance(value, list):
        return [to_json(item) for item in value]
    if isinstance(value, RawString):
        return {"base64": to_base64(value.raw)}
    return str(value) if isinstance(value, Long) and abs(value) > _LARGEST_EXACT else value


def from_json(dump: Value) -> tuple[PartKind, Tree]:
    """The kind and the tree of a dump with its envelope. `kind.encode` checks the tree's fixed layouts."""
    if not isinstance(dump, dict) or dump.get("format") != FORMAT:
        raise EncodeError("not a dump of a StarMade file", "`sbtool starmade dump` makes one")
    content = split_off(dump, "format")[1]
    version, content = split_off(content, "format_version")
    with at("format_version"):
        if expect(version, int) != FORMAT_VERSION:
            problem = f"this sbtool reads version {FORMAT_VERSION}, not {version}"
            raise EncodeError(problem, "a newer sbtool may read it")
    name, content = split_off(content, "kind")
    if not isinstance(name, str) or name not in KINDS:
        hint = f"the kinds that can are {', '.join(KINDS)}; dump one such file"
        raise EncodeError(f'a dump of kind "{name}" cannot be encoded', hint)
    return KINDS[name], _restore_tags(content, _TAGS_WITHIN)


def tag_to_json(value: Value, name: str | None = None) -> Tree:
    """One tag value with its type."""
    tag_type = tag_values.type_of(value)
    typed = {"type": tag_type.name, "value": _payload_to_json(tag_type, value)}
    return typed if name is None else {"name": to_json(name), **typed}


def tag_from_json(tag: Value) -> tuple[str | None, Value]:
    """The name and the value of one tag: the inverse of `tag_to_json`."""
    return _tag_from_json(tag, limits.max_depth())


def _payload_to_json(tag_type: TagType, value: Value) -> Value:
    if tag_type is tag_values.STRUCT:
        return [tag_to_json(child, tag_values.name_of(key)) for key, child in value.items()]
    if tag_type is tag_values.LIST:
        item_type = tag_values.item_type_of(value)
        return {"type": item_type.name, "items": [_payload_to_json(item_type, item) for item in value]}
    if tag_type is tag_values.BYTE_ARRAY:
        return to_base64(bytes(byte & 0xFF for byte in value))
    return to_json(value)


def _restore_tags(value: Value, depth: int) -> Value:
    """Decode the tag documents in a dump. No fixed layout has a field called `root`."""
    if isinstance(value, dict) and "root" in value:
        with at("root"):
            name, root = tag_from_json(value["root"])
        return TagDocument(value, root_name=name, root=root)
    restored = value.copy()
    for step, member in value.items() if isinstance(value, dict) else enumerate(value):
        if depth and isinstance(member, dict | list):
            with at(step):
                restored[step] = _restore_tags(member, depth - 1)
    return restored


def _tag_from_json(tag: Value, depth: int) -> tuple[str | None, Value]:
    name = expect_object(tag, ("type", "value"), ["name"]).get("name")
    with at("name"):
        name = None if name is None else _payload_from_json(tag_values.STRING, name, depth)
    tag_type = _type_from_json(tag)
    if tag_type is tag_values.FINISH:
        raise EncodeError("the end of a struct is not written as a tag").inside("type")
    with at("value"):
        return name, _payload_from_json(tag_type, tag["value"], depth)


def _type_from_json(typed: Tree) -> TagType:
    with at("type"):
        if expect(typed["type"], str) not in _BY_NAME:
            hint = f"the types are {', '.join(tag_type.name for tag_type in tag_values.TYPES[1:])}"
            raise EncodeError(f'unknown type of tag "{typed["type"]}"', hint)
    return _BY_NAME[typed["type"]]


def _payload_from_json(tag_type: TagType, value: Value, depth: int) -> Value:
    if tag_type is tag_values.BYTE_ARRAY:
        return ByteArray.from_bytes(expect_base64(value))
    if tag_type.layout is not None:
        # Storing a value checks it, and reading it back gives each number its width.
        return tag_type.read(Cursor(tag_type.layout.to_bytes(value), "JSON"))
    if tag_type is tag_values.LIST:
        return _list_from_json(expect_object(value, ("type", "items")), check_depth(depth))
    if tag_type is not tag_values.STRUCT:
        return expect(value, type(None))
    depth = check_depth(depth)
    return tag_values.make_struct(convert_items(value, lambda child: _tag_from_json(child, depth)))


def _list_from_json(typed: Tree, depth: int) -> TagList:
    item_type = _type_from_json(typed)
    items = TagList(item_type.code)
    with at("items"):
        if problem := check_items(item_type, len(expect(typed["items"], list))):
            raise EncodeError(problem)
        items += convert_items(typed["items"], lambda item: _payload_from_json(item_type, item, depth))
    return items
