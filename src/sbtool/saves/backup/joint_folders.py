"""Folders whose files are sound only together, such as a database of many tables.

Files come and go in them all the time, so only their game can tell whether one is missing.
"""

from __future__ import annotations

from collections.abc import Container, Iterable

from sbtool.core.errors import FormatError, LimitError, SbtoolError
from sbtool.core.game import game_called
from sbtool.documents.game_files import GameFiles, files_of
from sbtool.saves.entries import on_disk, parent_of
from sbtool.saves.folder.save_folder import SaveFolder
from sbtool.saves.folder.view import EntryFolder, FolderView
from sbtool.saves.no_game import NO_GAME


def joint_folders(folder: SaveFolder, paths: Iterable[str]) -> set[str]:
    """The joint folders that any of these files is part of."""
    return set(filter(None, map(game_files(folder).joint_folder, paths)))


def new_problem(earlier: FolderView, later: FolderView, path: str) -> str | None:
    """What is wrong with a joint folder that was not before. Files that are unchanged are not read."""
    was, now = EntryFolder(earlier, path).files, EntryFolder(later, path).files
    unchanged = {name for name in was.keys() & now.keys() if was[name].sha256 == now[name].sha256}
    if not was or not (problems := problems_in(later, path, unchanged)):
        return None
    old = problems_in(earlier, path, unchanged)
    return next((problem for problem in problems if problem not in old), None)


def problems_in(view: FolderView, path: str, known_sound: Container[str] = ()) -> list[str]:
    """What checksums tell of the joint folder at `path`."""
    problems = []
    try:
        for error in game_files(view.folder).joint_errors(EntryFolder(view, parent_of(path)), known_sound):
            if not isinstance(error, LimitError):
                problems.append(_text_of(error, on_disk(view.folder.path, path)))
    except (SbtoolError, OSError) as error:
        problems.append(str(error))
    except Exception as error:
        # A fault in a parser must not cost the backup.
        problems.append(f"{type(error).__name__}: {error}")
    return problems


def _text_of(error: FormatError, place: str) -> str:
    return str(error).removeprefix(place).lstrip("/\\: ")


def game_files(folder: SaveFolder) -> GameFiles:
    return GameFiles() if folder.game == NO_GAME else files_of(game_called(folder.game))
