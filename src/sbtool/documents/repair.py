"""Rescuing a damaged file into a new one, through the game that it belongs to."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Callable, Sequence
from pathlib import Path

from sbtool.core.errors import FormatError, RefusedError
from sbtool.core.files.folder_view import DiskFolder
from sbtool.core.files.safe_write import Destination
from sbtool.core.files.source import STDIN, PathName, Source, require_one_stdin
from sbtool.documents.check import backups_beside
from sbtool.documents.detect import identify
from sbtool.documents.game_files import files_of_games
from sbtool.documents.repair_from_backup import take_sound_copy
from sbtool.documents.repair_report import FolderRepairJob, NamedFolder, Repaired, RepairJob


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
    for_rebuilding = donor_in(donor) if donor else None
    donor = for_rebuilding or donor
    inputs = [path, *backups, donor] if donor else [path, *backups]
    require_one_stdin(inputs)
    _require_new_file(destination, inputs)
    with contextlib.ExitStack() as files:
        source, *others = (files.enter_context(Source.open(name)) for name in inputs)
        donor_source = others.pop() if donor else None
        job = RepairJob(source, destination._replace(original=source), others, donor_source, on_part)
        try:
            return repair_job(job._replace(donor=None) if for_rebuilding else job)
        except FormatError:
            if rebuilt := _rebuilt(job):
                return rebuilt
            raise


def donor_in(path: PathName) -> Path | None:
    """The file at or in `path` from which a game can make a lost one anew."""
    return next(filter(None, (game.donor_in(Path(path)) for game in files_of_games())), None)


def rebuild_job(job: RepairJob) -> Repaired:
    """Make a file anew of which no copy is left."""
    if rebuilt := _rebuilt(job):
        return rebuilt
    raise FormatError(job.source.name, None, "it cannot be made anew")


def _rebuilt(job: RepairJob) -> Repaired | None:
    return next(filter(None, (game.rebuild(job) for game in files_of_games())), None)


def repair_whole_folder(
    path: Path, destination: Destination, backups: Sequence[str], on_part: Callable[[int], object]
) -> Repaired | None:
    """Like `repair`, for a folder that is one thing to its game; None for any other folder."""
    require_one_stdin(backups)
    _require_new_file(destination, [path, *backups])
    with contextlib.ExitStack() as files:
        opened = _open_backups(backups, files)
        return repair_folder_job(FolderRepairJob(path, destination, opened, on_part))


def repair_folder_job(job: FolderRepairJob) -> Repaired | None:
    return next(filter(None, (game.repair_folder(job) for game in files_of_games())), None)


def _open_backups(names: Sequence[str], files: contextlib.ExitStack) -> list[Source | NamedFolder]:
    return [
        NamedFolder(name, DiskFolder(Path(name)))
        if name != STDIN and os.path.isdir(name)
        else files.enter_context(Source.open(name))
        for name in names
    ]


def repair_job(job: RepairJob) -> Repaired:
    """Repair part by part, if a game can do that for the file, and otherwise as a whole."""
    try:
        repaired = next(filter(None, (game.repair(job) for game in files_of_games())), None)
    except RefusedError:
        # A container that is only ever read can still give way to a copy.
        if not job.backups or _has_writer(job.source):
            raise
        repaired = None
    if repaired is None and not job.backups:
        raise _beyond_repair(job.source)
    return repaired or take_sound_copy(job)


def _has_writer(source: Source) -> bool:
    try:
        format_name = identify(source).format
    except FormatError:
        return False
    return any(game.can_repair(source.name, format_name) for game in files_of_games())


def _require_new_file(destination: Destination, inputs: Sequence[PathName]) -> None:
    if destination.stream is None and destination.path.exists():
        for name in inputs:
            if name != STDIN and os.path.exists(name) and destination.path.samefile(name):
                hint = "name a new file with -o, and put it in place once you have tried it"
                raise RefusedError(f"{destination.path}: repair never writes over a file that it reads", hint)


def _beyond_repair(source: Source) -> FormatError:
    kinds = " and ".join(game.repairable for game in files_of_games() if game.repairable)
    spares = backups_beside(source.name)
    hint = f"without --from BACKUP, repair takes only {kinds}"
    hint += f"; the game keeps {', '.join(spares)}" if spares else ""
    try:
        problem = f"is a {identify(source).description}, which cannot be repaired"
    except FormatError:
        problem = (
            "nothing in it looks like part of a database or a region" if source.size else "the file is empty"
        )
    return FormatError(source.name, None, problem, hint)
