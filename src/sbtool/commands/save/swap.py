from pathlib import Path

import click

from sbtool.commands.base.command import Command
from sbtool.commands.options.common import TEXT, dry_run_option, listing_options
from sbtool.commands.save._shared import local_time, print_json, report_change, save_options
from sbtool.core.wording import size_text
from sbtool.output import streams
from sbtool.output.listing import print_rows
from sbtool.saves.commit.profile_mark import unknown_profile
from sbtool.saves.folder.save_folder import SaveFolder
from sbtool.saves.opening import choose_folder, lock_store, recover_pending
from sbtool.saves.profiles import profiles_of, swap, swap_to_new
from sbtool.saves.store.store import Store

_COLUMNS = ("name", "current", "snapshot", "time", "size")
_WORDING = {"current": lambda current: "*" if current else "", "time": local_time, "size": size_text}


@click.command("swap", cls=Command)
@click.argument("profile", required=False, type=TEXT)
@click.option("--new", is_flag=True, help="Make the profile, starting from the saves as they are now.")
@click.option("--empty", is_flag=True, help="With --new: start with no characters and no worlds.")
@save_options
@dry_run_option
@listing_options
def command(
    profile: str | None, new: bool, empty: bool, directory: Path | None, store: Store, style: str | None
) -> None:
    """Switch between whole sets of saves, or list them.

    The saves in the folder are put away under their profile, at first `default`, and PROFILE comes back as
    it was left.

    \b
    Examples:
      sbtool save swap modded --new --dir storage
      sbtool save swap default --dir storage
      sbtool save swap hardcore --new --empty --dir storage
      sbtool save swap --dir storage
    """
    if (new and profile is None) or (empty and not new):
        raise click.UsageError("--new needs the name of a PROFILE" if new else "--empty needs --new")
    folder = choose_folder(store, directory, may_be_lost=True)
    if profile is None:
        recover_pending(store)
        if error := unknown_profile(store, folder):
            raise error
        _print_profiles(store, folder, style)
        return
    if style in ("csv", "tsv"):
        streams.warn(f"--format {style} is for the list of profiles; a swap is told in words, or as JSON")
    if not store.exists and (error := unknown_profile(store, folder)):
        raise error
    with lock_store(store, folder if new else None):
        left = store.profile_of(folder.path)
        changed = swap_to_new(store, folder, profile, empty) if new else swap(store, folder, profile)
    if style in ("json", "jsonl"):
        print_json(store, {"profile": profile, "previous": left, **changed.to_json()})
    elif profile == left:
        doubt = "" if store.exists else f"; it has no mark of another, and there is no store at {store.path}"
        streams.say(f"{folder.path} already holds the profile {profile}{doubt}")
    else:
        what = f"{folder.path} from {left} to {'the new profile ' if new else ''}{profile}"
        report_change(store, changed, f"Swapped {what}", f"Would swap {what}", can_undo=False)


def _print_profiles(store: Store, folder: SaveFolder, style: str | None) -> None:
    current = store.profile_of(folder.path)
    rows = (
        {
            "name": name,
            "current": name == current,
            "snapshot": head and head.id,
            "time": head and head.time,
            "size": head and head.size,
        }
        for name, head in profiles_of(store, folder).items()
    )
    print_rows(rows, _COLUMNS, style, _WORDING)
