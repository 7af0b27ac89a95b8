import click

from sbtool.commands._batch import reading
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT
from sbtool.commands.options.common import listing_options
from sbtool.core.wording import size_text
from sbtool.documents.detect import open_as
from sbtool.games.minecraft.documents.region_file import RegionDocument
from sbtool.output.listing import is_table, print_rows
from sbtool.output.progress import tracked

_COLUMNS = ("x", "z", "time", "size", "compression", "data_version")


@click.command("chunks", cls=Command)
@click.argument("region", type=INPUT)
@listing_options
def command(region: str, style: str | None) -> None:
    """List the chunks of a region.

    Positions are those in the world if the file is named r.X.Z.mca, and otherwise count from the region's
    corner. The size is that of the compressed data.

    \b
    Examples:
      sbtool nbt chunks r.0.0.mca
      sbtool nbt chunks r.0.0.mca --json | jq 'max_by(.size)'
    """
    with reading(open_as(region, RegionDocument, "a Minecraft region")) as document:
        chunks = document.iter_chunks()
        if is_table(style):
            chunks = tracked(chunks, "Reading", "chunks", len(document.region.locations))
        print_rows(map(document.row, chunks), _COLUMNS, style, {"size": size_text})
