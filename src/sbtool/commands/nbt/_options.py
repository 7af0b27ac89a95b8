"""The options that say how NBT is stored."""

import click

from sbtool.commands.options.common import TEXT, Decorator, bundled
from sbtool.games.minecraft.formats.chunks import COMPRESSION_IDS
from sbtool.games.minecraft.formats.dialects import DIALECTS

_DIALECT = click.Choice(list(DIALECTS))
dialect_option = click.option(
    "--dialect", type=_DIALECT, help="Read FILE in this dialect, in place of detecting it."
)


def storage_options(*dialect_flags: str) -> Decorator:
    """Add the options that are passed together as `storage`."""
    from sbtool.games.minecraft.documents.rewriting import StorageOptions

    return bundled(
        "storage",
        StorageOptions,
        to=click.option(*dialect_flags, "to", type=_DIALECT, help="The dialect to write."),
        compression=click.option(
            "--compression",
            type=click.Choice(list(COMPRESSION_IDS)),
            help="The compression to write. lz4 is for regions only.",
        ),
        header=click.option(
            "--header/--no-header", default=None, help="Write the header of a Bedrock level.dat, or not."
        ),
        root_name=click.option("--root-name", type=TEXT, metavar="NAME", help="The name to give the root."),
    )
