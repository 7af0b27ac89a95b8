from pathlib import Path

import click

from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import FOLDER
from sbtool.commands.options.common import dry_run_option, json_option
from sbtool.commands.save._shared import print_json, save_options
from sbtool.core.errors import EXIT_IO, RefusedError
from sbtool.core.files.canonical_paths import real_path
from sbtool.core.wording import count_text, size_text
from sbtool.output import streams
from sbtool.saves.backup.snapshot import take_snapshot
from sbtool.saves.commit.profile_mark import renew_mark, warn_of_unknown_profile
from sbtool.saves.entries import on_disk
from sbtool.saves.opening import choose_folder, lock_store, moved_hint
from sbtool.saves.store.store import Store


@click.command("backup", cls=Command)
@click.option("-m", "--message", "note", default="", metavar="NOTE", help="A note to show in the history.")
@click.option(
    "--reread", is_flag=True, help="Read even the files that look unchanged, and their stored copies."
)
@click.option(
    "--moved-from",
    type=FOLDER,
    metavar="FOLDER",
    help="Take over the snapshots and profiles of the folder's old path.",
)
@save_options
@dry_run_option
@json_option
def command(
    note: str, reread: bool, moved_from: Path | None, directory: Path | None, store: Store, as_json: bool
) -> None:
    """Take a snapshot of a save folder.

    An unchanged file is not read, and takes no space. This works while the game runs, and warns of any file
    that opened last time and does not now. If a file cannot be read, the rest is kept and the exit code is 4.

    \b
    Examples:
      sbtool save backup --dir storage
      sbtool save backup --dir storage --store backups -m 'before the mods' --json
    """
    folder = choose_folder(store, directory)
    with lock_store(store, folder):
        if moved_from:
            from sbtool.saves.profiles import adopt

            count = count_text(adopt(store, folder, real_path(moved_from)), "snapshot")
            streams.say(f"{'Would take' if store.dry_run else 'Took'} over {count} of {moved_from}")
        elif not store.history(folder.path) and (hint := moved_hint(store, folder)):
            streams.warn(hint)
        elif not store.history(folder.path):
            warn_of_unknown_profile(store, folder)
        snapshot = take_snapshot(store, folder, note, reread=lambda entry: reread).snapshot
        renew_mark(store, folder)
    if as_json:
        print_json(store, {**snapshot.to_json(), "id": None if store.dry_run else snapshot.id})
    else:
        done = "Would take a snapshot" if store.dry_run else f"Took snapshot {snapshot.id}"
        sizes = f"{size_text(snapshot.size)}, {size_text(snapshot.added_size)} new"
        streams.say(f"{done} of {folder.path} ({count_text(snapshot.files, 'file')}, {sizes})")
    for path, cause in snapshot.unread.items():
        streams.report(RefusedError(f"{on_disk(folder.path, path)}: is not in the snapshot: {cause}"))
    if snapshot.unread:
        raise click.exceptions.Exit(EXIT_IO)
