"""Naming worlds and keys on the command line."""

import re
from typing import Any

import click

from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.options.common import Callback
from sbtool.core.errors import NotFoundError
from sbtool.games.minecraft.bedrock.documents.document import BedrockDocument
from sbtool.games.minecraft.bedrock.storage.keys import key_called, key_name

_TEXT = "text:"


class Key(click.ParamType):  # type: ignore[type-arg]
    name = "KEY"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> bytes:
        if isinstance(value, bytes):
            return value
        if value.startswith(_TEXT):
            return str(value).removeprefix(_TEXT).encode("utf-8", "surrogateescape")
        if not (match := re.fullmatch("0x(.*)|([0-9a-f]*)", value, re.IGNORECASE)):
            return key_called(value)
        try:
            return bytes.fromhex(match[1] or match[2] or "")
        except ValueError:
            self.fail(
                f"expected pairs of hex digits, not {value!r}; as text it is {_TEXT}{value}", param, ctx
            )


def world_argument(function: Callback) -> Callback:
    return click.argument("world", type=INPUT_OR_FOLDER)(function)


def require_value(document: BedrockDocument, key: bytes) -> bytes:
    value = document.open_database().get(key)
    if value is None:
        raise NotFoundError(f"{document.name}: no key {key_name(key)}", "`sbtool leveldb ls` lists the keys")
    return value
