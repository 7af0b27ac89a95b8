import re

import click

from sbtool.commands._editing import editing, finish
from sbtool.commands._options import INPUT
from sbtool.commands._writing import Output, writes_in_place
from sbtool.core.source import STDIN
from sbtool.core.text import read_text
from sbtool.documents.detect import open_text
from sbtool.documents.editing.editor import Spelt
from sbtool.documents.editing.patching import apply_patch_file

_NEGATIVE_NUMBER = re.compile(r"-(\.?\d[\d.]*([eE][-+]?\d+)?[a-zA-Z]?|inf)")
# No argument can hold a NUL, so one can mark those that only look like options.
_NOT_AN_OPTION = "\0"


class _TakesNegativeNumbers(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        marked = [_NOT_AN_OPTION + arg if _NEGATIVE_NUMBER.fullmatch(arg) else arg for arg in args]
        return super().parse_args(ctx, marked)


@click.command("set", cls=_TakesNegativeNumbers)
@click.argument("file", type=INPUT)
@click.argument("pairs", nargs=-1, metavar="[PATH VALUE]...")
@click.option("--create", is_flag=True, help="Add keys that are missing.")
@click.option("--append", is_flag=True, help="Add each VALUE to the end of the list at its PATH.")
@click.option(
    "--retype", is_flag=True, help="Store each VALUE in the type that it spells, whatever was there."
)
@click.option("--from-file", is_flag=True, help="Each VALUE names a file that holds the value, or is -.")
@click.option("--patch", type=INPUT, metavar="FILE", help="Apply this JSON Patch first.")
@writes_in_place
def command(
    file: str,
    pairs: tuple[str, ...],
    create: bool,
    append: bool,
    retype: bool,
    from_file: bool,
    patch: str | None,
    output: Output,
) -> None:
    """Change values, keeping their types.

    Where a string is stored, VALUE is taken as it is. Elsewhere it is JSON, or for Minecraft and StarMade
    also SNBT such as 1b, and must fit the stored type. Either all changes are made or none. Without -o, FILE
    is changed and a backup is kept. --dry-run lists the differences. `get --help` describes paths.

    \b
    Examples:
      sbtool set hero.player identity.name Wren inventory.currencies.money 5000
      sbtool set level.dat Data.raining 1 --dry-run
      sbtool set garden.world metadata.content.protectedDungeonIds 7 --append -o copy.world
    """
    pairs = tuple(word.removeprefix(_NOT_AN_OPTION) for word in pairs)
    if len(pairs) % 2 or not (pairs or patch):
        raise click.UsageError("give a VALUE for each PATH, or --patch")
    if [file, patch, *(pairs[1::2] if from_file else ())].count(STDIN) > 1:
        raise click.UsageError("only one file can be standard input")
    with editing(file, output) as (editor, destination):
        if patch is not None:
            with open_text(patch) as source:
                apply_patch_file(editor, source)
        for path, value in zip(pairs[::2], pairs[1::2], strict=True):
            change = editor.append if append else editor.set
            change(path, Spelt(_read_value(value) if from_file else value), create, retype)
        finish(editor, destination, output)


def _read_value(file: str) -> str:
    """The last line break is dropped, as `get` adds one."""
    with open_text(file) as source:
        return re.sub(r"\r?\n\Z", "", read_text(source))
