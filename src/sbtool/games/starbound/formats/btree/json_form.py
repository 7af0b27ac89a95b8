"""A database as JSON with its values as stored, and back."""

from collections.abc import Iterable, Iterator

from sbtool.core.errors import EncodeError
from sbtool.core.files.safe_write import Destination, Verifier, Written
from sbtool.core.files.source import Source
from sbtool.core.json.fields import (
    at,
    expect,
    expect_base64,
    expect_hex,
    expect_int,
    expect_items,
    expect_object,
    read_from,
)
from sbtool.core.json.stream import iter_members
from sbtool.core.values import Value
from sbtool.games.starbound.formats.btree.header import MAX_BLOCK_SIZE, MODERN, USUAL_BLOCK_SIZE, Header
from sbtool.games.starbound.formats.btree.reader import Pair
from sbtool.games.starbound.formats.btree.spool import PairSpool
from sbtool.games.starbound.formats.btree.writer import Shape, require_writable, write_database


def header_to_json(header: Header) -> dict[str, Value]:
    return {
        "format": header.format,
        "name": header.name,
        "key_size": header.key_size,
        "block_size": header.block_size,
    }


def pairs_to_json(pairs: Iterable[Pair]) -> Iterator[dict[str, Value]]:
    return ({"key": pair.key.hex(), "value": pair.value} for pair in pairs)


def spool_pairs(items: Value, spool: PairSpool) -> None:
    """The inverse of `pairs_to_json`."""
    for index, item in enumerate(expect_items(items)):
        with at(index):
            members = expect_object(item, ("key", "value"))
            with at("key"):
                key = expect_hex(members["key"])
            with at("value"):
                value = expect_base64(members["value"])
            spool.add(key, value)


def shape_from_json(members: dict[str, Value], file_name: str) -> Shape:
    with at("format"):
        require_writable(expect(members.get("format", MODERN), str), file_name)
    with at("name"):
        name = expect(members["name"], str)
    with at("key_size"):
        key_size = expect_int(members["key_size"], 1, MAX_BLOCK_SIZE)
    with at("block_size"):
        block_size = expect_int(members.get("block_size", USUAL_BLOCK_SIZE), 1, MAX_BLOCK_SIZE)
    return Shape(name, key_size, block_size)


def build_database(
    text: Source, destination: Destination, inspect: Verifier | None = None
) -> tuple[Written, int]:
    """Build a database from its dump, whose pairs may be in any order. Also gives their number."""
    members = {}
    with read_from(text.name), PairSpool() as spool:
        for key, value in iter_members(text, streamed="pairs"):
            if key == "regions":
                raise EncodeError("this is the dump of a world", "`sbtool world build` reads it")
            members[key] = value
            if key == "pairs":
                with at(key):
                    spool_pairs(value, spool)
        expect_object(members, ("name", "key_size", "pairs"), ("format", "block_size"))
        return write_database(destination, shape_from_json(members, text.name), spool, inspect), len(spool)
