import click

from sbtool.commands._batch import reading, require_match
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT
from sbtool.commands.btree._keys import HexKey, other_root_option
from sbtool.commands.options.common import listing_options
from sbtool.games.starbound.documents.opening import open_database
from sbtool.games.starbound.formats.btree.reader import after_prefix
from sbtool.output.listing import print_rows


@click.command("ls", cls=Command)
@click.argument("file", type=INPUT)
@click.option("--prefix", type=HexKey(), default="", help="Only keys that start with these bytes.")
@click.option("--from", "first", type=HexKey(), default="", help="Only keys from this one on.")
@click.option(
    "--to", "last", type=HexKey(), default="", help="Only keys up to and including this key or prefix."
)
@other_root_option
@listing_options
def command(file: str, prefix: bytes, first: bytes, last: bytes, other_root: bool, style: str | None) -> None:
    """List the keys, with what each stands for.

    The size is that of the stored value, in bytes. If the filters leave no key, the exit code is 1.

    \b
    Examples:
      sbtool btree ls garden.world
      sbtool btree ls garden.world --prefix 02 --json
      sbtool btree ls garden.world --from 010002 --to 010003
    """
    stop = min(filter(None, [after_prefix(prefix), after_prefix(last)]), default=None)
    with reading(open_database(file, other_root)) as database:
        rows = (
            {"key": pair.key.hex(), "size": len(pair.value), "meaning": database.explain(pair)}
            for pair in database.tree.pairs(max(prefix, first), stop)
        )
        shown = print_rows(rows, ("key", "size", "meaning"), style)
        require_match(database, shown, "key", prefix, first, last)
