"""What a world needs beyond a sound database: its metadata, and indexes that fit its entities."""

from __future__ import annotations

from collections.abc import Iterator

from sbtool.core.wording import first_few
from sbtool.documents.findings import Finding
from sbtool.games.starbound.documents.database_check import Database, DatabaseChecker, plain_key
from sbtool.games.starbound.formats.btree.reader import Pair
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.indexing import unique_entries
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.rules.effects import condensed
from sbtool.games.starbound.rules.world import WorldJudge, ground_of

_IDS_SHOWN = 3
_NEEDS_METADATA = "`sbtool repair` takes it from a backup with --from, or from a like world with --donor"


def describe_key(key: bytes) -> str:
    return f"the {keys.explain(key)}" if key[0] in keys.REGION_VALUES else plain_key(key)


class WorldChecker(DatabaseChecker):
    def __init__(self, document: Database, world: World) -> None:
        super().__init__(document, describe_key)
        self._world = world
        self._has_metadata = False
        # The rules are those of 1.0 and later.
        self._judge = None if world.is_beta else WorldJudge(world, ground_of(world))
        self._broken_rules: list[Finding] = []
        # Which id is in which region, by the entities and by each of the two indexes.
        self._entities: set[tuple[str, Region | None]] = set()
        self._indexed: set[tuple[str, Region | None]] = set()
        self._listed: set[tuple[str, Region | None]] = set()

    def examine(self) -> Iterator[Finding]:
        yield from super().examine()
        if not self._has_metadata:
            advice = None if self._world.is_beta else _NEEDS_METADATA
            problem = "the world has no metadata that can be reached, and cannot load without it"
            yield Finding("fault", f"key {keys.METADATA_KEY.hex()}", problem, advice)
        yield from condensed(self._broken_rules)
        # The betas hash ids in another way, and damage explains any disagreement.
        if self.is_sound and not self._world.is_beta:
            yield from self._compare_indexes()

    def read_value(self, pair: Pair) -> None:
        kind, region = pair.key[0], keys.region_of(pair.key)
        self._has_metadata = self._has_metadata or pair.key == keys.METADATA_KEY
        if kind == keys.ENTITIES:
            entities = self._world.decode_entities(pair).entities
            contents = [entity.content for entity in entities]
            self._entities.update((entry.id, region) for entry in unique_entries(region, contents))
            self._broken_rules += self._judge.of_entities(region, entities) if self._judge else ()
        elif kind == keys.TILES and self._judge:
            self._broken_rules += self._judge.of_tiles(region, self._world.decode_tiles(pair))
        elif kind == keys.UNIQUE_INDEX:
            entries = self._world.decode_unique_index(pair)
            self._indexed.update(
                entry[:2] for entry in entries if keys.unique_index_key(entry.id) == pair.key
            )
        elif kind == keys.REGION_UNIQUES:
            self._listed.update((unique_id, region) for unique_id in self._world.decode_region_uniques(pair))
        else:
            super().read_value(pair)

    def _compare_indexes(self) -> Iterator[Finding]:
        # The index has room for one entity of each id.
        found = {unique_id for unique_id, _ in self._entities & self._indexed & self._listed}
        groups = {
            "miss entities, which the game finds only once their region is loaded": (
                {unique_id for unique_id, _ in self._entities} - found
            ),
            "name entities that are not in that region": (
                {unique_id for unique_id, _ in (self._indexed | self._listed) - self._entities}
            ),
        }
        for problem, ids in groups.items():
            if ids:
                shown = first_few(sorted(ids), _IDS_SHOWN)
                yield Finding("note", "", f"the unique id indexes {problem}: {shown}")
