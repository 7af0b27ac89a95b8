from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.base.paths import INPUT
from sbtool.commands.options.common import file_argument, listing_options, unchecked_option
from sbtool.commands.options.output import writes_file, writes_in_place, writes_stdout
from sbtool.ops.result import Result
from sbtool.ops.starbound.databases import build, compact, dump, get, list_keys, put, remove
from sbtool.output.listing import print_rows

command = click.Group(
    "btree",
    help="""Work on the keys and values of Starbound databases.

    Worlds, ships, universe.chunks and beta paks are such databases. Keys are written in hex.

    \b
    Examples:
      sbtool btree ls garden.world
      sbtool btree get garden.world 0000000000 --decode
    """,
)


other_root_option = click.option(
    "--other-root",
    is_flag=True,
    help="Read the commit before the live one. Parts of it may have been overwritten.",
)
reindex_option = click.option(
    "--reindex",
    is_flag=True,
    help="In a world, also update the unique id indexes for the entities that change.",
)


@subcommand("build", command)
@click.argument("file", type=INPUT, metavar="JSON")
@unchecked_option
@writes_file
def build_command(**arguments: Any) -> Result:
    """Build a BTreeDB5 file from `btree dump` JSON.

    The pairs may be in any order. A world that breaks a rule of the game is refused, unless the file that it
    replaces does too.

    \b
    Examples:
      sbtool btree dump garden.world | sbtool btree build - -o copy.world
    """
    return build(**arguments)


@subcommand("compact", command)
@file_argument
@writes_in_place
def compact_command(**arguments: Any) -> Result:
    """Rewrite a database without its free blocks.

    Every pair stays as it is. Without -o, FILE is changed and a backup is kept.

    \b
    Examples:
      sbtool btree compact garden.world
      sbtool btree compact garden.world -o small.world --dry-run
    """
    return compact(**arguments)


@subcommand("dump", command)
@file_argument
@other_root_option
@writes_stdout
def dump_command(**arguments: Any) -> Result:
    """Print every pair as JSON, values in base64.

    \b
    Examples:
      sbtool btree dump garden.world -o pairs.json
    """
    return dump(**arguments)


@subcommand("get", command)
@file_argument
@click.argument("key", metavar="HEXKEY")
@click.option("--inflate", is_flag=True, help="Decompress the value.")
@click.option("--decode", is_flag=True, help="Decompress the value, and print it as JSON.")
@other_root_option
@writes_stdout
def get_command(**arguments: Any) -> Result:
    """Write one value as it is stored.

    If there is no such key, the exit code is 1.

    \b
    Examples:
      sbtool btree get garden.world 0000000000 --decode
      sbtool btree get garden.world 0100020003 --inflate -o tiles.bin
    """
    return get(**arguments)


@subcommand("ls", command)
@file_argument
@click.option("--prefix", metavar="HEX", default="", help="Only keys that start with these bytes.")
@click.option("--from", "first", metavar="HEX", default="", help="Only keys from this one on.")
@click.option(
    "--to", "last", metavar="HEX", default="", help="Only keys up to and including this key or prefix."
)
@other_root_option
@listing_options
def ls_command(style: str | None, **arguments: Any) -> None:
    """List the keys, with what each stands for.

    The size is that of the stored value, in bytes. If the filters leave no key, the exit code is 1.

    \b
    Examples:
      sbtool btree ls garden.world
      sbtool btree ls garden.world --prefix 02 --json
      sbtool btree ls garden.world --from 010002 --to 010003
    """
    print_rows(list_keys(**arguments), ("key", "size", "meaning"), style)


@subcommand("put", command)
@file_argument
@click.argument("key", metavar="HEXKEY")
@click.argument("value", type=INPUT, metavar="VALUEFILE")
@click.option(
    "--deflate", is_flag=True, help="Compress the value first: the inverse of `btree get --inflate`."
)
@reindex_option
@unchecked_option
@writes_in_place
def put_command(**arguments: Any) -> Result:
    """Add or replace one value.

    The bytes of VALUEFILE are stored as they are, unless they make a world break a rule of the game. Without
    -o, FILE is changed and a backup is kept.

    \b
    Examples:
      sbtool btree get garden.world 0100020003 -o tiles.bin
      sbtool btree put garden.world 0100030003 tiles.bin
    """
    return put(**arguments)


@subcommand("rm", command)
@file_argument
@click.argument("keys", nargs=-1, required=True, metavar="HEXKEY...")
@reindex_option
@unchecked_option
@writes_in_place
def rm_command(**arguments: Any) -> Result:
    """Remove keys.

    If one of them is missing, nothing is removed and the exit code is 1. Without -o, FILE is changed and a
    backup is kept. Once a region's tiles (01) and entities (02) are gone, the game generates its terrain
    anew, but not dungeons, villages, stations or a ship's hull.

    \b
    Examples:
      sbtool btree rm garden.world 0100020003 0200020003 --reindex
    """
    return remove(**arguments)
