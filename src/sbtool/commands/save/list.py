import itertools
from pathlib import Path

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import dir_option, listing_options, store_option
from sbtool.core.escape import printable
from sbtool.core.wording import duration_text, local_time, size_text
from sbtool.ops.context import Context
from sbtool.ops.saves.snapshots import list_saves
from sbtool.output import streams
from sbtool.output.listing import Row, Wording, is_table, print_rows

_COLUMNS = ("game", "folder", "kind", "name", "id", "played_seconds", "size", "last_used")
_TABLE_COLUMNS = ("kind", "name", "played", "size", "last_used", "id")
_WORDING: Wording = {"played": duration_text, "size": size_text, "last_used": local_time}
_SHORT_UUID = 8


@subcommand("list")
@dir_option
@store_option
@listing_options
def command(ctx: Context, directory: Path | None, style: str | None) -> None:
    """List this machine's save folders, with their characters, worlds and blueprints.

    Looks for Starbound (Steam, GOG, OpenStarbound), Minecraft (Java, Bedrock) and StarMade. Exits with 1 if
    there is none.

    \b
    Examples:
      sbtool save list --dir storage
      sbtool save list --dir storage --json
    """
    if not is_table(style):
        print_rows(list_saves(ctx, directory), _COLUMNS, style)
        return
    folders = itertools.groupby(list_saves(ctx, directory), lambda row: row["folder"])
    for number, (folder, (whole, *rows)) in enumerate(folders):
        title = printable(f"{whole['name']}: {folder} ({size_text(whole['size'])})")
        streams.write_line(("\n" if number else "") + streams.styled(title, bold=True))
        shown = ({**row, "played": row["played_seconds"], "id": _short_id(row)} for row in rows)
        print_rows(shown, _TABLE_COLUMNS, "table", _WORDING)


def _short_id(row: Row) -> str:
    is_uuid = row["kind"] == "character" and len(row["id"]) >= 32
    return str(row["id"][:_SHORT_UUID] if is_uuid else row["id"])
