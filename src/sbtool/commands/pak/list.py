import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import file_argument, listing_options
from sbtool.core.wording import size_text
from sbtool.games.starbound.formats.game_text import to_game_json
from sbtool.ops.context import Context
from sbtool.ops.starbound.paks import list_files, read_metadata
from sbtool.output import streams
from sbtool.output.listing import print_rows


@subcommand("list")
@file_argument
@click.argument("patterns", nargs=-1, metavar="[PATTERN]...")
@click.option("--metadata", is_flag=True, help="Print the pak's metadata as JSON, in place of its files.")
@listing_options
def command(ctx: Context, file: str, patterns: tuple[str, ...], metadata: bool, style: str | None) -> None:
    """List a pak's files and their sizes.

    `pak --help` describes patterns. If they leave no file, the exit code is 1.

    \b
    Examples:
      sbtool pak list lantern.pak
      sbtool pak list lantern.pak '*.object' --json
      sbtool pak list lantern.pak --metadata
    """
    if not metadata:
        print_rows(list_files(ctx, file, patterns), ("path", "size"), style, {"size": size_text})
        return
    if patterns:
        ctx.warn("--metadata is that of the whole pak, so the patterns are not used")
    if style not in (None, "json"):
        ctx.warn(f"--metadata is always JSON, so --format {style} is not used")
    streams.write_text([to_game_json(read_metadata(ctx, file))])
