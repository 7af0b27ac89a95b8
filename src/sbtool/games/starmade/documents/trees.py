"""StarMade's files as trees. A blueprint or sector is read-only; each of its small files can be edited."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Mapping

import xxhash

from sbtool.core.files.safe_write import Destination, Written, write_file
from sbtool.core.values import Value
from sbtool.documents.nodes import LazyMap, LazyValue, SyntheticMap, Traits
from sbtool.documents.tree import ValueTree
from sbtool.documents.value_types import TaggedTypes
from sbtool.games.starmade.formats import parts
from sbtool.games.starmade.formats.blueprint import PART_FILES, Entity
from sbtool.games.starmade.formats.region import Segment
from sbtool.games.starmade.formats.sector import Sector
from sbtool.games.starmade.formats.tag_values import TagList, item_type_of

_BLOCKS_ARE_FIXED = "the blocks of StarMade are read-only"

Segments = Callable[[], Iterable[Segment]]


class StarMadeTypes(TaggedTypes):
    def sample_item(self, items: list[Value]) -> Value:
        kind = item_type_of(items).kind if isinstance(items, TagList) else None
        return kind(0) if kind and issubclass(kind, int | float) else None


class _StarMadeTree(ValueTree):
    types = StarMadeTypes()


class PartTree(_StarMadeTree):
    """The root of a tag file is its root tag, and that of the others their fields."""

    def __init__(self, kind: parts.PartKind, fields: parts.Tree) -> None:
        is_tags = kind is parts.TAGS
        envelope = {key: value for key, value in fields.items() if is_tags and key != "root"}
        super().__init__(fields["root"] if is_tags else fields, kind=kind.name, **envelope)
        self._kind = kind
        self._fields = fields

    def save(self, root: Value, destination: Destination) -> Written:
        fields = type(self._fields)(self._fields, root=root) if self._kind is parts.TAGS else root
        return write_file(destination, self._kind.encode(fields), verify=self._kind.load)


class RegionTree(_StarMadeTree):
    def __init__(self, segments: Segments) -> None:
        super().__init__(_block_values(segments), _BLOCKS_ARE_FIXED)


class BlueprintTree(_StarMadeTree):
    """`header`, `logic`, `meta`, `blocks` (the count of each id), and `docks` of the same shape."""

    def __init__(self, main: Entity) -> None:
        read_only = "a whole blueprint is read-only; its header, logic and meta files can each be edited"
        super().__init__(_entity(main), read_only)


class SectorTree(_StarMadeTree):
    """`settings`, `entities` by file name, and `structures` by unique id."""

    def __init__(self, sector: Sector) -> None:
        entities = {file: tags["root"] for file, tags in sector.entities() if tags}
        structures = {
            uid: functools.partial(_block_values, files.segments) for uid, files in sector.data.items()
        }
        read_only = "a sector export is read-only; once unpacked, each .ent file can be edited"
        super().__init__(
            SyntheticMap(settings=sector.settings(), entities=entities, structures=_lazy_map(structures)),
            read_only,
        )


def _entity(entity: Entity) -> SyntheticMap:
    files = {kind.name: LazyValue(functools.partial(entity.part, kind)) for kind in PART_FILES}
    docks = {dock.folder.name: functools.partial(_entity, dock) for dock in entity.docks}
    return SyntheticMap(**files, **_block_values(entity.segments), docks=_lazy_map(docks))


def _lazy_map(loaders: Mapping[str, Callable[[], Value]]) -> LazyMap:
    by_name = {name: LazyValue(load, label="an entity") for name, load in loaders.items()}
    return LazyMap(by_name.get, by_name.items)


def _block_values(segments: Segments) -> SyntheticMap:
    @functools.cache
    def stored() -> bytes:
        digest = xxhash.xxh3_128()
        for segment in segments():
            digest.update(repr((segment.position, segment.version, segment.kind)).encode() + segment.body)
        return digest.digest()

    return SyntheticMap(
        blocks=LazyValue(lambda: _count(segments()), stored, traits=Traits(searched=False)),
        block_hash=LazyValue(
            lambda: _arrangement(segments()), stored, traits=Traits(searched=False, derived=True)
        ),
    )


def _count(segments: Iterable[Segment]) -> dict[str, int]:
    from sbtool.games.starmade.formats.blocks import count_ids, decode

    counts = count_ids(decode(segment).ids() for segment in segments)
    return {str(block_id): counts[block_id] for block_id in sorted(counts)}


def _arrangement(segments: Iterable[Segment]) -> str:
    """A hash of every block's place and state, which tells a rebuilt ship from one with the same counts."""
    from sbtool.games.starmade.formats.blocks import decode

    total = 0
    for segment in segments:
        blocks = decode(segment).blocks()
        if len(blocks.id):
            total ^= xxhash.xxh3_64_intdigest(b"".join(column.astype("<i8").tobytes() for column in blocks))
    return f"{total:016x}"
