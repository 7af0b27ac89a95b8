from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import file_argument
from sbtool.commands.options.output import writes_folder
from sbtool.ops.result import Result
from sbtool.ops.starbound.paks import extract


@subcommand("extract")
@file_argument
@click.argument("patterns", nargs=-1, metavar="[PATTERN]...")
@writes_folder
def command(**arguments: Any) -> Result:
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
