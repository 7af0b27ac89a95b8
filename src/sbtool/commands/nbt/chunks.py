import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.base.paths import INPUT
from sbtool.commands.options.common import listing_options
from sbtool.core.wording import size_text
from sbtool.ops.context import Context
from sbtool.ops.minecraft.nbt_reading import chunks
from sbtool.output.listing import is_table, print_rows

_COLUMNS = ("x", "z", "time", "size", "compression", "data_version")


@subcommand("chunks")
@click.argument("region", type=INPUT)
@listing_options
def command(ctx: Context, region: str, style: str | None) -> None:
    """List the chunks of a region.

    Positions are those in the world if the file is named r.X.Z.mca, and otherwise count from the region's
    corner. The size is that of the compressed data.

    \b
    Examples:
      sbtool nbt chunks r.0.0.mca
      sbtool nbt chunks r.0.0.mca --json | jq 'max_by(.size)'
    """
    print_rows(chunks(ctx, region, show_progress=is_table(style)), _COLUMNS, style, {"size": size_text})
