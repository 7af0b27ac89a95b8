from pathlib import Path

import click

from sbtool.commands.base.command import Command
from sbtool.commands.options.common import json_option
from sbtool.commands.save._shared import save_options
from sbtool.core.errors import EXIT_NO, NotFoundError
from sbtool.core.wording import count_text, size_text
from sbtool.output import streams
from sbtool.output.escape import printable
from sbtool.output.listing import print_json_line
from sbtool.saves.opening import choose_folder, lock_store, no_snapshots
from sbtool.saves.restore import choose_snapshot
from sbtool.saves.store.snapshots import Snapshot
from sbtool.saves.store.store import Store
from sbtool.saves.store.verify import Verified, verify


@click.command("verify", cls=Command)
@click.argument("ids", nargs=-1, metavar="[ID|latest]...")
@save_options
@json_option
def command(ids: tuple[str, ...], directory: Path | None, store: Store, as_json: bool) -> None:
    """Check that snapshots can be restored, by hashing all that they hold.

    Checks the whole store, the snapshots of --dir, or those named. If any is damaged, the exit code is 1; the
    next backup mends what the save folder still has.

    \b
    Examples:
      sbtool save backup --dir storage
      sbtool save verify
      sbtool save verify latest --dir storage --json
    """
    with lock_store(store):
        verified = verify(store, _chosen(store, ids, directory))
    if as_json:
        faults = [fault._asdict() for fault in verified.faults]
        print_json_line({**verified._asdict(), "faults": faults})
    else:
        _print(verified)
    if verified.faults:
        raise click.exceptions.Exit(EXIT_NO)


def _chosen(store: Store, ids: tuple[str, ...], directory: Path | None) -> list[Snapshot]:
    if ids:
        return [choose_snapshot(store, wanted, directory) for wanted in ids]
    folder = choose_folder(store, directory, may_be_lost=True) if directory else None
    snapshots = store.history(folder.path) if folder else store.snapshots
    # A store that is not mounted must not pass for a sound one.
    if not snapshots and not store.faults:
        raise no_snapshots(store, folder) if folder else NotFoundError(f"{store.path}: has no snapshots")
    return snapshots


def _print(verified: Verified) -> None:
    for fault in verified.faults:
        affected = f" (in {', '.join(fault.snapshots)})" if fault.path else ""
        streams.write_line(printable(f"{fault.path or fault.file}: {fault.problem}{affected}"))
    counts = f"{count_text(verified.objects, 'stored file')}, {size_text(verified.size)}"
    verdict = count_text(len(verified.faults), "fault") if verified.faults else "all sound"
    streams.say(f"Checked {count_text(verified.snapshots, 'snapshot')} ({counts}): {verdict}")
    if any(fault.path for fault in verified.faults):
        streams.say("The next backup mends those that the save folder still has")
