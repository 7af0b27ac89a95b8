"""Cleaning several files of a save folder together, all or none of them."""

from __future__ import annotations

import functools
import os
import tempfile
from pathlib import Path
from typing import NamedTuple

from sbtool.core.errors import SbtoolError, UsageError
from sbtool.core.files.safe_write import Destination
from sbtool.core.files.source import Source
from sbtool.core.parallel import parallel_map
from sbtool.core.values import dig
from sbtool.documents.detect import open_document
from sbtool.games.starbound import Starbound
from sbtool.games.starbound.formats.player import PLAYER_ID
from sbtool.games.starbound.mods.usage.cleaning import Cleaning, plan_cleaning, plan_return, write_changes
from sbtool.games.starbound.mods.usage.known import KnownNames
from sbtool.games.starbound.mods.usage.needs import content_of, is_beta, kicking_world, save_targets
from sbtool.saves.commit.change import Changed
from sbtool.saves.folder.recognising import enclosing_folder, open_folder
from sbtool.saves.folder.save_folder import SaveFolder
from sbtool.saves.store.store import Store
from sbtool.saves.transaction import Transaction


class Request(NamedTuple):
    known: KnownNames
    #: Send those who wake on a world that throws visitors out to their ships.
    to_ship: bool
    unchecked: bool


class FilePlan(NamedTuple):
    file: str
    cleaning: Cleaning
    error: SbtoolError | OSError | None = None


def save_folder_of(save: Path) -> tuple[SaveFolder, Path]:
    """The save folder, and the part of it that `save` means: all of it, if that is an install."""
    os.stat(save)
    folder = None if (save / "assets").is_dir() else enclosing_folder(save)
    if folder is None:
        folder = open_folder(save if save.is_dir() else save.absolute().parent)
        save = folder.path
    if folder.game != Starbound.name:
        raise UsageError(f"{save}: holds the saves of {folder.game_title}, not of Starbound")
    return folder, save


def clean_folder(
    store: Store, folder: SaveFolder, part: Path, request: Request, jobs: int | None
) -> tuple[list[FilePlan], Changed]:
    """A file that cannot be read is left as it is, with the error in its plan."""
    with Transaction(store, folder) as changes, tempfile.TemporaryDirectory() as scratch:
        files = [target.path for target in save_targets([str(part)])]
        plans = list(parallel_map(functools.partial(_plan, request), files, jobs))
        if request.to_ship and part.is_file():
            plans += _returns_for(folder, part, request.known)
        for plan in filter(lambda plan: plan.cleaning.changes, plans):
            result = Destination(Path(scratch, "cleaned"), force=True)
            with open_document(plan.file) as document:
                write_changes(document, plan.cleaning.changes, result, request.unchecked)
            with Source.open(result.path) as source:
                changes.put(_inside(folder, Path(plan.file)), source.chunks())
        return plans, changes.commit("mods clean", "removed what no mod defines")


def _plan(request: Request, file: str) -> FilePlan:
    try:
        with open_document(file) as document:
            if is_beta(document):
                return FilePlan(file, Cleaning([], []))
            if request.to_ship and kicking_world(document, request.known):
                return FilePlan(file, Cleaning(plan_return(document), []))
            return FilePlan(file, plan_cleaning(document, request.known))
    except (SbtoolError, OSError) as error:
        return FilePlan(file, Cleaning([], []), error)


def _returns_for(folder: SaveFolder, file: Path, known: KnownNames) -> list[FilePlan]:
    """For a character, their own client context; for a world, those of all who are stuck on it."""
    with open_document(file) as document:
        uuid = dig(content_of(document, PLAYER_ID), "uuid")
    plans = []
    for target in save_targets([str(folder.path)]):
        path = Path(target.path)
        if path.suffix == ".clientcontext" and (uuid is None or path.stem == uuid):
            with open_document(path) as context:
                if uuid or ((world := kicking_world(context, known)) and world.samefile(file)):
                    plans.append(FilePlan(target.path, Cleaning(plan_return(context), [])))
    return plans


def _inside(folder: SaveFolder, file: Path) -> str:
    """The path as the folder has it, even if a part of the way is a link to another disk."""
    typed = Path(os.path.abspath(file))
    for start in (typed, typed.resolve()):
        for above in start.parents:
            if above.resolve() == folder.path:
                return start.relative_to(above).as_posix()
    raise UsageError(f"{file}: lies outside {folder.path}")
