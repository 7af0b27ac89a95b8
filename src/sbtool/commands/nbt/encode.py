import click

from sbtool.commands._dumps import open_dump
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT
from sbtool.commands.nbt._options import target_options
from sbtool.commands.nbt._saving import Saving, names_region
from sbtool.commands.options.common import unchecked_option
from sbtool.commands.options.like import like_option, restore
from sbtool.commands.options.writing import Output, writes_file
from sbtool.core.errors import UsageError
from sbtool.core.files.source import Source
from sbtool.games.minecraft.documents.encode_checks import replaced_file
from sbtool.games.minecraft.documents.file import SnbtDocument
from sbtool.games.minecraft.documents.incomplete import require_whole
from sbtool.games.minecraft.documents.opening import open_minecraft
from sbtool.games.minecraft.documents.region_file import RegionDocument
from sbtool.games.minecraft.documents.rewriting import StorageOptions, read_typed_file, snbt_chunks
from sbtool.games.minecraft.formats.file import NbtFile
from sbtool.games.minecraft.formats.typed_file import REGION_FORMAT, typed_format
from sbtool.games.minecraft.formats.typed_region import region_from_typed
from sbtool.output import streams


@click.command("encode", cls=Command)
@click.argument("text", type=INPUT)
@click.option(
    "--syntax", type=click.Choice(["typed", "snbt"]), help="Read TEXT as this, in place of detecting it."
)
@like_option
@target_options("--to", "--dialect")
@unchecked_option
@writes_file
def command(
    text: str, syntax: str | None, like: str | None, target: StorageOptions, unchecked: bool, output: Output
) -> None:
    """Write an NBT file or a region from typed JSON or SNBT.

    Typed JSON says how it was stored, and comes back that way. SNBT is stored as the game expects of the
    output's name: gzip Java NBT for most names, Bedrock for .mcstructure. With --like, TEXT is the plain JSON
    of `nbt dump --format json`, and is stored as the original is.

    A dump that leaves something out is refused, and so is a result that breaks a rule of the game which
    the original, or the file being replaced, does not.

    \b
    Examples:
      sbtool nbt dump level.dat --format typed | sbtool nbt encode - -o copy.dat
      echo '{name: "Steve", lives: 3b}' | sbtool nbt encode - -o steve.nbt
      sbtool nbt dump r.0.0.mca --format typed | sbtool nbt encode - -o copy.r.0.0.mca
      sbtool nbt dump level.dat --format json -o plain.json
      jq '.Data.raining = 1' plain.json | sbtool nbt encode - --like level.dat -o rain.dat
    """
    if like is not None:
        if syntax:
            streams.warn("--syntax has no effect with --like, which reads plain JSON")
        _encode_like(text, like, target, output, unchecked)
        return
    with open_dump(text) as source:
        saving = Saving(output, output.apart_from(source), unchecked)
        kind = None if syntax == "snbt" else typed_format(source)
        if kind == REGION_FORMAT:
            saving.region(region_from_typed(source, target.chunk_compression()))
        elif kind or syntax == "typed":
            saving.file(read_typed_file(source), target, from_snbt=False)
        elif names_region(saving.destination):
            saving.region(snbt_chunks(_read_snbt(source, syntax), target.chunk_compression()))
        else:
            saving.file(_whole(_read_snbt(source, syntax), saving), target, from_snbt=True)


def _read_snbt(source: Source, syntax: str | None) -> NbtFile:
    document = SnbtDocument.read(source, may_be_json=syntax == "snbt")
    for warning in document.warnings:
        streams.warn(warning)
    return document.file


def _whole(file: NbtFile, saving: Saving) -> NbtFile:
    if not saving.unchecked:
        require_whole(file, replaced_file(saving.destination))
    return file


def _encode_like(text: str, like: str, target: StorageOptions, output: Output, unchecked: bool) -> None:
    from sbtool.games.minecraft.documents.like import changes_like
    from sbtool.games.minecraft.documents.value_types import NbtTypes

    with open_dump(text) as source, open_minecraft(like) as original:
        saving = Saving(output, output.destination(original.source), unchecked)
        if isinstance(original, RegionDocument) and target != StorageOptions():
            raise UsageError(
                "with --like, a region is stored as the original is", "`sbtool nbt convert` changes that"
            )
        if typed_format(source):
            raise UsageError(f"{source.name}: is typed JSON, which needs no --like")
        if isinstance(original, RegionDocument):
            warnings: list[str] = []
            saving.region(changes_like(source, original.region, warnings), original.region, original.region)
            for warning in warnings:
                streams.warn(warning)
        else:
            file = original.file.with_value(restore(source, original.file.value, NbtTypes()))
            if not unchecked:
                require_whole(file, original.file)
            saving.file(file, target, from_snbt=False, baseline=original)
