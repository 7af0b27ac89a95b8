"""Folders that are no game's save folder, and have snapshots because many of their files were edited."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from sbtool.core.errors import SbtoolError
from sbtool.core.files.source import Source
from sbtool.saves.entries import on_disk

#: In place of a game's name.
NO_GAME = "none"


def still_holds(folder: Path, paths: Sequence[str]) -> bool:
    """Whether each path is still a save, sound or damaged: nothing else tells that it is the same folder."""
    return bool(paths) and all(_is_save(on_disk(folder, path)) for path in paths)


def _is_save(path: str) -> bool:
    from sbtool.documents.detect import UnknownFormatError, identify

    try:
        if not Path(path).is_file():
            return False
        with Source.open(path) as source:
            identify(source)
    except (SbtoolError, OSError) as error:
        return not isinstance(error, UnknownFormatError | OSError)
    return True
