"""Opening a dump to encode, and telling a user who gave it to the wrong command."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import click

from sbtool.core.errors import FormatError, SbtoolError
from sbtool.core.files.source import Source
from sbtool.core.json.fields import read_from
from sbtool.core.text import leading_text
from sbtool.documents.detect import open_text

# How the JSON that each command takes begins.
_BEGINNINGS = {
    "nbt encode": r'"format":"sbtool-(nbt|region)"',
    "starmade encode": r'"format":"starmade"',
    "world build": r'"dump_version":',
    "btree build": r'"format":"\w+","name":"[^"]*","key_size":',
    "sbvj encode": r'"id":"\w+","version":\w+,"content":',
}


@contextmanager
def open_dump(file: str) -> Iterator[Source]:
    with open_text(file) as text:
        head = "".join(leading_text(text).split())
        reader = next((name for name, start in _BEGINNINGS.items() if re.match("{" + start, head)), None)
        try:
            with read_from(text.name):
                yield text
        except SbtoolError:
            if reader is None or click.get_current_context().command_path.endswith(reader):
                raise
            raise FormatError(
                text.name, None, f"is another kind of dump; `sbtool {reader}` reads it"
            ) from None
