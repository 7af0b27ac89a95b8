"""Listing from a folder of worlds."""

import contextlib
from collections.abc import Iterator, Sequence

from sbtool.commands._batch import Batch
from sbtool.core.errors import FormatError, NotFoundError, SbtoolError
from sbtool.documents.file_filter import is_game_backup
from sbtool.games.starbound.documents.opening import open_world
from sbtool.games.starbound.documents.world_folder import Question, ask_worlds, find_worlds
from sbtool.games.starbound.formats.world.reader import World
from sbtool.output.listing import Wording, print_rows


class WorldFolder:
    def __init__(self, name: str, jobs: int | None, skip_backups: bool) -> None:
        self._name, self._jobs = name, jobs
        self._paths = [path for path in find_worlds(name) if not (skip_backups and is_game_backup(path))]
        if not self._paths:
            raise FormatError(name, None, "is a folder, and holds no Starbound world")

    @contextlib.contextmanager
    def sample(self) -> Iterator[World]:
        """A world to find the game's assets by and to try options on: not a beta, if there is another."""
        with open_world(next(filter(_is_released, self._paths), self._paths[0])) as document:
            yield document.world

    def print(
        self,
        question: Question,
        columns: Sequence[str],
        style: str | None,
        wording: Wording,
        sought: str | None,
    ) -> None:
        """`sought` names what filters look for. Without filters, an empty listing is no failure."""
        with Batch() as batch:
            rows = ask_worlds(self._paths, question, self._jobs, batch.fail)
            if not print_rows(rows, ("file", "world", *columns), style, wording) and sought:
                batch.fail(NotFoundError(f"{self._name}: no {sought} matches"))


def _is_released(path: str) -> bool:
    with contextlib.suppress(SbtoolError, OSError), open_world(path) as document:
        return not document.world.is_beta
    return False
