"""Minecraft's answers about Bedrock worlds. Their readers are imported only when there may be one."""

from __future__ import annotations

import os
import re
from collections.abc import Container, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from sbtool.core.errors import FormatError, UsageError
from sbtool.core.files.source import Source
from sbtool.documents.base import Document
from sbtool.documents.foreign import is_zip
from sbtool.documents.game_files import GameFiles

if TYPE_CHECKING:
    from sbtool.core.files.folder_view import Folder
    from sbtool.documents.repair_report import FolderRepairJob, Repaired, RepairJob
    from sbtool.games.minecraft.bedrock.storage.world import World

# Left for `re` to compile when first needed.
_IN_A_DATABASE = r"((?:.*/)?db)/(?:CURRENT|MANIFEST-[0-9]{6,}|[0-9]{6,}\.(?:log|ldb|sst))"


class BedrockFiles(GameFiles):
    def recognise(self, source: Source) -> Document | None:
        return _document(_in_archive(source))

    def explain_damage(self, source: Source) -> None:
        if source.suffix == ".mcworld":
            problem = "is no zip archive, as a .mcworld must be" if source.size else "the file is empty"
            raise FormatError(source.name, 0, problem, "download or export it again")

    def recognise_folder(self, folder: Path) -> Document | None:
        if not os.path.isdir(folder / "db"):
            return None
        from sbtool.games.minecraft.bedrock.storage.world import World

        return _document(World.in_folder(folder))

    def joint_folder(self, path: str) -> str | None:
        return match[1] if (match := re.fullmatch(_IN_A_DATABASE, path)) else None

    def is_joint_index(self, name: str) -> bool:
        return name == "CURRENT" or name.startswith("MANIFEST-")

    def joint_errors(self, around: Folder, known_sound: Container[str]) -> Iterable[FormatError]:
        from sbtool.games.minecraft.bedrock.documents.check import storage_errors
        from sbtool.games.minecraft.bedrock.storage.folders import DATABASE, is_world

        return storage_errors(around.folders[DATABASE], known_sound) if is_world(around) else ()

    def can_repair(self, name: str, format_name: str | None) -> bool:
        return format_name == "bedrock-world"

    def repair(self, job: RepairJob) -> Repaired | None:
        if (world := _in_archive(job.source)) is None:
            return None
        if job.donor:
            raise UsageError("--donor is not for Bedrock worlds; a backup is named with --from")
        return _repaired(world, job)

    def repair_folder(self, job: FolderRepairJob) -> Repaired | None:
        from sbtool.games.minecraft.bedrock.storage.world import World

        world = World.around_database(job.folder)
        return None if world is None else _repaired(world, job, with_level=not job.is_joint_only)


def _in_archive(source: Source) -> World | None:
    if not is_zip(source):
        return None
    from sbtool.games.minecraft.bedrock.storage.folders import world_in_archive

    if (found := world_in_archive(source)) is None:
        return None
    from sbtool.games.minecraft.bedrock.storage.world import World

    return World(source.name, found[0], source, found[1])


def _document(world: World | None) -> Document | None:
    if world is None:
        return None
    from sbtool.games.minecraft.bedrock.documents.document import BedrockDocument

    return BedrockDocument(world)


def _repaired(world: World, job: RepairJob | FolderRepairJob, with_level: bool = True) -> Repaired:
    from sbtool.games.minecraft.bedrock.repair import repair_world
    from sbtool.games.minecraft.bedrock.storage.world import World

    backups = [World.of_backup(backup, world) for backup in job.backups]
    return repair_world(world, job.destination, backups, job.advance, with_level)
