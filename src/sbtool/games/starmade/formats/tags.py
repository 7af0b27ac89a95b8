"""Tag documents: .ent, .fac, .cat and .tag files, and the trees inside a meta file."""

from __future__ import annotations

from sbtool.core import limits
from sbtool.core.binary import gzip_file
from sbtool.core.binary.cursor import Cursor
from sbtool.core.errors import EncodeError
from sbtool.core.json.fields import at, expect, expect_hex, expect_object, optional_bytes
from sbtool.core.json.write import to_base64
from sbtool.core.values import Value
from sbtool.games.starmade.formats import tag_values
from sbtool.games.starmade.formats.layout import I8, I16, I32, TEXT, Layout, read_count, write_inside
from sbtool.games.starmade.formats.tag_values import FINISH, LIST, NOTHING, STRUCT, TYPES, TagList, TagType

#: The game looks no further, where a plain file has its version.
GZIP_MAGIC = gzip_file.MAGIC[:2]
# Items that take no bytes are not bounded by the size of the file.
_MOST_EMPTY_ITEMS = {FINISH.code: 0, NOTHING.code: 256}
# A gzip header's ninth byte tells the strongest and the fastest level from the default.
_GZIP_LEVELS = {2: 9, 4: 1}


class TagDocument(dict[str, Value]):
    """`root` and `root_name` (None if anonymous), after either `version` or `gzip_header`."""


class _Tags(Layout):
    min_size = 3

    def read(self, cursor: Cursor, what: str) -> TagDocument:
        if cursor.data.startswith(GZIP_MAGIC, cursor.offset):
            return _read_gzip(cursor)
        return TagDocument(version=I16.read(cursor, "tag version"), **_read_root(cursor))

    def write(self, value: Value, out: bytearray) -> None:
        if "gzip_header" in expect(value, dict):
            out += _gzip(expect_object(value, ("gzip_header", "root_name", "root"), ["gzip_trailing"]))
            return
        write_inside("version", I16, expect_object(value, ("version", "root_name", "root"))["version"], out)
        if out.endswith(GZIP_MAGIC):
            raise EncodeError("this version would be taken for the start of gzip data").inside("version")
        _write_root(value, out)


TAGS = _Tags()


def check_depth(depth: int) -> int:
    """The levels that remain inside a LIST or STRUCT that is being encoded."""
    if depth == 0:
        raise limits.too_deep_to_store()
    return depth - 1


def check_items(item_type: TagType, count: int) -> str | None:
    """What is wrong with a LIST of so many items, if anything."""
    if count > _MOST_EMPTY_ITEMS.get(item_type.code, count):
        return f"a list cannot hold {count} items of type {item_type.name}"
    return None


def _read_root(cursor: Cursor) -> dict[str, Value]:
    tag = _read_tag(cursor, limits.max_depth())
    if tag is None:
        raise cursor.error(cursor.offset - 1, "expected a tag, found the end of a struct")
    return {"root_name": tag[0], "root": tag[1]}


def _read_tag(cursor: Cursor, depth: int) -> tuple[str | None, Value] | None:
    code = I8.read(cursor, "tag")
    if code == FINISH.code:
        return None
    tag_type = _known_type(cursor, abs(code))
    name = TEXT.read(cursor, "tag name") if code > 0 else None
    cursor.add_values(_value_count(tag_type))
    return name, _read_payload(cursor, tag_type, depth)


def _value_count(tag_type: TagType) -> int:
    return tag_type.layout.value_count if tag_type.layout else 1


def _known_type(cursor: Cursor, code: int) -> TagType:
    if not 0 <= code < len(TYPES):
        raise cursor.error(cursor.offset - 1, f"unknown tag type {code}")
    return TYPES[code]


def _read_payload(cursor: Cursor, tag_type: TagType, depth: int) -> Value:
    if tag_type.layout is not None:
        return tag_type.read(cursor)
    if tag_type is NOTHING:
        return None
    if depth == 0:
        raise limits.too_deep(cursor.name, cursor.base + cursor.offset)
    if tag_type is LIST:
        return _read_list(cursor, depth - 1)
    children = []
    while (child := _read_tag(cursor, depth - 1)) is not None:
        children.append(child)
    return tag_values.make_struct(children)


def _read_list(cursor: Cursor, depth: int) -> TagList:
    item_type = _known_type(cursor, I8.read(cursor, "list"))
    if item_type.code in _MOST_EMPTY_ITEMS:
        count = I32.read(cursor, "list")
        cursor.check_count(min(count, 0), 1, "list", cursor.offset - 4)
    else:
        count = read_count(cursor, item_type.layout.min_size if item_type.layout else 1, "list")
    if problem := check_items(item_type, count):
        raise cursor.error(cursor.offset - 4, problem)
    cursor.add_values(count * _value_count(item_type))
    return TagList(item_type.code, [_read_payload(cursor, item_type, depth) for _ in range(count)])


def _write_root(document: dict[str, Value], out: bytearray) -> None:
    with at("root"):
        _write_tag(document["root_name"], document["root"], out, limits.max_depth())


def _write_tag(name: str | None, value: Value, out: bytearray, depth: int) -> None:
    tag_type = tag_values.type_of(value)
    I8.write(-tag_type.code if name is None else tag_type.code, out)
    if name is not None:
        TEXT.write(name, out)
    _write_payload(tag_type, value, out, depth)


def _write_payload(tag_type: TagType, value: Value, out: bytearray, depth: int) -> None:
    if tag_type.layout is not None:
        tag_type.layout.write(value, out)
    elif tag_type is LIST:
        _write_list(expect(value, list), out, check_depth(depth))
    elif tag_type is STRUCT:
        depth = check_depth(depth)
        for key, child in expect(value, dict).items():
            with at(key):
                _write_tag(tag_values.name_of(key), child, out, depth)
        out.append(FINISH.code)
    else:
        expect(value, type(None))


def _write_list(items: list[Value], out: bytearray, depth: int) -> None:
    item_type = tag_values.item_type_of(items)
    if problem := check_items(item_type, len(items)):
        raise EncodeError(problem)
    out.append(item_type.code)
    I32.write(len(items), out)
    for index, item in enumerate(items):
        with at(index):
            _write_payload(item_type, item, out, depth)


def _read_gzip(cursor: Cursor) -> TagDocument:
    start = cursor.offset
    packed = cursor.rest()
    inflated = gzip_file.unpack(packed, cursor.name, cursor.base + start)
    cursor.offset -= len(inflated.trailing)
    inner = Cursor(inflated.data, f"{cursor.name}, inflated")
    document = TagDocument(gzip_header=gzip_file.header_of(packed).hex(), **_read_root(inner))
    if inner.remaining():
        document["gzip_trailing"] = to_base64(inner.rest())
    return document


def _gzip(document: dict[str, Value]) -> bytes:
    data = bytearray()
    _write_root(document, data)
    data += optional_bytes(document, "gzip_trailing")
    with at("gzip_header"):
        header = expect_hex(document["gzip_header"])
        if not header or gzip_file.header_of(header) != header:
            raise EncodeError("not a gzip header", "the usual one is 1f8b0800000000000000")
    return gzip_file.pack(bytes(data), header, _GZIP_LEVELS.get(header[8], 6))
