"""Rescuing a damaged Starbound database or Minecraft region into a new file."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from sbtool.core.errors import FormatError, RefusedError, UsageError
from sbtool.core.files.safe_write import Destination, Written
from sbtool.core.files.source import STDIN, PathName, Source, require_one_stdin
from sbtool.documents.detect import identify

if TYPE_CHECKING:
    from sbtool.documents.repair.report import Report


def repair(
    path: PathName,
    destination: Destination,
    backups: Sequence[PathName] = (),
    donor: PathName | None = None,
    on_part: Callable[[int], object] = lambda count: None,
) -> tuple[Written, Report]:
    """Write what can be saved of `path` to `destination`. No input is ever changed.

    `backups`, the newest first, fill in what is gone; `donor` is another world, for lost metadata.
    """
    from sbtool.games.minecraft.repair import is_region, repair_region
    from sbtool.games.starbound.formats.salvage.geometry import find_header
    from sbtool.games.starbound.repair.database import repair_database

    inputs = [path, *backups, donor] if donor else [path, *backups]
    require_one_stdin(inputs)
    _require_new_file(destination, inputs)
    with contextlib.ExitStack() as files:
        source, *others = (files.enter_context(Source.open(name)) for name in inputs)
        donor_source = others.pop() if donor else None
        destination = destination._replace(original=source)
        if header := find_header(source):
            return repair_database(source, header, destination, others, donor_source, on_part)
        if not is_region(source):
            raise _beyond_repair(source)
        if donor:
            raise UsageError("--donor is for Starbound worlds")
        return repair_region(source, destination, others)


def _require_new_file(destination: Destination, inputs: Sequence[PathName]) -> None:
    if destination.stream is None and destination.path.exists():
        for name in inputs:
            if name != STDIN and os.path.exists(name) and destination.path.samefile(name):
                hint = "name a new file with -o, and put it in place once you have tried it"
                raise RefusedError(f"{destination.path}: repair never writes over a file that it reads", hint)


def _beyond_repair(source: Source) -> FormatError:
    hint = "repair takes Starbound databases and Minecraft regions; restore other files from a backup"
    try:
        problem = f"is a {identify(source).description}, which cannot be repaired"
    except FormatError:
        problem = (
            "nothing in it looks like part of a database or a region" if source.size else "the file is empty"
        )
    return FormatError(source.name, None, problem, hint)
