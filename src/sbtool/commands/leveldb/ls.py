import click

from sbtool.commands._batch import reading, require_match
from sbtool.commands.base.command import Command
from sbtool.commands.leveldb._keys import Key, world_argument
from sbtool.commands.options.common import listing_options
from sbtool.games.minecraft.bedrock.documents.document import open_world
from sbtool.games.minecraft.bedrock.storage.keys import explain
from sbtool.games.minecraft.formats.leveldb.coding import after_prefix
from sbtool.output.listing import print_rows


@click.command("ls", cls=Command)
@world_argument
@click.option("--prefix", type=Key(), default="", help="Only keys that start with this.")
@click.option("--from", "first", type=Key(), default="", help="Only keys from this one on.")
@click.option(
    "--to", "last", type=Key(), default="", help="Only keys up to and including this key or prefix."
)
@listing_options
def command(world: str, prefix: bytes, first: bytes, last: bytes, style: str | None) -> None:
    """List the keys, with what each stands for.

    The size is that of the value, in bytes. If the filters leave no key, the exit code is 1.

    \b
    Examples:
      sbtool leveldb ls island
      sbtool leveldb ls island --prefix map_ --json
      sbtool leveldb ls island.mcworld --prefix 0000000000000000
    """
    stop = min(filter(None, [after_prefix(prefix), after_prefix(last)]), default=None)
    with reading(open_world(world)) as document:
        pairs = document.open_database().pairs(max(prefix, first), stop, document.skip)
        rows = ({"key": key.hex(), "size": len(value), "meaning": explain(key)} for key, value in pairs)
        shown = print_rows(rows, ("key", "size", "meaning"), style)
        require_match(document, shown, "key", prefix, first, last)
