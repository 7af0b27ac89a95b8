"""Opening a store, and choosing the save folder that a command is about."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sbtool.core.errors import NotFoundError, UsageError
from sbtool.core.files.canonical_paths import as_on_disk, real_path
from sbtool.core.game import game_called
from sbtool.saves.entries import to_system
from sbtool.saves.folder.recognising import open_folder, recognise
from sbtool.saves.folder.save_folder import SaveFolder
from sbtool.saves.no_game import NO_GAME
from sbtool.saves.store.snapshots import Snapshot
from sbtool.saves.store.store import Store


@contextmanager
def lock_store(store: Store, folder: SaveFolder | None = None) -> Iterator[None]:
    """Have the store to oneself, with nothing left half done. It is made if there is a `folder` to keep."""
    if folder is not None:
        store.require_apart_from(folder.path)
    with store.locked(create=folder is not None):
        if store.journal_files():
            from sbtool.saves.commit.change import recover

            recover(store)
        for fault in store.faults:
            store.feedback.warn(str(fault))
        yield


def recover_pending(store: Store) -> None:
    """For a command that only reads: deal with an interrupted change, and otherwise wait for nobody."""
    if store.journal_files():
        with lock_store(store):
            pass


def choose_folder(
    store: Store, path: Path | None, may_be_lost: bool = False, game: str | None = None
) -> SaveFolder:
    """The folder at `path`, or the only one on this machine; of `game`, if that is given.

    With `may_be_lost`, one that the store knows is taken even if it was deleted or emptied.
    """
    if path is None:
        return _only_folder(store, may_be_lost, game)
    history = store.history(real_path(path)) if may_be_lost else []
    folder = folder_of(history[-1]) if history else open_folder(path)
    if game not in (None, folder.game):
        raise UsageError(
            f"{path}: holds {folder.game_title} saves, and this is for {game_called(str(game)).title}"
        )
    return folder


def folder_of(snapshot: Snapshot) -> SaveFolder:
    path = as_on_disk(Path(to_system(snapshot.folder)))
    found = None if snapshot.game == NO_GAME else recognise(path)
    return found if found and found.path == path else SaveFolder(path, snapshot.game, snapshot.only)


def no_snapshots(store: Store, folder: SaveFolder) -> NotFoundError:
    hint = moved_hint(store, folder) or "`sbtool save backup` takes one"
    return NotFoundError(f"{store.path}: has no snapshot of {folder.path}", hint)


def moved_hint(store: Store, folder: SaveFolder) -> str | None:
    for old in dict.fromkeys(each.folder for each in reversed(store.snapshots) if each.game == folder.game):
        if not Path(to_system(old)).exists():
            return (
                f"{old} is gone; if it moved here, run `sbtool save backup` with --moved-from and that path"
            )
    return None


def _only_folder(store: Store, may_be_lost: bool, game: str | None) -> SaveFolder:
    from sbtool.saves.folder.installs import find_installs

    found = {folder.path: folder for folder in find_installs() if game in (None, folder.game)}
    if may_be_lost:
        # If one of two folders was deleted, the other must not be taken for the one that is meant.
        newest = {snapshot.folder: snapshot for snapshot in store.snapshots if snapshot.game != NO_GAME}
        found |= {folder.path: folder for folder in map(folder_of, newest.values())}
    if not found:
        raise UsageError("no save folder was found on this machine", "name one with --dir")
    if len(found) > 1:
        raise UsageError(
            f"there are several save folders: {', '.join(map(str, found))}", "name one with --dir"
        )
    return next(iter(found.values()))
