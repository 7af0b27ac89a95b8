from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.base.paths import FOLDER
from sbtool.commands.options.common import TEXT, file_argument, listing_options
from sbtool.commands.options.output import writes_file, writes_folder, writes_stdout
from sbtool.core.wording import size_text
from sbtool.games.starbound.formats.game_text import to_game_json
from sbtool.ops.context import Context
from sbtool.ops.result import Result
from sbtool.ops.starbound.paks import cat, create, extract, list_files, read_metadata
from sbtool.output import streams
from sbtool.output.listing import print_rows

command = click.Group(
    "pak",
    help="""List, unpack and make Starbound asset paks.

    A PATTERN ignores case, and its * crosses folders. Without / it may match at any depth; with / it starts
    at the top. One that matches a folder takes all that is in it.

    \b
    Examples:
      sbtool pak extract lantern.pak -o assets
      sbtool pak create assets -o again.pak
    """,
)


@subcommand("cat", command)
@file_argument
@click.argument("paths", nargs=-1, required=True, metavar="ENTRY...")
@writes_stdout
def cat_command(**arguments: Any) -> Result:
    """Write files of a pak to standard output.

    ENTRY is a path from `pak list`; case and the leading / do not matter. A terminal gets text only. If one
    is missing, nothing is written and the exit code is 1.

    \b
    Examples:
      sbtool pak cat lantern.pak /objects/lantern/lantern.object
    """
    return cat(**arguments)


@subcommand("create", command)
@click.argument("folder", type=FOLDER)
@click.option(
    "--exclude", "excludes", multiple=True, metavar="PATTERN", help="Leave out what matches. Repeatable."
)
@click.option("--no-skip-list", is_flag=True, help="Also pack what the game's packer skips.")
@click.option(
    "--meta",
    "settings",
    type=TEXT,
    multiple=True,
    metavar="KEY=VALUE",
    help="Set a metadata key. Repeatable.",
)
@writes_file
def create_command(**arguments: Any) -> Result:
    """Pack a folder.

    The same files always give the same bytes. Metadata comes from _metadata or .metadata. As with the game's
    packer, names that start with . or ~, thumbs.db, and .bak, .tmp, .zip, .orig, .fail, .psd and .tmx files
    are skipped. sbtool's own backups and temporary files are never packed. JSON that the game cannot
    read is packed, with a warning.

    \b
    Examples:
      sbtool pak create lantern -o new.pak
      sbtool pak create lantern --exclude '*.md' --meta version=1.1 -o release.pak
    """
    return create(**arguments)


@subcommand("extract", command)
@file_argument
@click.argument("patterns", nargs=-1, metavar="[PATTERN]...")
@writes_folder
def extract_command(**arguments: Any) -> Result:
    """Unpack a pak, or the files that match.

    The metadata becomes the file _metadata. A file whose path leads outside the folder, or whose name is
    taken by another in the pak, is reported and left out; the rest is unpacked, and the exit code is 3.
    `pak --help` describes patterns.

    \b
    Examples:
      sbtool pak extract lantern.pak -o assets
      sbtool pak extract lantern.pak '*.recipe' /objects -o some
    """
    return extract(**arguments)


@subcommand("list", command)
@file_argument
@click.argument("patterns", nargs=-1, metavar="[PATTERN]...")
@click.option("--metadata", is_flag=True, help="Print the pak's metadata as JSON, in place of its files.")
@listing_options
def list_command(
    ctx: Context, file: str, patterns: tuple[str, ...], metadata: bool, style: str | None
) -> None:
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
