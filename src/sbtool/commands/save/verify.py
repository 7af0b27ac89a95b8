from pathlib import Path

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import (
    dir_option,
    json_option,
    store_option,
)
from sbtool.ops.context import Context
from sbtool.ops.result import Result
from sbtool.ops.saves.snapshots import verify
from sbtool.output import streams
from sbtool.output.escape import printable
from sbtool.output.listing import print_json_line


@subcommand("verify")
@click.argument("ids", nargs=-1, metavar="[ID|latest]...")
@dir_option
@store_option
@json_option
def command(ctx: Context, ids: tuple[str, ...], directory: Path | None, as_json: bool) -> Result:
    """Check that snapshots can be restored, by hashing all that they hold.

    Checks the whole store, the snapshots of --dir, or those named. If any is damaged, the exit code is 1; the
    next backup mends what the save folder still has.

    \b
    Examples:
      sbtool save backup --dir storage
      sbtool save verify
      sbtool save verify latest --dir storage --json
    """
    result = verify(ctx, ids, directory)
    for fault in () if as_json else result["faults"]:
        affected = f" (in {', '.join(fault['snapshots'])})" if fault["path"] else ""
        streams.write_line(printable(f"{fault['path'] or fault['file']}: {fault['problem']}{affected}"))
    if as_json:
        print_json_line(result.facts)
        result.lines = []
    return result
