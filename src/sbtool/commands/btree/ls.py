from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.btree import other_root_option
from sbtool.commands.options.common import file_argument, listing_options
from sbtool.ops.starbound.databases import list_keys
from sbtool.output.listing import print_rows


@subcommand("ls")
@file_argument
@click.option("--prefix", metavar="HEX", default="", help="Only keys that start with these bytes.")
@click.option("--from", "first", metavar="HEX", default="", help="Only keys from this one on.")
@click.option(
    "--to", "last", metavar="HEX", default="", help="Only keys up to and including this key or prefix."
)
@other_root_option
@listing_options
def command(style: str | None, **arguments: Any) -> None:
    """List the keys, with what each stands for.

    The size is that of the stored value, in bytes. If the filters leave no key, the exit code is 1.

    \b
    Examples:
      sbtool btree ls garden.world
      sbtool btree ls garden.world --prefix 02 --json
      sbtool btree ls garden.world --from 010002 --to 010003
    """
    print_rows(list_keys(**arguments), ("key", "size", "meaning"), style)
