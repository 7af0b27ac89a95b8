"""What `put` and `rm` share."""

import click

from sbtool.commands._whole import destination_for
from sbtool.commands.options.common import Callback
from sbtool.commands.options.writing import Output
from sbtool.core.wording import first_few
from sbtool.games.minecraft.bedrock.documents.document import BedrockDocument
from sbtool.games.minecraft.bedrock.storage import keys
from sbtool.games.minecraft.bedrock.storage.derived_changes import derive
from sbtool.games.minecraft.bedrock.storage.writing import undo_advice, write_changes
from sbtool.games.minecraft.formats.leveldb.coding import Changes
from sbtool.output import streams

_KEYS_SHOWN = 3


def raw_option(function: Callback) -> Callback:
    description = "Change nothing else: no chunk's list of entities, and no checksums."
    return click.option("--raw", is_flag=True, help=description)(function)


def apply_changes(
    document: BedrockDocument, changes: Changes, raw: bool, output: Output, detail: str
) -> None:
    destination = destination_for(document, output)
    others = {} if raw else derive(document.open_database(), changes)
    advice = undo_advice(document.world, destination)
    output.report(write_changes(document.world, changes | others, destination), detail)
    if others:
        streams.say(f"Kept in step: {first_few(list(map(keys.label, others)), _KEYS_SHOWN, '; ')}")
    if advice:
        streams.say(advice[0].upper() + advice[1:])
