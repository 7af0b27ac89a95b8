"""Cloning, exporting and importing the characters of a Starbound folder, and swapping their ships."""

from __future__ import annotations

import functools
from collections.abc import Callable
from pathlib import Path

from sbtool.core.files import locks
from sbtool.core.files.source import Source
from sbtool.games.starbound import Starbound
from sbtool.games.starbound.saves import characters
from sbtool.games.starbound.saves.character_files import Character
from sbtool.ops.context import Context
from sbtool.ops.output import Output
from sbtool.ops.result import Result
from sbtool.saves.folder.contents import Contents
from sbtool.saves.folder.save_folder import SaveFolder
from sbtool.saves.opening import choose_folder, recover_pending
from sbtool.saves.transaction import Transaction


def clone(ctx: Context, character: str, name: str, directory: Path | None) -> Result:
    add = functools.partial(characters.clone, wanted=character, name=name)
    return _add(ctx, _folder(ctx, directory), "clone", add)


def import_(ctx: Context, file: str, directory: Path | None, name: str | None, force: bool) -> Result:
    from sbtool.games.starbound.saves.archive import read_export

    folder = _folder(ctx, directory)
    with Source.open(file) as source:
        found = read_export(source, ctx.store.feedback)
    add = functools.partial(characters.import_character, character=found, name=name, force=force)
    return _add(ctx, folder, "import", add)


def export(ctx: Context, character: str, directory: Path | None, output: Output) -> Result:
    from sbtool.games.starbound.saves.archive import write_export

    recover_pending(ctx.store)
    folder, destination = _folder(ctx, directory), output.destination(ctx)
    if held := next(locks.held_locks(folder.path), None):
        ctx.warn(f"{held}; the export lacks what the game has not saved yet")
    contents = Contents.of(folder)
    found = characters.load_character(contents, contents.find("character", character))
    facts = {"uuid": found.uuid, "name": found.name, "file": output.path}
    return ctx.result(None, write_export(found, destination), facts, detail=found.name)


def swap_ships(ctx: Context, names: tuple[str, str], directory: Path | None) -> Result:
    from sbtool.games.starbound.saves import ships

    folder = _folder(ctx, directory)
    with ctx.transaction(folder.path) as transaction:
        items = ships.swap_ships(transaction, Contents.of(folder), names)
        what = f"the ships of {items[0].name} and {items[1].name}"
        changed = transaction.commit("swap-ships", f"before swapping {what}", whole=True).below(
            transaction.top
        )
    return ctx.result(f"{ctx.did('Swapped', 'swap')} {what}", changed, {"uuids": [item.id for item in items]})


def _folder(ctx: Context, directory: Path | None) -> SaveFolder:
    return choose_folder(ctx.store, directory, game=Starbound.name)


def _add(
    ctx: Context, folder: SaveFolder, action: str, add: Callable[[Transaction, Contents], Character]
) -> Result:
    with ctx.transaction(folder.path) as transaction:
        added = add(transaction, Contents.of(folder))
        changed = transaction.commit(action, f"before adding {added.name}", whole=True).below(transaction.top)
    message = ctx.did(f"Added {added.name} as {added.uuid.lower()}", f"add {added.name}")
    return ctx.result(message, changed, {"uuid": added.uuid.lower(), "name": added.name})
