"""Cleaning several files of a save folder together, all or none of them."""

from __future__ import annotations

import functools
import os
from pathlib import Path
from typing import NamedTuple

from sbtool.core.errors import SbtoolError, UsageError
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
    with Transaction(store, folder.path) as transaction:
        files = [target.path for target in save_targets([str(part)])]
        plans = list(parallel_map(functools.partial(_plan, request), files, jobs))
        if request.to_ship and part.is_file():
            plans += _returns_for(folder, part, request.known)
        for plan in filter(lambda plan: plan.cleaning.changes, plans):
            with transaction.staging(plan.file) as destination, open_document(plan.file) as document:
                write_changes(document, plan.cleaning.changes, destination, request.unchecked)
        return plans, transaction.commit("mods clean", "before removing what no mod defines")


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
