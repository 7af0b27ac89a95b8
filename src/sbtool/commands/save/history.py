from pathlib import Path

import click

from sbtool.commands._batch import Batch
from sbtool.commands.base.command import Command
from sbtool.commands.options.common import listing_options
from sbtool.commands.save._shared import local_time, save_options
from sbtool.core.wording import size_text
from sbtool.output import streams
from sbtool.output.listing import Wording, is_table, print_rows
from sbtool.saves.opening import choose_folder, moved_hint, recover_pending
from sbtool.saves.store.snapshots import Snapshot
from sbtool.saves.store.store import Store

_COLUMNS = ("id", "time", "profile", "reason", "files", "size", "added_size", "note", "folder")
_WORDING: Wording = {"time": local_time, "size": size_text, "new": size_text}


@click.command("history", cls=Command)
@save_options
@listing_options
def command(directory: Path | None, store: Store, style: str | None) -> None:
    """List the snapshots, the newest first.

    Without --dir, those of every folder in the store.

    \b
    Examples:
      sbtool save backup --dir storage -m 'before the mods'
      sbtool save history --dir storage
      sbtool save history --json
    """
    recover_pending(store)
    folder = choose_folder(store, directory, may_be_lost=True) if directory else None
    snapshots = (store.history(folder.path) if folder else store.snapshots)[::-1]
    if is_table(style):
        _print_table(snapshots)
    else:
        print_rows((snapshot.to_json() for snapshot in snapshots), _COLUMNS, style)
    if not snapshots:
        hint = folder and moved_hint(store, folder)
        streams.say(f"There are no snapshots {'of this folder ' if folder else ''}in {store.path}")
        if hint:
            streams.warn(hint)
    with Batch() as batch:
        for fault in store.faults:
            batch.fail(fault)


def _print_table(snapshots: list[Snapshot]) -> None:
    """Without the columns that are the same in every row."""
    varied = [name for name in ("folder", "profile") if len({getattr(each, name) for each in snapshots}) > 1]
    rows = ({**each.to_json(), "new": each.added_size, "note": _remarks(each)} for each in snapshots)
    print_rows(rows, ("id", "time", *varied, "files", "size", "new", "note"), "table", _WORDING)


def _remarks(snapshot: Snapshot) -> str:
    troubles = {
        "damaged": len(snapshot.damaged),
        "unread": len(snapshot.unread),
        "maybe torn": len(snapshot.unstable),
    }
    flags = [f"[{count} {word}]" for word, count in troubles.items() if count]
    return " ".join([snapshot.note, *flags, "[only what changed]" if snapshot.scope else ""]).strip()
