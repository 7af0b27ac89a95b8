from pathlib import Path

import click

from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import FOLDER
from sbtool.commands.options.common import TEXT
from sbtool.commands.options.writing import Output, writes_file
from sbtool.core.errors import UsageError
from sbtool.core.wording import count_text, first_few
from sbtool.games.starbound.formats.assets.json_files import rejection_of
from sbtool.games.starbound.formats.pak.folder import parse_metadata_value, read_mod_folder
from sbtool.games.starbound.formats.pak.writer import write_pak
from sbtool.output import streams
from sbtool.output.progress import progress

_SKIPPED_SHOWN = 5


@click.command("create", cls=Command)
@click.argument("folder", type=FOLDER)
@click.option(
    "--exclude", "excludes", multiple=True, metavar="PATTERN", help="Leave out what matches. Repeatable."
)
@click.option("--no-skip-list", is_flag=True, help="Also pack what the game's packer skips.")
@click.option(
    "--meta",
    "settings",
    type=TEXT,
    multiple=True,
    metavar="KEY=VALUE",
    help="Set a metadata key. Repeatable.",
)
@writes_file
def command(
    folder: Path, excludes: tuple[str, ...], no_skip_list: bool, settings: tuple[str, ...], output: Output
) -> None:
    """Pack a folder.

    The same files always give the same bytes. Metadata comes from _metadata or .metadata. As with the game's
    packer, names that start with . or ~, thumbs.db, and .bak, .tmp, .zip, .orig, .fail, .psd and .tmx files
    are skipped. sbtool's own backups and temporary files are never packed. JSON that the game cannot
    read is packed, with a warning.

    \b
    Examples:
      sbtool pak create lantern -o new.pak
      sbtool pak create lantern --exclude '*.md' --meta version=1.1 -o release.pak
    """
    destination = output.destination()
    mod = read_mod_folder(folder, excludes, not no_skip_list, destination.path)
    for setting in settings:
        key, equals, text = setting.partition("=")
        if not (key and equals):
            raise UsageError(f"--meta takes KEY=VALUE, not {setting!r}")
        mod.metadata[key] = parse_metadata_value(key, text)
    for first, second in mod.case_clashes():
        streams.warn(f"{first} and {second} differ only in case, so the game sees just one")
    for path, file in mod.files.items():
        if error := rejection_of(path, file.read_bytes):
            streams.warn(f"the game cannot read {path}: {error.problem}")
    with progress("Packing", len(mod.files), " files") as advance:
        written = write_pak(destination, mod.metadata, mod.contents(advance))
    if mod.skipped:
        streams.say(f"Skipped {first_few(mod.skipped, _SKIPPED_SHOWN)}; --no-skip-list packs them")
    output.report(written, count_text(len(mod.files), "file"))
