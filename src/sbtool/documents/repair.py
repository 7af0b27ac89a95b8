"""Rescuing a damaged file into a new one, through the game that it belongs to."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Callable, Sequence

from sbtool.core.errors import FormatError, RefusedError
from sbtool.core.files.safe_write import Destination
from sbtool.core.files.source import STDIN, PathName, Source, require_one_stdin
from sbtool.documents.detect import identify
from sbtool.documents.game_files import files_of_games
from sbtool.documents.repair_report import Repaired, RepairJob


def repair(
    path: PathName,
    destination: Destination,
    backups: Sequence[PathName] = (),
    donor: PathName | None = None,
    on_part: Callable[[int], object] = lambda count: None,
) -> Repaired:
    """Write what can be saved of `path` to `destination`. No input is ever changed.

    `backups`, the newest first, fill in what is gone; `donor` is another world, for lost metadata.
    """
    inputs = [path, *backups, donor] if donor else [path, *backups]
    require_one_stdin(inputs)
    _require_new_file(destination, inputs)
    with contextlib.ExitStack() as files:
        source, *others = (files.enter_context(Source.open(name)) for name in inputs)
        donor_source = others.pop() if donor else None
        job = RepairJob(source, destination._replace(original=source), others, donor_source, on_part)
        for game in files_of_games():
            if repaired := game.repair(job):
                return repaired
        raise _beyond_repair(source)


def _require_new_file(destination: Destination, inputs: Sequence[PathName]) -> None:
    if destination.stream is None and destination.path.exists():
        for name in inputs:
            if name != STDIN and os.path.exists(name) and destination.path.samefile(name):
                hint = "name a new file with -o, and put it in place once you have tried it"
                raise RefusedError(f"{destination.path}: repair never writes over a file that it reads", hint)


def _beyond_repair(source: Source) -> FormatError:
    kinds = " and ".join(game.repairable for game in files_of_games() if game.repairable)
    hint = f"repair takes {kinds}; restore other files from a backup"
    try:
        problem = f"is a {identify(source).description}, which cannot be repaired"
    except FormatError:
        problem = (
            "nothing in it looks like part of a database or a region" if source.size else "the file is empty"
        )
    return FormatError(source.name, None, problem, hint)
