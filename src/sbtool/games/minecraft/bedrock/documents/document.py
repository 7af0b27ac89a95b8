"""A Bedrock world, in its folder or a .mcworld, as one document."""

from __future__ import annotations

import math
import os
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sbtool.core.damage import OnDamage
from sbtool.core.errors import FormatError
from sbtool.core.files.source import STDIN, Source
from sbtool.core.json.write import iter_json
from sbtool.core.values import Value, dig
from sbtool.documents.base import Document
from sbtool.documents.detect import identify, wrong_kind
from sbtool.documents.findings import Finding
from sbtool.documents.nodes import streamed
from sbtool.documents.tree import ValueTree
from sbtool.games.minecraft.bedrock.storage import keys
from sbtool.games.minecraft.bedrock.storage.folders import DATABASE, LEVEL
from sbtool.games.minecraft.bedrock.storage.world import EYE_HEIGHT, LOCAL, World
from sbtool.games.minecraft.documents.summaries import summarise
from sbtool.games.minecraft.formats.leveldb.database import Database
from sbtool.games.minecraft.formats.plain_json import to_plain


class BedrockDocument(Document):
    description = "Minecraft Bedrock world"
    reader = "dump"
    format = "bedrock-world"

    def __init__(self, world: World) -> None:
        super().__init__(world.name, world.source)
        self.world = world
        self._told: set[str] = set()
        if world.protection:
            self.description = f"Minecraft Bedrock world, encrypted by {world.protection}"

    def covers(self, name: str) -> bool:
        return name == DATABASE or (name == LEVEL and not self.world.protection)

    def skip(self, error: FormatError) -> None:
        """Record damage once, though several walks may meet it."""
        if str(error) not in self._told:
            self._told.add(str(error))
            self.skipped.append(error)

    def open_database(self) -> Database:
        """Open the database. A damaged log is only a warning, since the game opens such a world."""
        database = self.world.database
        warnings = (f"{error}; the game drops what was saved there" for error in database.logs.damage)
        self.warnings = list(warnings)
        return database

    def brief(self) -> dict[str, Value]:
        return _level_facts(self.world, self.skip)

    def summary(self) -> dict[str, Value]:
        """What a person wants to know of a world. No id of a player or an account is among it."""
        facts = self.brief()
        try:
            if not self.world.protection:
                self.open_database()
                facts |= _database_facts(self.world, self.skip)
        except FormatError as error:
            self.skip(error)
        return facts

    def dump(self) -> Iterator[bytes]:
        tree = self.value_tree()
        return iter_json(streamed(tree.root, tree.types))

    def value_tree(self) -> ValueTree:
        from sbtool.games.minecraft.bedrock.documents.tree import WorldTree

        self.open_database()
        return WorldTree(self.world, self.skip)

    def check(self) -> Iterator[Finding]:
        from sbtool.games.minecraft.bedrock.documents.check import check_world

        return check_world(self.world)

    def read_through(self) -> None:
        from sbtool.games.minecraft.bedrock.documents.check import storage_errors

        for error in storage_errors(self.world.database_folder):
            raise error


@contextmanager
def open_world(path: str) -> Iterator[BedrockDocument]:
    """Open a Bedrock world. Unlike general detection, this also takes the folder of a database alone."""
    if path != STDIN and os.path.isdir(path):
        world = World.around_database(Path(path))
        if world is None:
            hint = "name the folder that holds level.dat and db, or a .mcworld"
            raise FormatError(path, None, "is a folder, but holds no LevelDB database", hint)
        yield BedrockDocument(world)
    else:
        with Source.open(path) as source:
            world = World.in_archive(source)
            if world is None:
                raise wrong_kind(identify(source), "a Bedrock world")
            yield BedrockDocument(world)


def _level_facts(world: World, on_damage: OnDamage) -> dict[str, Value]:
    try:
        facts = summarise(world.level.file.value, None)
    except FormatError as error:
        # The level.dat of such a world may be encrypted too.
        if not world.protection:
            on_damage(error)
        facts = {}
    return dict(to_plain({**facts, "kind": "world", "edition": "bedrock", "encrypted_by": world.protection}))


def _database_facts(world: World, on_damage: OnDamage) -> dict[str, Value]:
    database = world.database
    counts: Counter[str] = Counter()
    chunks: Counter[int] = Counter()
    seen: set[keys.ChunkPlace] = set()
    start = b""
    for key, _ in database.pairs(on_damage=on_damage):
        counts["keys"] += 1
        if key[:8] != start:
            start, seen = key[:8], set()
        if parsed := keys.parse_chunk_key(key):
            chunks[parsed.place.dimension] += parsed.place not in seen
            seen.add(parsed.place)
        else:
            counts["maps"] += keys.is_map(key)
    players = dict(world.players(on_damage))
    local = players.get(LOCAL)
    tables = database.manifest.tables
    return {
        "players": len(players),
        "local_player": local and _whereabouts(world, world.decode_or_keep(*local, on_damage)),
        "chunks": {world.dimension_name(number): chunks[number] for number in sorted(chunks)},
        "maps": counts["maps"],
        "keys": counts["keys"],
        "tables": len(tables),
        "logs": len(database.logs.names),
        "database_bytes": sum(table.size for table in tables)
        + sum(map(database.files.size_of, database.logs.names)),
    }


def _whereabouts(world: World, player: Value) -> dict[str, Value] | None:
    position, dimension = dig(player, "Pos"), dig(player, "DimensionId") or keys.OVERWORLD
    if not (isinstance(position, list) and all(isinstance(n, float) and math.isfinite(n) for n in position)):
        return None
    name = world.dimension_name(dimension) if isinstance(dimension, int) else None
    feet = (axis - EYE_HEIGHT * (index == 1) for index, axis in enumerate(position))
    return {"dimension": name, "position": [round(axis, 1) for axis in feet]}
