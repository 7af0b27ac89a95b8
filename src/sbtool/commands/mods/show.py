import click

from sbtool.commands.base.command import Command
from sbtool.commands.mods._choosing import set_options
from sbtool.commands.mods._problems import problem_text
from sbtool.commands.options.common import listing_options
from sbtool.core.errors import FormatError
from sbtool.core.json.write import iter_json
from sbtool.games.starbound.formats.game_text import to_game_json
from sbtool.games.starbound.mods.loading.mod_set import ModChoice
from sbtool.games.starbound.mods.loading.showing import ShownAsset, show_asset
from sbtool.output import streams
from sbtool.output.listing import print_rows

_CHANGES_TOLD = 40


@click.command("show", cls=Command)
@click.argument("asset")
@set_options
@click.option("--changes", "lists_changes", is_flag=True, help="List the changes in place of the asset.")
@listing_options
def command(asset: str, choice: ModChoice, lists_changes: bool, style: str | None) -> None:
    """Print an asset as the game sees it after all patches.

    Which mod changed which value goes to standard error. --json gives both in one object, and --changes the
    changes alone. Where a Lua patch applies, the result is not known. `mods --help` describes PATH.

    \b
    Examples:
      sbtool mods show /player.config Starbound
      sbtool mods show /player.config Starbound --changes
    """
    if style not in (None, "json") and not lists_changes:
        raise click.UsageError(f"--format {style} needs --changes")
    shown = show_asset(choice, asset)
    if lists_changes:
        print_rows(shown.changes, ("mod", "change", "path", "summary"), style)
    elif style:
        streams.write_text(iter_json(shown.to_json()))
    else:
        is_bytes = isinstance(shown.value, bytes)
        streams.write_file_content([shown.value if is_bytes else to_game_json(shown.value)])
        _tell_changes(shown)
    for problem in shown.problems:
        streams.warn(problem_text(problem))
    if not shown.is_readable:
        raise FormatError(shown.file.path, None, "the game cannot read it at all, because of a broken patch")


def _tell_changes(shown: ShownAsset) -> None:
    for row in shown.changes[:_CHANGES_TOLD]:
        place = "" if row["path"] == "{}" else f" {row['path']}:"
        streams.say(f"{row['mod']} {row['change']}{place} {row['summary']}")
    if shown.changes[_CHANGES_TOLD:]:
        streams.say(f"... and {len(shown.changes) - _CHANGES_TOLD:,} more; --changes lists them all")
