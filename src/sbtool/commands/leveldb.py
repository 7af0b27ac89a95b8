from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.base.paths import INPUT, INPUT_OR_FOLDER
from sbtool.commands.options.common import Parsed, listing_options, store_option, unchecked_option
from sbtool.commands.options.output import writes_in_place, writes_stdout
from sbtool.ops.minecraft.leveldb import dump, get, key_of, ls, put, rm
from sbtool.ops.result import Result
from sbtool.output.listing import print_rows

command = click.Group(
    "leveldb",
    help="""Work on the keys and values of Minecraft Bedrock worlds.

    WORLD is a world's folder, its db folder, or a .mcworld. A KEY is written in hex, or as its text if that
    is not all hex digits; `text:` before it makes it text in any case.

    \b
    Examples:
      sbtool leveldb ls island
      sbtool leveldb get island '~local_player' --decode
    """,
)


KEY = Parsed("KEY", key_of)
world_argument = click.argument("world", type=INPUT_OR_FOLDER)
raw_option = click.option(
    "--raw", is_flag=True, help="Change nothing else: no chunk's list of entities, and no checksums."
)


@subcommand("dump", command)
@world_argument
@writes_stdout
def dump_command(**arguments: Any) -> Result:
    """Print every pair as JSON, values in base64.

    \b
    Examples:
      sbtool leveldb dump island -o island.json
    """
    return dump(**arguments)


@subcommand("get", command)
@world_argument
@click.argument("key", type=KEY)
@click.option("--decode", is_flag=True, help="Print it as JSON: NBT decoded, and anything else in base64.")
@writes_stdout
def get_command(**arguments: Any) -> Result:
    """Write one value as it is stored.

    If there is no such key, the exit code is 1.

    \b
    Examples:
      sbtool leveldb get island '~local_player' --decode
      sbtool leveldb get island 00000000000000002f00 -o blocks.bin
    """
    return get(**arguments)


@subcommand("ls", command)
@world_argument
@click.option("--prefix", type=KEY, default="", help="Only keys that start with this.")
@click.option("--from", "first", type=KEY, default="", help="Only keys from this one on.")
@click.option("--to", "last", type=KEY, default="", help="Only keys up to and including this key or prefix.")
@listing_options
def ls_command(style: str | None, **arguments: Any) -> None:
    """List the keys, with what each stands for.

    The size is that of the value, in bytes. If the filters leave no key, the exit code is 1.

    \b
    Examples:
      sbtool leveldb ls island
      sbtool leveldb ls island --prefix map_ --json
      sbtool leveldb ls island.mcworld --prefix 0000000000000000
    """
    print_rows(ls(**arguments), ("key", "size", "meaning"), style)


@subcommand("put", command)
@world_argument
@click.argument("key", type=KEY)
@click.argument("value", type=INPUT, metavar="VALUEFILE")
@raw_option
@unchecked_option
@writes_in_place
@store_option
def put_command(**arguments: Any) -> Result:
    """Add or replace one value.

    The bytes of VALUEFILE are stored as they are, unless the game could not read them. Without -o, a world's
    folder gets one new log file after a snapshot, and a .mcworld is replaced and a backup kept.

    \b
    Examples:
      sbtool leveldb get island 00000000000000002f00 -o blocks.bin
      sbtool leveldb put island 01000000000000002f00 blocks.bin
    """
    return put(**arguments)


@subcommand("rm", command)
@world_argument
@click.argument("keys", nargs=-1, required=True, type=KEY, metavar="KEY...")
@raw_option
@writes_in_place
@store_option
def rm_command(**arguments: Any) -> Result:
    """Remove keys.

    If one of them is missing, nothing is removed and the exit code is 1. Without -o, a world's folder gets
    one new log file after a snapshot, and a .mcworld is replaced and a backup kept. The game frees the
    space later.

    \b
    Examples:
      sbtool leveldb rm island map_-4294967295 --dry-run
    """
    return rm(**arguments)
