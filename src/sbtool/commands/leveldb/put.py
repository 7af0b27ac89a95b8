import click

from sbtool.commands._batch import reading
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT
from sbtool.commands.leveldb._change import apply_changes, raw_option
from sbtool.commands.leveldb._keys import Key, world_argument
from sbtool.commands.options.common import unchecked_option
from sbtool.commands.options.writing import Output, writes_in_place
from sbtool.core.files.source import Source, require_one_stdin
from sbtool.documents.rules import refuse_faults
from sbtool.games.minecraft.bedrock.documents.document import open_world
from sbtool.games.minecraft.bedrock.documents.rules import faults_added_by, value_findings
from sbtool.games.minecraft.bedrock.storage.keys import key_name
from sbtool.output import streams


@click.command("put", cls=Command)
@world_argument
@click.argument("key", type=Key())
@click.argument("value_file", type=INPUT, metavar="VALUEFILE")
@raw_option
@unchecked_option
@writes_in_place
def command(world: str, key: bytes, value_file: str, raw: bool, unchecked: bool, output: Output) -> None:
    """Add or replace one value.

    The bytes of VALUEFILE are stored as they are, unless the game could not read them. Without -o, a world's
    folder gets one new log file, and a .mcworld is replaced and a backup kept.

    \b
    Examples:
      sbtool leveldb get island 00000000000000002f00 -o blocks.bin
      sbtool leveldb put island 01000000000000002f00 blocks.bin
    """
    require_one_stdin([world, value_file])
    with Source.open(value_file) as source:
        value = source.read_all()
    with reading(open_world(world)) as document:
        old = document.open_database().get(key)
        if not unchecked:
            refuse_faults(document.name, faults_added_by(key, old, value))
        detail = f"key {key_name(key)} {'added' if old is None else 'replaced'}"
        apply_changes(document, {key: value}, raw, output, detail)
        for finding in value_findings(key, value):
            if finding.severity == "fault":
                streams.warn(f"the game will not be able to read the new value: {finding.problem}")
