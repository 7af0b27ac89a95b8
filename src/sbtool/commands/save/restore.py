from pathlib import Path

import click

from sbtool.commands._batch import Batch
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import FOLDER
from sbtool.commands.options.boxes import BOX, dimension_option
from sbtool.commands.options.common import dry_run_option, json_option
from sbtool.commands.save._shared import print_json, report_change, save_options
from sbtool.commands.world._area import rect_option
from sbtool.games.minecraft.blocks.selection import Box
from sbtool.games.starbound.formats.world.area import Rect
from sbtool.output import streams
from sbtool.saves.folder.view import Kind
from sbtool.saves.opening import lock_store
from sbtool.saves.restore import choose_snapshot, other_folder, own_folder, restore
from sbtool.saves.store.store import Store


@click.command("restore", cls=Command)
@click.argument("wanted", metavar="ID|latest")
@click.option(
    "--character", "characters", multiple=True, metavar="NAME", help="Only this character, with its ship."
)
@click.option("--world", "worlds", multiple=True, metavar="NAME", help="Only this world.")
@click.option(
    "--to",
    type=FOLDER,
    metavar="FOLDER",
    help="Restore into this new folder, and leave the saves as they are.",
)
@click.option("--force", is_flag=True, help="Let --to replace the saves in its folder.")
@click.option(
    "--skip-damaged", is_flag=True, help="Go on past files that the store has lost, and exit with 3."
)
@click.option(
    "--box",
    "boxes",
    type=BOX,
    multiple=True,
    help="Only the chunks of a Minecraft world that X1,Z1,X2,Z2 touches. Repeatable.",
)
@dimension_option
@rect_option
@save_options
@dry_run_option
@json_option
def command(
    wanted: str,
    characters: tuple[str, ...],
    worlds: tuple[str, ...],
    to: Path | None,
    force: bool,
    skip_damaged: bool,
    boxes: tuple[Box, ...],
    dimension: str | None,
    rect: Rect | None,
    directory: Path | None,
    store: Store,
    as_json: bool,
) -> None:
    """Make a save folder what it was in a snapshot.

    The present state gets a snapshot first, so that a restore can be undone; `latest` passes over those.
    Nothing is replaced until every file has been written aside and its hash checked. The start of an ID is
    enough. --character and --world take a name or an id from `sbtool save list`, and may be repeated.
    --rect rolls back one area of a Starbound --world, or of the ship of a --character.

    \b
    Examples:
      sbtool save backup --dir storage
      sbtool save restore latest --dir storage --dry-run
      sbtool save restore latest --dir storage --character Hero
      sbtool save restore latest --dir storage --world 'Larch Hollow I' --to rescued
      sbtool save restore latest --dir storage --world 'Larch Hollow I' --rect 56,114,38,22
      sbtool save backup --dir valley
      sbtool save restore latest --dir valley --box 0,0,31,15
    """
    if dimension and not boxes:
        raise click.UsageError("--dimension needs --box")
    if boxes and (characters or to or skip_damaged or worlds[1:]):
        raise click.UsageError("--box takes one --world at most, and no --character, --to or --skip-damaged")
    if rect and (boxes or to or skip_damaged or len(worlds + characters) != 1):
        raise click.UsageError(
            "--rect takes one --world or --character, and no --box, --to or --skip-damaged"
        )
    if force and not to:
        streams.warn("--force does nothing without --to")
    if directory:
        store.require_apart_from(directory.resolve())
    if boxes:
        from sbtool.commands.save._boxes import restore_boxes

        restore_boxes(store, wanted, directory, next(iter(worlds), None), dimension, boxes, as_json)
        return
    if rect:
        from sbtool.commands.save._rect import restore_rect

        kind: Kind = "world" if worlds else "character"
        restore_rect(store, wanted, directory, kind, (worlds or characters)[0], rect, as_json)
        return
    with lock_store(store):
        snapshot = choose_snapshot(store, wanted, directory)
        folder = other_folder(snapshot, to, force) if to else own_folder(store, snapshot, directory)
        changed, faults = restore(store, snapshot, folder, characters, worlds, not to, skip_damaged)
    if as_json:
        print_json(store, {"id": snapshot.id, "folder": str(folder.path), **changed.to_json()})
    else:
        part = " and ".join([*characters, *worlds])
        what = f"{part + ' from ' if part else ''}snapshot {snapshot.id} to {folder.path}"
        report_change(store, changed, f"Restored {what}", f"Would restore {what}")
    with Batch() as batch:
        for fault in faults:
            batch.fail(fault)
