from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.leveldb._options import KEY, world_argument
from sbtool.commands.options.common import listing_options
from sbtool.ops.minecraft.leveldb import ls
from sbtool.output.listing import print_rows


@subcommand("ls")
@world_argument
@click.option("--prefix", type=KEY, default="", help="Only keys that start with this.")
@click.option("--from", "first", type=KEY, default="", help="Only keys from this one on.")
@click.option("--to", "last", type=KEY, default="", help="Only keys up to and including this key or prefix.")
@listing_options
def command(style: str | None, **arguments: Any) -> None:
    """List the keys, with what each stands for.

    The size is that of the value, in bytes. If the filters leave no key, the exit code is 1.

    \b
    Examples:
      sbtool leveldb ls island
      sbtool leveldb ls island --prefix map_ --json
      sbtool leveldb ls island.mcworld --prefix 0000000000000000
    """
    print_rows(ls(**arguments), ("key", "size", "meaning"), style)
