import click

from sbtool.commands._batch import reading
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT
from sbtool.commands.options.common import listing_options
from sbtool.core.errors import NotFoundError
from sbtool.core.wording import size_text
from sbtool.games.starbound.documents.opening import open_pak
from sbtool.games.starbound.formats.game_text import to_game_json
from sbtool.games.starbound.formats.pak.extract import select
from sbtool.output import streams
from sbtool.output.listing import print_rows


@click.command("list", cls=Command)
@click.argument("file", type=INPUT)
@click.argument("patterns", nargs=-1, metavar="[PATTERN]...")
@click.option("--metadata", is_flag=True, help="Print the pak's metadata as JSON, in place of its files.")
@listing_options
def command(file: str, patterns: tuple[str, ...], metadata: bool, style: str | None) -> None:
    """List a pak's files and their sizes.

    `pak --help` describes patterns. If they leave no file, the exit code is 1.

    \b
    Examples:
      sbtool pak list lantern.pak
      sbtool pak list lantern.pak '*.object' --json
      sbtool pak list lantern.pak --metadata
    """
    with reading(open_pak(file)) as document:
        if metadata:
            if patterns:
                streams.warn("--metadata is that of the whole pak, so the patterns are not used")
            if style not in (None, "json"):
                streams.warn(f"--metadata is always JSON, so --format {style} is not used")
            streams.write_text([to_game_json(document.pak.metadata)])
            return
        entries = sorted(select(document.pak, patterns), key=lambda entry: entry.path)
        print_rows((entry._asdict() for entry in entries), ("path", "size"), style, {"size": size_text})
        document.skipped += document.pak.faults()
        if patterns and not entries:
            raise NotFoundError(f"{document.name}: no file matches {' or '.join(patterns)}")
