import re

import click

from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT, INPUT_OR_FOLDER
from sbtool.commands.general._editing import apply, is_for_many
from sbtool.commands.options.common import unchecked_option
from sbtool.commands.options.each import Each, each_options, snapshot_option
from sbtool.commands.options.writing import Output, writes_in_place
from sbtool.core.files.source import require_one_stdin
from sbtool.core.json.read import read_json
from sbtool.core.text import has_stray_bytes, read_text
from sbtool.documents.detect import open_text
from sbtool.documents.editing.literals import RawLiteral
from sbtool.documents.editing.requests import Setting
from sbtool.output import streams


@click.command("set", cls=Command)
@click.argument("file", type=INPUT_OR_FOLDER)
@click.argument("pairs", nargs=-1, metavar="[PATH VALUE]...")
@click.option("--create", is_flag=True, help="Add keys that are missing.")
@click.option("--append", is_flag=True, help="Add each VALUE to the end of the list at its PATH.")
@click.option(
    "--retype", is_flag=True, help="Store each VALUE in the type that it spells, whatever was there."
)
@click.option("--from-file", is_flag=True, help="Each VALUE names a file that holds the value, or is -.")
@click.option("--patch", type=INPUT, metavar="FILE", help="Apply this JSON Patch first.")
@each_options
@snapshot_option
@unchecked_option
@writes_in_place
def command(
    file: str,
    pairs: tuple[str, ...],
    create: bool,
    append: bool,
    retype: bool,
    from_file: bool,
    patch: str | None,
    each: Each | None,
    unchecked: bool,
    output: Output,
) -> None:
    """Change values, keeping their types.

    Where a string is stored, VALUE is taken as it is. Elsewhere it is JSON, or for Minecraft and StarMade
    also SNBT such as 1b, and must fit the stored type. Either all changes are made or none. Without -o, FILE
    is changed and a backup is kept. --dry-run lists the differences. `get --help` describes paths.

    With --each, the files of a folder that have every PATH are changed together, and one snapshot undoes it.
    The game's own backups are left alone.

    \b
    Examples:
      sbtool set hero.player identity.name Wren inventory.currencies.money 5000
      sbtool set level.dat Data.raining 1 --dry-run
      sbtool set garden.world metadata.content.protectedDungeonIds 7 --append -o copy.world
      sbtool set storage --each --only '*.player' inventory.currencies.money 0
    """
    if len(pairs) % 2 or not (pairs or patch):
        raise click.UsageError("give a VALUE for each PATH, or --patch")
    for flag, is_given in {"--create": create, "--append": append, "--from-file": from_file}.items():
        if is_given and not pairs:
            streams.warn(f"{flag} is for a PATH and VALUE, and does nothing to a patch")
    if from_file:
        require_one_stdin([file, patch, *pairs[1::2]])
    else:
        for value in filter(has_stray_bytes, pairs[1::2]):
            streams.warn(f"{value} is not UTF-8 text; its bytes are stored as they are")
    values = [RawLiteral(_read_value(value) if from_file else value) for value in pairs[1::2]]
    setting = Setting(list(zip(pairs[::2], values, strict=True)), create, append, retype, _read_patch(patch))
    if each and is_for_many(file, output):
        from sbtool.commands.general._editing_each import edit_each
        from sbtool.saves.editing import FolderEdit

        note = f"before setting {', '.join(pairs[::2])}" if pairs else "before a patch"
        edit = FolderEdit(setting.apply, "set", note, unchecked, needs_one_kind=create and not each.only)
        edit_each(file, edit, each, output.dry_run)
    else:
        apply(file, setting.apply, output, unchecked)


def _read_patch(file: str | None) -> tuple[bytes, str] | None:
    if file is None:
        return None
    with open_text(file) as source:
        # A mistake in it is told once, and not for each file that it is tried on.
        read_json(source)
        return source.read_all(), source.name


def _read_value(file: str) -> str:
    """The last line break is dropped, as `get` adds one."""
    with open_text(INPUT.convert(file, None, None)) as source:
        return re.sub(r"(\r?\n|\r)\Z", "", read_text(source))
