"""`--like ORIGINAL`, for the commands that encode JSON."""

import click

from sbtool.commands.base.paths import INPUT
from sbtool.commands.options.common import Callback
from sbtool.core.files.source import Source
from sbtool.core.json.fields import read_from
from sbtool.core.json.read import read_json
from sbtool.core.values import Value
from sbtool.documents.value_types import JSON_TYPES, ValueTypes
from sbtool.output import streams


def like_option(function: Callback) -> Callback:
    description = "Take plain JSON, and restore from this file the types and exact integers that jq drops."
    return click.option("--like", type=INPUT, metavar="ORIGINAL", help=description)(function)


def restore(text: Source, original: Value, types: ValueTypes = JSON_TYPES) -> Value:
    from sbtool.documents.editing.retyping import Retyper

    retyper = Retyper(types, original)
    with read_from(text.name):
        value = retyper.coerce(read_json(text), original)
    for warning in retyper.warnings:
        streams.warn(f"{text.name}: {warning}")
    return value
