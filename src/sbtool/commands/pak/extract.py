import click

from sbtool.commands._batch import Batch
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT
from sbtool.commands.options.writing import Output, writes_folder
from sbtool.core.files.safe_write import Written
from sbtool.core.wording import count_text
from sbtool.games.starbound.documents.opening import open_pak
from sbtool.games.starbound.formats.pak.extract import extract, select
from sbtool.output import streams
from sbtool.output.progress import progress


@click.command("extract", cls=Command)
@click.argument("file", type=INPUT)
@click.argument("patterns", nargs=-1, metavar="[PATTERN]...")
@writes_folder
def command(file: str, patterns: tuple[str, ...], output: Output) -> None:
    """Unpack a pak, or the files that match.

    The metadata becomes the file _metadata. A file whose path leads outside the folder, or whose name is
    taken by another in the pak, is reported and left out; the rest is unpacked, and the exit code is 3.
    `pak --help` describes patterns.

    \b
    Examples:
      sbtool pak extract lantern.pak -o assets
      sbtool pak extract lantern.pak '*.recipe' /objects -o some
    """
    with Batch() as batch, open_pak(file) as document:
        destination = output.folder(document.source)
        total = sum(entry.size or 0 for entry in select(document.pak, patterns))
        with progress("Extracting", total) as advance:
            done = extract(document.pak, destination, patterns, advance)
        for warning in done.warnings:
            streams.warn(warning)
        for error in done.errors:
            batch.fail(error)
        output.report(Written(destination.path, done.size), count_text(done.files, "file"))
