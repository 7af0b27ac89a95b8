from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import Callback, change_options, dir_option
from sbtool.ops.result import Result
from sbtool.ops.saves.snapshots import prune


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


@subcommand("prune")
@_keep_options
@click.option(
    "--keep-undo",
    "undo_days",
    type=click.IntRange(min=0),
    metavar="DAYS",
    help="Keep the snapshots that undo a change for so long. Default: 30.",
)
@click.option("--drop", multiple=True, metavar="ID", help="Remove this snapshot, whatever would keep it.")
@click.option(
    "--drop-profile",
    "drop_profiles",
    multiple=True,
    metavar="PROFILE",
    help="Remove every snapshot of this profile.",
)
@dir_option
@change_options
def command(**arguments: Any) -> Result:
    """Remove old snapshots of a save folder, and free their space.

    The --keep options add up, and count the backups of each profile. The newest of each always stays, and so
    does the last snapshot in which a damaged file was sound. Snapshots that undo a change go by their age.

    \b
    Examples:
      sbtool save backup --dir storage
      sbtool save prune --dir storage --keep-last 5 --keep-daily 7 --keep-weekly 8 --dry-run
      sbtool save prune --dir storage --keep-last 1
    """
    return prune(**arguments)
