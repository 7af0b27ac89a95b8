import os
from pathlib import Path

import click

from sbtool.commands._batch import Batch
from sbtool.commands.base.command import Command
from sbtool.commands.options.common import json_option, many_paths
from sbtool.core.errors import FormatError, UsageError
from sbtool.core.files.source import STDIN
from sbtool.core.wording import count_text, first_few, size_text
from sbtool.documents.detect import open_document, recognise_folder
from sbtool.output import streams
from sbtool.output.escape import printable
from sbtool.output.listing import print_json_line
from sbtool.output.summary import print_summary

_PLAYERS_SHOWN = 8


@click.command("info", cls=Command)
@many_paths
@json_option
def command(paths: tuple[str, ...], as_json: bool) -> None:
    """Summarise files of any known format, and Minecraft worlds.

    With --json, each file is one object on a line of its own.

    \b
    Examples:
      sbtool info garden.world hero.player
      sbtool info lantern.pak --json
      sbtool info valley
    """
    with Batch() as batch:
        for path in paths:
            with batch.item():
                if not _show_world(path, as_json, batch):
                    _show_document(path, as_json, batch)


def _show_document(path: str, as_json: bool, batch: Batch) -> None:
    with open_document(path) as document:
        facts = {"format": document.format, **document.summary()}
        if as_json:
            print_json_line({"file": document.name, **facts})
        else:
            print_summary(f"{document.name}: {document.description}", facts)
        batch.take_problems(document)


def _show_world(path: str, as_json: bool, batch: Batch) -> bool:
    """A Java world is no document, since the other commands take it file by file."""
    if path == STDIN or not os.path.isdir(path) or recognise_folder(Path(path)):
        return False
    from sbtool.games.minecraft.worlds.opening import find_java_world
    from sbtool.games.minecraft.worlds.summary import DESCRIPTION, FORMAT, summarise_world

    try:
        world = find_java_world(Path(path))
    except UsageError as several:
        raise FormatError(path, None, "is a folder of several worlds", several.hint) from None
    if world is None:
        return False
    facts = {"format": FORMAT, **summarise_world(world, batch.fail)}
    if as_json:
        print_json_line({"file": path, **facts})
    else:
        dimensions = facts.pop("dimensions")
        names, size = first_few(facts.pop("player_names"), _PLAYERS_SHOWN), facts.pop("size_bytes")
        facts["players"] = f"{facts['players']}: {names}" if names else 0
        facts["chunks"] = f"{facts['chunks']:,}, {size_text(size)}"
        print_summary(f"{path}: {DESCRIPTION}", facts)
        width = max((len(one["name"]) for one in dimensions), default=0)
        for one in dimensions:
            amounts = f"{count_text(one['chunks'], 'chunk')}, {size_text(one['size_bytes'])}"
            streams.write_line(printable(f"    {one['name']:{width}}  {amounts}, in {one['folder']}"))
    return True
