import click

from sbtool.commands._batch import reading
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT
from sbtool.commands.nbt._dumping import View
from sbtool.commands.nbt._options import dialect_option
from sbtool.commands.options.common import Integers, chosen_style
from sbtool.commands.options.writing import Output, writes_stdout
from sbtool.core.errors import UsageError
from sbtool.games.minecraft.documents.opening import open_minecraft
from sbtool.output import streams


@click.command("dump", cls=Command)
@click.argument("file", type=INPUT)
@click.argument("path", required=False)
@click.option(
    "--format",
    "style",
    type=click.Choice(["tree", "snbt", "json", "typed", "raw"]),
    help="Default: tree. json is plain, for jq; typed is JSON that loses nothing; raw is the inflated bytes.",
)
@click.option("--json", "as_json", is_flag=True, help="Short for --format json.")
@click.option("--chunk", type=Integers("X,Z"), help="Only this chunk of a region.")
@click.option("--depth", type=click.IntRange(min=0), metavar="N", help="Show only N levels.")
@click.option("--full", is_flag=True, help="In the tree, show all of long arrays and lists of numbers.")
@dialect_option
@writes_stdout
def command(
    file: str,
    path: str | None,
    style: str | None,
    as_json: bool,
    chunk: tuple[int, int] | None,
    depth: int | None,
    full: bool,
    dialect: str | None,
    output: Output,
) -> None:
    """Print an NBT file, SNBT or a region, or what PATH selects in it.

    PATH is an NBT path, as in the game's /data command. In a region it starts at the root of each chunk.

    \b
    Examples:
      sbtool nbt dump level.dat --depth 2
      sbtool nbt dump level.dat 'Data.Player.Inventory[{Slot:0b}]' --format snbt
      sbtool nbt dump level.dat --json | jq .Data.GameRules
      sbtool nbt dump r.0.0.mca 'block_entities[].Items' --chunk 0,0
    """
    style = chosen_style(style, as_json) or "tree"
    if style in ("typed", "raw") and depth is not None:
        raise UsageError(f"--format {style} leaves nothing out, so it takes no --depth")
    if style == "raw" and path is not None:
        raise UsageError("--format raw takes no path")
    if full and style != "tree":
        streams.warn(f"--full is for the tree; --format {style} always has all of each array")
    if output.force and output.is_stdout:
        streams.warn("--force has no effect without a file to write")
    color = output.is_stdout and not output.dry_run and streams.wants_color()
    view = View(style, path, depth, full, color)
    with reading(open_minecraft(file, dialect)) as document:
        pieces = view.render(document, chunk)
        if style == "raw":
            output.send_binary(pieces, document.source)
        elif style == "tree" and color:
            # The tree has made its text printable, and `send_text` would spell out its colours.
            streams.write_printable(pieces)
        else:
            output.send_text(pieces, document.source)
