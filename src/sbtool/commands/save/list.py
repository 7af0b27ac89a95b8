from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import click

from sbtool.commands.base.command import Command
from sbtool.commands.options.common import listing_options
from sbtool.commands.save._shared import local_time, save_options
from sbtool.core.errors import NotFoundError
from sbtool.core.wording import duration_text, iso_time, size_text
from sbtool.output import streams
from sbtool.output.escape import printable
from sbtool.output.listing import Row, Wording, is_table, print_rows
from sbtool.saves.entries import ROOT
from sbtool.saves.folder.contents import Contents
from sbtool.saves.folder.installs import find_installs
from sbtool.saves.folder.recognising import open_folder
from sbtool.saves.folder.save_folder import SaveFolder
from sbtool.saves.folder.view import Item
from sbtool.saves.opening import recover_pending
from sbtool.saves.store.store import Store

_COLUMNS = ("game", "folder", "kind", "name", "id", "played_seconds", "size", "last_used")
_TABLE_COLUMNS = ("kind", "name", "played", "size", "last_used", "id")
_WORDING: Wording = {"played": duration_text, "size": size_text, "last_used": local_time}
_SHORT_UUID = 8


@click.command("list", cls=Command)
@save_options
@listing_options
def command(directory: Path | None, store: Store, style: str | None) -> None:
    """List this machine's save folders, with their characters, worlds and blueprints.

    Looks for Starbound (Steam, GOG, OpenStarbound), Minecraft (Java, Bedrock) and StarMade. Exits with 1 if
    there is none.

    \b
    Examples:
      sbtool save list --dir storage
      sbtool save list --dir storage --json
    """
    recover_pending(store)
    folders = [open_folder(directory)] if directory else find_installs()
    if not is_table(style):
        print_rows((row for folder in folders for row in _rows(store, folder)), _COLUMNS, style)
    else:
        for folder in folders:
            _print_table(store, folder, is_first=folder == folders[0])
    if not folders:
        raise NotFoundError("no save folder was found on this machine", "name one with --dir")


def _rows(store: Store, folder: SaveFolder) -> Iterator[Row]:
    """The folder itself, then its characters, worlds and blueprints."""
    contents = Contents.of(folder, store.feedback)
    whole = Item("folder", folder.path.name, ROOT, frozenset([ROOT]), folder.game_title)
    for item in [whole, *contents.items("character"), *contents.items("world"), *contents.items("blueprint")]:
        files = contents.files_of(item)
        yield {
            "game": folder.game,
            "folder": str(folder.path),
            "kind": item.kind,
            "name": item.name,
            "id": item.id,
            "path": item.path,
            "played_seconds": item.played_seconds,
            "size": sum(file.size for file in files),
            "last_used": iso_time(max(file.mtime_ns for file in files) / 1e9) if files else None,
        }


def _print_table(store: Store, folder: SaveFolder, is_first: bool) -> None:
    whole, *rows = _rows(store, folder)
    title = printable(f"{whole['name']}: {folder.path} ({size_text(whole['size'])})")
    streams.write_line(("" if is_first else "\n") + streams.styled(title, bold=True))
    print_rows(
        ({**row, "played": row["played_seconds"], "id": _short_id(row)} for row in rows),
        _TABLE_COLUMNS,
        "table",
        _WORDING,
    )


def _short_id(row: Row) -> str:
    is_uuid = row["kind"] == "character" and len(row["id"]) >= 32
    return str(row["id"][:_SHORT_UUID] if is_uuid else row["id"])
