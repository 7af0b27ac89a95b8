"""Star maps and other databases as trees."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from sbtool.core.errors import EncodeError
from sbtool.core.files.safe_write import Destination, Written
from sbtool.core.json.fields import at
from sbtool.core.json.write import to_base64
from sbtool.core.values import Value, dig
from sbtool.core.wording import position_text
from sbtool.documents.nodes import ABSENT, LazyMap, LazyValue, Steps, SyntheticMap, Traits
from sbtool.documents.tree import Place, ValueTree, parse_grid_name
from sbtool.games.starbound.formats import celestial
from sbtool.games.starbound.formats.btree.edit import compress, rewrite
from sbtool.games.starbound.formats.btree.reader import BTree, Pair
from sbtool.games.starbound.formats.btree.writer import why_read_only
from sbtool.games.starbound.formats.game_text import MARKUP, strip_markup
from sbtool.games.starbound.formats.records import Record, encode_record


class DatabaseTree(ValueTree):
    """`pairs`, by key in hex."""

    def __init__(self, tree: BTree, decode: Callable[[Pair], Value]) -> None:
        read_only = why_read_only(tree.header.format) or "its values are changed with `sbtool btree put`"
        root = SyntheticMap(pairs=pair_map(tree, tree.pairs, decode, Traits()))
        super().__init__(root, read_only, name=tree.header.name)


class UniverseTree(ValueTree):
    """`chunks`, by `x,y`; each is a record."""

    markup = MARKUP

    def __init__(self, tree: BTree) -> None:
        self._tree = tree
        super().__init__(
            SyntheticMap(chunks=LazyMap(self._find, self._items, own_name=self._own_name)),
            why_read_only(tree.header.format),
        )

    def save(self, root: Value, destination: Destination) -> Written:
        changes = {}
        for name, value in root["chunks"].changes.items():
            with at("chunks", name):
                key = _chunk_key(name)
                if key is None:
                    raise EncodeError("a chunk is named X,Y")
                changes[key] = None if value is ABSENT else compress(encode_record(Record.from_json(value)))
        return rewrite(self._tree, changes, destination)

    def locate(self, steps: Steps, containers: Sequence[Value]) -> Place:
        for body in reversed(containers):
            if isinstance(location := dig(body, "coordinate", "location"), list):
                return Place(location, strip_markup(dig(body, "name")))
        return Place()

    def _own_name(self, name: str) -> str:
        return self._name_of(pair) if (pair := self._pair(name)) else name

    def _name_of(self, pair: Pair) -> str:
        index = celestial.chunk_index(self._tree, pair)
        return position_text(index) if index else pair.key.hex()

    def _pair(self, name: str) -> Pair | None:
        return self._tree.get(key) if (key := _chunk_key(name)) else None

    def _find(self, name: str) -> LazyValue | None:
        return (pair := self._pair(name)) and self._lazy_value(pair)

    def _items(self) -> Iterator[tuple[str, LazyValue]]:
        return ((self._name_of(pair), self._lazy_value(pair)) for pair in self._tree.pairs())

    def _lazy_value(self, pair: Pair) -> LazyValue:
        tree = self._tree
        return LazyValue(
            lambda: record_map(celestial.decode_chunk(tree, pair)),
            stored=lambda: pair.value,
            inflated=lambda: tree.inflate(pair),
            label="a chunk of the star map",
        )


def record_map(record: Value) -> SyntheticMap:
    """A record as it is in a dump."""
    members = record.to_json()
    return SyntheticMap(
        {key: to_base64(member) if isinstance(member, bytes) else member for key, member in members.items()}
    )


def pair_map(
    tree: BTree, pairs: Callable[[], Iterable[Pair]], decode: Callable[[Pair], Value], traits: Traits
) -> LazyMap:
    def lazy_value(pair: Pair) -> LazyValue:
        return LazyValue(lambda: decode(pair), stored=lambda: pair.value)

    def find(name: str) -> LazyValue | None:
        pair = tree.get(bytes.fromhex(name)) if re.fullmatch("(?:[0-9a-f]{2})+", name) else None
        return pair and lazy_value(pair)

    return LazyMap(find, lambda: ((pair.key.hex(), lazy_value(pair)) for pair in pairs()), traits)


def _chunk_key(name: str) -> bytes | None:
    """The key for a chunk's name: its index, or the key in hex if it cannot tell that."""
    index = parse_grid_name(name)
    if index and max(map(abs, index)) < 1 << 31:
        return celestial.chunk_key(*index)
    return bytes.fromhex(name) if re.fullmatch("[0-9a-f]{64}", name) else None
