"""Reading a dump to encode: telling a user who gave it to the wrong command, and `--like`."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from sbtool.core.errors import FormatError, SbtoolError
from sbtool.core.files.source import Source
from sbtool.core.json.fields import read_from
from sbtool.core.json.read import read_json
from sbtool.core.text import leading_text
from sbtool.core.values import Value
from sbtool.documents.detect import open_text
from sbtool.documents.value_types import JSON_TYPES, ValueTypes
from sbtool.ops.context import Context

# How the JSON that each command takes begins.
_BEGINNINGS = {
    "nbt encode": r'"format":"sbtool-(nbt|region)"',
    "starmade encode": r'"format":"starmade"',
    "world build": r'"dump_version":',
    "btree build": r'"format":"\w+","name":"[^"]*","key_size":',
    "sbvj encode": r'"id":"\w+","version":\w+,"content":',
}


@contextmanager
def open_dump(file: str, command: str) -> Iterator[Source]:
    """Open the text that `command`, such as "world build", is to encode."""
    with open_text(file) as text:
        head = "".join(leading_text(text).split())
        reader = next((name for name, start in _BEGINNINGS.items() if re.match("{" + start, head)), command)
        try:
            with read_from(text.name):
                yield text
        except SbtoolError:
            if reader == command:
                raise
            problem = f"is another kind of dump; `sbtool {reader}` reads it"
            raise FormatError(text.name, None, problem) from None


def read_like(ctx: Context, text: Source, original: Value, types: ValueTypes = JSON_TYPES) -> Value:
    """Read plain JSON, and give its values the types and exact integers that they have in `original`."""
    from sbtool.documents.editing.retyping import Retyper

    retyper = Retyper(types, original)
    value = retyper.coerce(read_json(text), original)
    ctx.warn(*(f"{text.name}: {warning}" for warning in retyper.warnings))
    return value
