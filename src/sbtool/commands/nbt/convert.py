import click

from sbtool.commands._batch import reading
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT
from sbtool.commands.nbt._options import dialect_option, target_options
from sbtool.commands.nbt._saving import Saving
from sbtool.commands.options.common import unchecked_option
from sbtool.commands.options.writing import Output, writes_file
from sbtool.core.errors import UsageError
from sbtool.core.json.fields import read_from
from sbtool.games.minecraft.documents.file import SnbtDocument
from sbtool.games.minecraft.documents.opening import open_minecraft
from sbtool.games.minecraft.documents.region_file import RegionDocument
from sbtool.games.minecraft.documents.rewriting import StorageOptions, recompressed
from sbtool.games.minecraft.schematics.kinds import require_same_kind


@click.command("convert", cls=Command)
@click.argument("file", type=INPUT)
@dialect_option
@target_options("--to")
@unchecked_option
@writes_file
def command(file: str, dialect: str | None, target: StorageOptions, unchecked: bool, output: Output) -> None:
    """Write NBT in another dialect or compression.

    Strings are transcoded between Java and Bedrock. The tags stay as they are, so a Java world does not
    become a Bedrock one. A new dialect gets its usual compression: gzip for java, and otherwise none.
    If a region has chunks in .mcc files, write it to another folder. To change the kind of a schematic, use
    `sbtool minecraft convert`.

    \b
    Examples:
      sbtool nbt convert level.dat --to bedrock -o little.nbt
      sbtool nbt convert level.dat --compression none -o level.nbt
      sbtool nbt convert r.0.0.mca --compression lz4 -o lz4.r.0.0.mca
    """
    with reading(open_minecraft(file, dialect)) as document, read_from(document.name):
        if not isinstance(document, RegionDocument):
            require_same_kind(
                document.file.value, document.name, output.path or "", target == StorageOptions()
            )
        if target == StorageOptions():
            hint = "name a dialect with --to, or a compression with --compression"
            raise UsageError("nothing to convert to", hint)
        saving = Saving(output, output.destination(document.source), unchecked)
        if isinstance(document, RegionDocument):
            changes = recompressed(document, document.iter_chunks(), target.chunk_compression())
            saving.region(changes, baseline=document.region)
        else:
            saving.file(document.file, target, isinstance(document, SnbtDocument), baseline=document)
