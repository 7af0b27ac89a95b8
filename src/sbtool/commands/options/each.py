"""`--each` and `--only`: one path, or one edit, for all the files of a folder."""

from __future__ import annotations

import functools
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import click

from sbtool.commands.base.paths import FOLDER
from sbtool.commands.options.common import Callback, jobs_option
from sbtool.core.errors import NotFoundError
from sbtool.core.wording import join_present
from sbtool.documents.detect import folder_for_file, recognise_folder


class Each(NamedTuple):
    """What the options for many files asked for."""

    only: Sequence[str]
    jobs: int | None
    store: Path | None


def only_option(function: Callback) -> Callback:
    description = "Only the files whose name, or the end of whose path, fits this. Repeatable."
    return click.option("--only", multiple=True, metavar="GLOB", help=description)(function)


def skip_backups_option(function: Callback) -> Callback:
    description = "In folders, pass over the game's own backups, such as .bak1 and .dat_old."
    return click.option("--skip-backups", is_flag=True, help=description)(function)


def snapshot_option(function: Callback) -> Callback:
    """Add `--store` as a plain path: most runs need no store, and so do not load one."""
    description = "Where the snapshot of a folder's files is kept. Default: in your data folder."
    return click.option("--store", type=FOLDER, metavar="FOLDER", help=description)(function)


def each_options(function: Callback) -> Callback:
    """Add `--each`, `--only` and `--jobs`. `each` is passed as an `Each`, or as None without the flag."""

    @click.option("--each", is_flag=True, help="FILE is a folder: do this to each file in it, at any depth.")
    @only_option
    @jobs_option
    @functools.wraps(function)
    def with_each(*, each: bool, only: tuple[str, ...], jobs: int | None, **arguments: Any) -> Any:
        store, file = arguments.pop("store", None), arguments["file"]
        if not each and (only or jobs or store):
            raise click.UsageError(f"{'--only' if only else '--jobs' if jobs else '--store'} needs --each")
        if not each and os.path.isdir(file) and recognise_folder(Path(file)) is None:
            error = folder_for_file(file)
            error.hint = "name a file in it, or add --each for all of them"
            raise error
        return function(each=Each(only, jobs, store) if each else None, **arguments)

    return with_each


class Misses:
    """Keeps the most telling of the reasons why files did not have a path."""

    def __init__(self) -> None:
        self._best: NotFoundError | None = None

    def add(self, miss: NotFoundError | None) -> None:
        if miss and (self._best is None or _nearness(miss) > _nearness(self._best)):
            self._best = miss

    def error(self, problem: str) -> NotFoundError:
        best = self._best
        return NotFoundError(problem, join_present("; ", f"for one, {best}", best.hint) if best else None)


def _nearness(miss: NotFoundError) -> tuple[bool, bool]:
    """A file that has the start of the path is probably of the kind that was meant."""
    has_guess = (miss.hint or "").startswith(("did you mean", "the nearest", "types must"))
    return "the root has no" not in str(miss), has_guess
