import click

from sbtool.commands._options import INPUT
from sbtool.commands._writing import Output, writes_file
from sbtool.commands.nbt._options import target_options
from sbtool.commands.nbt._saving import names_region, save_file, save_region
from sbtool.core.fields import read_from
from sbtool.documents.detect import open_text
from sbtool.documents.nbt.file import SnbtDocument
from sbtool.documents.nbt.rewriting import Target, read_typed_file, snbt_chunks
from sbtool.formats.nbt.typed_file import REGION_FORMAT, region_from_typed, typed_format
from sbtool.output import streams


@click.command("encode")
@click.argument("text", type=INPUT)
@click.option(
    "--syntax", type=click.Choice(["typed", "snbt"]), help="Read TEXT as this, in place of detecting it."
)
@target_options("--to", "--dialect")
@writes_file
def command(text: str, syntax: str | None, target: Target, output: Output) -> None:
    """Write an NBT file or a region from typed JSON or SNBT.

    Typed JSON says how it was stored, and comes back that way. SNBT is stored as the game expects of the
    output's name: gzip Java NBT for most names, Bedrock for .mcstructure.

    \b
    Examples:
      sbtool nbt dump level.dat --format typed | sbtool nbt encode - -o copy.dat
      echo '{name: "Steve", lives: 3b}' | sbtool nbt encode - -o steve.nbt
      sbtool nbt dump r.0.0.mca --format typed | sbtool nbt encode - -o copy.r.0.0.mca
    """
    with open_text(text) as source, read_from(source.name):
        destination = output.destination(source)
        kind = None if syntax == "snbt" else typed_format(source)
        if kind == REGION_FORMAT:
            save_region(region_from_typed(source, target.chunk_compression()), output, destination)
        elif kind or syntax == "typed":
            save_file(read_typed_file(source), target, False, output, destination)
        else:
            document = SnbtDocument.read(source, may_be_json=syntax == "snbt")
            for warning in document.warnings:
                streams.warn(warning)
            if names_region(destination):
                save_region(snbt_chunks(document.file, target.chunk_compression()), output, destination)
            else:
                save_file(document.file, target, True, output, destination)
