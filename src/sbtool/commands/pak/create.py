from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.base.paths import FOLDER
from sbtool.commands.options.common import TEXT
from sbtool.commands.options.output import writes_file
from sbtool.ops.result import Result
from sbtool.ops.starbound.paks import create


@subcommand("create")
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
def command(**arguments: Any) -> Result:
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
