import click

from sbtool.commands._batch import reading
from sbtool.commands.base.command import Command
from sbtool.commands.leveldb._change import apply_changes, raw_option
from sbtool.commands.leveldb._keys import Key, require_value, world_argument
from sbtool.commands.options.writing import Output, writes_in_place
from sbtool.core.wording import count_text
from sbtool.games.minecraft.bedrock.documents.document import open_world


@click.command("rm", cls=Command)
@world_argument
@click.argument("keys", nargs=-1, required=True, type=Key(), metavar="KEY...")
@raw_option
@writes_in_place
def command(world: str, keys: tuple[bytes, ...], raw: bool, output: Output) -> None:
    """Remove keys.

    If one of them is missing, nothing is removed and the exit code is 1. Without -o, a world's folder gets
    one new log file, and a .mcworld is replaced and a backup kept. The game frees the space later.

    \b
    Examples:
      sbtool leveldb rm island map_-4294967295 --dry-run
    """
    with reading(open_world(world)) as document:
        for key in keys:
            require_value(document, key)
        apply_changes(
            document, dict.fromkeys(keys), raw, output, f"{count_text(len(set(keys)), 'key')} removed"
        )
