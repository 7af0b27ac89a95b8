from pathlib import Path

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import dir_option, listing_options, store_option
from sbtool.core.wording import local_time, size_text
from sbtool.ops.context import Context
from sbtool.ops.saves.snapshots import history
from sbtool.output.listing import Row, Wording, is_table, print_rows

_COLUMNS = ("id", "time", "profile", "reason", "files", "size", "added_size", "note", "folder")
_WORDING: Wording = {"time": local_time, "size": size_text, "new": size_text}


@subcommand("history")
@dir_option
@store_option
@listing_options
def command(ctx: Context, directory: Path | None, style: str | None) -> None:
    """List the snapshots, the newest first.

    Without --dir, those of every folder in the store. A server and its worlds are listed together.

    \b
    Examples:
      sbtool save backup --dir storage -m 'before the mods'
      sbtool save history --dir storage
      sbtool save history --json
    """
    rows = history(ctx, directory)
    if not is_table(style):
        print_rows(rows, _COLUMNS, style)
        return
    # A table leaves out the columns that are the same in every row.
    varied = [name for name in ("folder", "profile") if len({row[name] for row in rows}) > 1]
    shown = ({**row, "new": row["added_size"], "note": _remarks(row)} for row in rows)
    print_rows(shown, ("id", "time", *varied, "files", "size", "new", "note"), "table", _WORDING)


def _remarks(row: Row) -> str:
    troubles = {"damaged": "damaged", "unread": "unread", "unstable": "maybe torn"}
    flags = [f"[{len(row[name])} {word}]" for name, word in troubles.items() if row[name]]
    return " ".join([row["note"], *flags, "[only what changed]" if row["scope"] else ""]).strip()
