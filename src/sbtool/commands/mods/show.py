from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.mods import problem_text, set_options
from sbtool.commands.options.common import listing_options
from sbtool.core.errors import FormatError
from sbtool.core.json.write import iter_json
from sbtool.games.starbound.formats.game_text import to_game_json
from sbtool.ops.context import Context
from sbtool.ops.starbound.mods import show
from sbtool.output import streams
from sbtool.output.listing import print_rows

_CHANGES_TOLD = 40


@subcommand("show")
@click.argument("asset")
@set_options
@click.option("--changes", "lists_changes", is_flag=True, help="List the changes in place of the asset.")
@listing_options
def command(ctx: Context, lists_changes: bool, style: str | None, **arguments: Any) -> None:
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
    shown = show(ctx, **arguments)
    if lists_changes:
        print_rows(shown.changes, ("mod", "change", "path", "summary"), style)
    elif style:
        streams.write_text(iter_json(shown.to_json()))
    else:
        is_bytes = isinstance(shown.value, bytes)
        streams.write_file_content([shown.value if is_bytes else to_game_json(shown.value)])
        for row in shown.changes[:_CHANGES_TOLD]:
            place = "" if row["path"] == "{}" else f" {row['path']}:"
            ctx.say(f"{row['mod']} {row['change']}{place} {row['summary']}")
        if shown.changes[_CHANGES_TOLD:]:
            ctx.say(f"... and {len(shown.changes) - _CHANGES_TOLD:,} more; --changes lists them all")
    ctx.warn(*(problem_text(problem.to_json()) for problem in shown.problems))
    if not shown.is_readable:
        raise FormatError(shown.file.path, None, "the game cannot read it at all, because of a broken patch")
