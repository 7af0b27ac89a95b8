from typing import Any

import click

from sbtool.commands.base.command import chosen_style, subcommand
from sbtool.commands.nbt._options import dialect_option
from sbtool.commands.options.common import file_argument, integers
from sbtool.commands.options.output import STDOUT_HELP, output_options
from sbtool.ops.minecraft.nbt_reading import STYLES, dump
from sbtool.ops.result import Result
from sbtool.output import streams


@subcommand("dump")
@file_argument
@click.argument("path", required=False)
@click.option(
    "--format",
    "style",
    type=click.Choice(STYLES),
    help="Default: tree. json is plain, for jq; typed is JSON that loses nothing; raw is the inflated bytes.",
)
@click.option("--json", "as_json", is_flag=True, help="Short for --format json.")
@click.option("--chunk", type=integers("X,Z"), help="Only this chunk of a region.")
@click.option("--depth", type=click.IntRange(min=0), metavar="N", help="Show only N levels.")
@click.option("--full", is_flag=True, help="In the tree, show all of long arrays and lists of numbers.")
@dialect_option
@output_options(STDOUT_HELP, with_json=False)
def command(style: str | None, as_json: bool, **arguments: Any) -> Result:
    """Print an NBT file, SNBT or a region, or what PATH selects in it.

    PATH is an NBT path, as in the game's /data command. In a region it starts at the root of each chunk.

    \b
    Examples:
      sbtool nbt dump level.dat --depth 2
      sbtool nbt dump level.dat 'Data.Player.Inventory[{Slot:0b}]' --format snbt
      sbtool nbt dump level.dat --json | jq .Data.GameRules
      sbtool nbt dump r.0.0.mca 'block_entities[].Items' --chunk 0,0
    """
    return dump(
        style=chosen_style(style, as_json) or "tree",
        show_progress=not streams.is_terminal(),
        # The tree makes its text printable itself. As plain text, its colours would be spelt out.
        send_colored=streams.write_printable if streams.wants_color() else None,
        **arguments,
    )
