from pathlib import Path

import click

from sbtool.commands.base.command import Command
from sbtool.commands.options.common import Callback, dry_run_option, json_option
from sbtool.commands.save._shared import local_time, print_json, save_options
from sbtool.core.wording import count_text, first_few, size_text
from sbtool.output import streams
from sbtool.saves.backup.damage_tracker import DamageTracker
from sbtool.saves.opening import choose_folder, lock_store, no_snapshots
from sbtool.saves.store.prune import Policy, prune
from sbtool.saves.store.store import Store

_REASONS_SHOWN = 6


def _keep_options(function: Callback) -> Callback:
    periods = {"monthly": "months", "weekly": "weeks", "daily": "days"}
    helps = {
        name: f"Keep the newest of each of the last N {unit} that have any." for name, unit in periods.items()
    }
    for name, description in {**helps, "last": "Keep the newest N."}.items():
        option = click.option(
            f"--keep-{name}", name, type=click.IntRange(min=0), default=0, metavar="N", help=description
        )
        function = option(function)
    return function


@click.command("prune", cls=Command)
@_keep_options
@click.option("--drop", multiple=True, metavar="ID", help="Remove this snapshot, whatever would keep it.")
@click.option(
    "--drop-profile",
    "profiles",
    multiple=True,
    metavar="PROFILE",
    help="Remove every snapshot of this profile.",
)
@save_options
@dry_run_option
@json_option
def command(
    drop: tuple[str, ...],
    profiles: tuple[str, ...],
    directory: Path | None,
    store: Store,
    as_json: bool,
    **keep: int,
) -> None:
    """Remove old snapshots of a save folder, and free their space.

    The --keep options add up, and count within each profile. The newest snapshot of each profile always
    stays, and so does the last one in which a damaged file was sound.

    \b
    Examples:
      sbtool save backup --dir storage
      sbtool save prune --dir storage --keep-last 5 --keep-daily 7 --keep-weekly 8 --dry-run
      sbtool save prune --dir storage --keep-last 1
    """
    policy = Policy(**keep)
    if not (any(policy) or drop or profiles):
        raise click.UsageError(
            "say what to keep, with --keep-last, --keep-daily, --keep-weekly or --keep-monthly"
        )
    with lock_store(store):
        folder = choose_folder(store, directory, may_be_lost=True)
        history = store.history(folder.path)
        if not history:
            raise no_snapshots(store, folder)
        last_sound = DamageTracker(store, folder).last_sound_among
        kept, removed, freed_size = prune(store, folder.path, policy, drop, profiles, last_sound)
    if as_json:
        reasons = [{"id": snapshot, "reasons": why} for snapshot, why in kept.items()]
        print_json(
            store, {"kept": reasons, "removed": [each.id for each in removed], "freed_size": freed_size}
        )
        return
    if store.dry_run:
        for each in reversed(history):
            verdict = f"keep: {first_few(kept[each.id], _REASONS_SHOWN)}" if each.id in kept else "remove"
            streams.say(f"{each.id}  {local_time(each.time)}  {each.profile}  {verdict}")
    done = f"{'Would remove' if store.dry_run else 'Removed'} {count_text(len(removed), 'snapshot')}"
    streams.say(f"{done} ({size_text(freed_size)} freed, {len(kept)} kept)")
