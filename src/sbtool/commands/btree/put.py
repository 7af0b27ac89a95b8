import click

from sbtool.commands._batch import reading
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT
from sbtool.commands.btree._change import apply_changes, reindex_option
from sbtool.commands.btree._keys import HexKey, require_whole_key
from sbtool.commands.options.common import unchecked_option
from sbtool.commands.options.writing import Output, writes_in_place
from sbtool.core.errors import FormatError
from sbtool.core.files.source import Source
from sbtool.games.starbound.documents.opening import open_database
from sbtool.games.starbound.formats.btree.edit import compress
from sbtool.games.starbound.formats.btree.reader import Pair
from sbtool.output import streams


@click.command("put", cls=Command)
@click.argument("file", type=INPUT)
@click.argument("key", type=HexKey(), metavar="HEXKEY")
@click.argument("value_file", type=INPUT, metavar="VALUEFILE")
@click.option(
    "--deflate", is_flag=True, help="Compress the value first: the inverse of `btree get --inflate`."
)
@reindex_option
@unchecked_option
@writes_in_place
def command(
    file: str, key: bytes, value_file: str, deflate: bool, reindex: bool, unchecked: bool, output: Output
) -> None:
    """Add or replace one value.

    The bytes of VALUEFILE are stored as they are, unless they make a world break a rule of the game. Without
    -o, FILE is changed and a backup is kept.

    \b
    Examples:
      sbtool btree get garden.world 0100020003 -o tiles.bin
      sbtool btree put garden.world 0100030003 tiles.bin
    """
    with Source.open(value_file) as source:
        value = compress(source.read_all()) if deflate else source.read_all()
    with reading(open_database(file)) as database:
        require_whole_key(database.tree, key)
        detail = f"key {key.hex()} {'replaced' if database.tree.get(key) else 'added'}"
        apply_changes(database, {key: value}, reindex, unchecked, output, detail)
        try:
            database.validate(Pair(key, value, 0))
        except FormatError as error:
            streams.warn(f"the game will not be able to read the new value: {error.problem}")
