import click

from sbtool.commands._batch import reading
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT
from sbtool.commands.btree._change import apply_changes, reindex_option
from sbtool.commands.btree._keys import HexKey, require_pair
from sbtool.commands.options.common import unchecked_option
from sbtool.commands.options.writing import Output, writes_in_place
from sbtool.core.wording import count_text
from sbtool.games.starbound.documents.opening import open_database
from sbtool.games.starbound.documents.world import WorldDocument
from sbtool.games.starbound.formats.world.keys import METADATA_KEY
from sbtool.output import streams


@click.command("rm", cls=Command)
@click.argument("file", type=INPUT)
@click.argument("keys", nargs=-1, required=True, type=HexKey(), metavar="HEXKEY...")
@reindex_option
@unchecked_option
@writes_in_place
def command(file: str, keys: tuple[bytes, ...], reindex: bool, unchecked: bool, output: Output) -> None:
    """Remove keys.

    If one of them is missing, nothing is removed and the exit code is 1. Without -o, FILE is changed and a
    backup is kept. Once a region's tiles (01) and entities (02) are gone, the game generates its terrain
    anew, but not dungeons, villages, stations or a ship's hull.

    \b
    Examples:
      sbtool btree rm garden.world 0100020003 0200020003 --reindex
    """
    with reading(open_database(file)) as database:
        changes = {require_pair(database.tree, key).key: None for key in keys}
        apply_changes(
            database, changes, reindex, unchecked, output, f"{count_text(len(changes), 'key')} removed"
        )
        if isinstance(database, WorldDocument) and METADATA_KEY in changes:
            streams.warn("the game cannot load a world without its metadata, and resets such a ship")
