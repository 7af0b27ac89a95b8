"""A Bedrock world, in its folder or a .mcworld, as one document."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sbtool.core.errors import FormatError
from sbtool.core.files.source import STDIN, Source
from sbtool.core.json.write import iter_json
from sbtool.core.values import Value
from sbtool.documents.base import Document
from sbtool.documents.detect import identify, wrong_kind
from sbtool.documents.findings import Finding
from sbtool.documents.nodes import streamed
from sbtool.documents.tree import ValueTree
from sbtool.games.minecraft.bedrock.documents import summary
from sbtool.games.minecraft.bedrock.storage.folders import DATABASE, LEVEL
from sbtool.games.minecraft.bedrock.storage.world import World
from sbtool.games.minecraft.formats.leveldb.database import Database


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
        return summary.level_facts(self.world, self.skip)

    def summary(self) -> dict[str, Value]:
        facts = self.brief()
        try:
            if not self.world.protection:
                self.open_database()
                facts |= summary.database_facts(self.world, self.skip)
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
