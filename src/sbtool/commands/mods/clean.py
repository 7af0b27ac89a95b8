import os
from pathlib import Path

import click

from sbtool.commands._batch import Batch
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.mods._choosing import save_mods_options
from sbtool.commands.options.common import jobs_option, listing_options, unchecked_option
from sbtool.commands.options.writing import STDOUT, Output, writes_in_place
from sbtool.commands.save._shared import report_change, store_option
from sbtool.core.errors import EXIT_NO, FormatError
from sbtool.core.wording import count_text
from sbtool.documents.detect import open_document
from sbtool.games.starbound.mods.usage.cleaning import Cleaning, plan_cleaning, plan_return, write_changes
from sbtool.games.starbound.mods.usage.cleaning_folder import FilePlan, Request, clean_folder, save_folder_of
from sbtool.games.starbound.mods.usage.needs import CONTEXT_ID, content_of
from sbtool.games.starbound.mods.usage.usage import require_modern_save
from sbtool.ops.context import Context
from sbtool.ops.starbound.mod_choice import Mods
from sbtool.output import streams
from sbtool.output.listing import print_rows
from sbtool.output.presenter import Presenter
from sbtool.saves.opening import lock_store
from sbtool.saves.store.store import Store


@click.command("clean", cls=Command)
@click.argument("save", type=INPUT_OR_FOLDER)
@save_mods_options
@click.option(
    "--to-ship",
    is_flag=True,
    help="Send characters to their ships: the one whose file SAVE is, or all who wake on a world that kicks.",
)
@writes_in_place
@store_option
@unchecked_option
@jobs_option
@listing_options
def command(
    save: str,
    mods: Mods,
    to_ship: bool,
    output: Output,
    store: Store,
    unchecked: bool,
    jobs: int | None,
    style: str | None,
) -> None:
    """Mend what hides a character or throws visitors off a world.

    It removes the effects, weather, spawn types and things to generate that no loaded mod defines, pads the
    action bar and bags, and lists each change. Tiles, entities and items stay, since they return with their
    mod. A file keeps a backup beside it, and a folder gets a snapshot. The exit code is 1 if a character
    stays hidden, as by a missing species.

    \b
    Examples:
      sbtool mods clean Starbound/storage --without Glowworms --dry-run
      sbtool mods clean Starbound/storage --without Glowworms --to-ship
    """
    if style and output.path == STDOUT:
        raise click.UsageError("a listing and -o - cannot share standard output")
    request = Request(mods.load(Context(Presenter(None), jobs=jobs), [save]), to_ship, unchecked)
    for cause in request.known.unopened:
        hint = "download it again, or leave it out with --without"
        raise FormatError(
            save, None, f"not cleaned, since a mod that it may need does not open: {cause}", hint
        )
    plans = None if os.path.isdir(save) else _clean_file(save, request, output, style)
    if plans is None:
        plans = _clean_folder(Path(save), request, output, store, jobs, style)
    with Batch() as batch:
        for plan in plans:
            for text in plan.cleaning.left:
                streams.warn(f"{plan.file}: {text}")
                batch.exit_code = max(batch.exit_code, EXIT_NO)
            if plan.error:
                batch.fail(plan.error)


def _clean_file(save: str, request: Request, output: Output, style: str | None) -> list[FilePlan] | None:
    """None if other files are to change with it."""
    with open_document(save) as document:
        require_modern_save(document)
        if not request.to_ship:
            cleaning = plan_cleaning(document, request.known)
        elif content_of(document, CONTEXT_ID) is not None:
            cleaning = Cleaning(plan_return(document), [])
        else:
            return None
        plans, written = [FilePlan(document.name, cleaning)], None
        if cleaning.changes or output.path:
            destination = output.destination(document.source)
            written = write_changes(document, cleaning.changes, destination, request.unchecked)
    if output.path != STDOUT:
        _list_changes(plans, style)
    if written:
        output.report(written, count_text(len(cleaning.changes), "change"))
    else:
        streams.say(f"Nothing to change in {document.name}")
    return plans


def _clean_folder(
    save: Path, request: Request, output: Output, store: Store, jobs: int | None, style: str | None
) -> list[FilePlan]:
    if output.path:
        raise click.UsageError("-o takes one file, and a folder or --to-ship may change several")
    folder, part = save_folder_of(save)
    with lock_store(store, folder):
        plans, changed = clean_folder(store, folder, part, request, jobs)
    if _list_changes(plans, style):
        report_change(store, changed, f"Cleaned {save}", f"Would clean {save}")
    else:
        streams.say(f"Nothing to change in {save}")
    return plans


def _list_changes(plans: list[FilePlan], style: str | None) -> int:
    rows = (change.to_json(plan.file) for plan in plans for change in plan.cleaning.changes)
    return print_rows(rows, ("file", "change", "path", "summary"), style)
