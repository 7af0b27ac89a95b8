"""`--dir` and `--store`, and the wording that the save commands share."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from sbtool.commands.base.paths import FOLDER
from sbtool.commands.options.common import Callback
from sbtool.core.errors import RefusedError
from sbtool.core.files.canonical_paths import real_path
from sbtool.core.values import Value
from sbtool.core.wording import count_text
from sbtool.output import streams
from sbtool.output.listing import print_json_line
from sbtool.output.progress import progress
from sbtool.saves.feedback import Feedback
from sbtool.saves.store.location import default_store
from sbtool.saves.store.ownership import left_to_root
from sbtool.saves.store.store import Store

if TYPE_CHECKING:
    from sbtool.saves.commit.change import Changed


def store_option(function: Callback) -> Callback:
    """Add `--store`, passed as a Store that knows of `--dry-run`."""

    @click.option(
        "--store",
        type=FOLDER,
        metavar="FOLDER",
        help="Where snapshots are kept. Default: in your data folder.",
    )
    @functools.wraps(function)
    def with_store(*, store: Path | None, **arguments: Any) -> Any:
        dry_run = arguments.pop("dry_run", False) or ("output" in arguments and arguments["output"].dry_run)
        with open_store(store, dry_run) as opened:
            return function(store=opened, **arguments)

    return with_store


@contextmanager
def open_store(path: Path | None, dry_run: bool) -> Iterator[Store]:
    path = path or default_store()
    try:
        yield Store(path, Feedback(streams.say, streams.warn, progress), dry_run)
    except (PermissionError, RefusedError):
        if advice := left_to_root(path):
            streams.warn(advice)
        raise


def print_json(store: Store, facts: dict[str, Value]) -> None:
    print_json_line({**facts, "dry_run": store.dry_run})


def report_change(store: Store, changed: Changed, done: str, would: str, can_undo: bool = True) -> None:
    """Say what was done, or list what a dry run would do."""
    groups = {"added": changed.added, "replaced": changed.replaced, "removed": changed.removed}
    counts = [f"{count_text(len(paths), 'file')} {word}" for word, paths in groups.items() if paths]
    streams.say(f"{would if store.dry_run else done} ({', '.join(counts) or 'no file differs'})")
    if store.dry_run:
        for word, paths in groups.items():
            for path in paths:
                streams.say(f"  {word:8}  {path}")
    elif changed.undo and counts and can_undo:
        elsewhere = "" if store.path == real_path(default_store()) else f' --store "{store.path}"'
        command = f"sbtool save restore {changed.undo.id}{elsewhere}"
        streams.say(f"To undo this, restore snapshot {changed.undo.id}: {command}")
